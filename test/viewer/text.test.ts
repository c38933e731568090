import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { formatView, parseView } from '../../src/viewer/address.js';
import { seriesCsv } from '../../src/viewer/csv.js';

describe('the address', () => {
  test('gives back the view that it was made from', () => {
    const view = {
      file: 'a run & #2 100%.nc',
      name: 'psl',
      time: '2018-12-01T18:00',
      levels: [9, 0],
      settings: { psl: 'ptarget', psmooth: 2 },
      departures: { psl: 'shuell' },
      limits: { low: -1e21, high: undefined },
      units: 'common',
      isolines: 'zg500',
      wind: false,
      coast: 'model',
      viewport: { zoom: 2.5, left: 3.125, bottom: 0 },
      cell: { column: 0, row: 17 },
      line: [
        { column: 1, row: 2 },
        { column: 3, row: 4 },
      ],
      top: 5000,
    };
    expect(parseView(`#${formatView(view)}`)).toEqual({ view, ignored: [] });
    expect(parseView(formatView({ ...view, departures: {} })).view.departures).toEqual({});
  });

  test('is short for a plain view, and counts cells from 1', () => {
    expect(formatView({ ...parseView('').view, name: 'tas', cell: { column: 0, row: 4 } })).toBe('var=tas&cell=1,5');
  });

  test("takes a range that names no units to be in the file's", () => {
    expect(['range=270,300', 'range=0,30&units=common', ''].map((text) => parseView(text).view.units)).toEqual([
      'file',
      'common',
      'common',
    ]);
  });

  test.for([
    'cell=0,1',
    'cell=1',
    'section=1,1,1,1',
    'zoom=2,x,0',
    'range=1',
    'range=a,b',
    'level=-1',
    'top=0',
    'coast=x',
    'units=F',
    'isolines=<b>',
    'set=psl=x',
    'set=__proto__=1',
  ])('leaves out and names %s', (part) =>
    expect(parseView(part)).toEqual({ view: parseView('').view, ignored: [part] }),
  );
});

describe('a series as CSV', () => {
  const at = (end, value, start = end) => ({ start, end, value, longitude: -63.416_667_9, latitude: -32.5 });
  const subject = { name: 'uas', units: 'm s-1', cell: { column: 2, row: 3 } };

  test('has plain numbers that give the float32 back, and nothing for a missing one', () => {
    expect(seriesCsv([at('2018-12-01T00:00:00', Math.fround(-0.1)), at('2018-12-01T03:00:00', NaN)], subject)).toBe(
      'time,i,j,latitude,longitude,units,uas\r\n' +
        '2018-12-01T00:00:00,3,4,-32.5,-63.41667,m s-1,-0.1\r\n' +
        '2018-12-01T03:00:00,3,4,-32.5,-63.41667,m s-1,\r\n',
    );
  });

  test.for(['=1+1', '+1', '-1+1', '@SUM(A1)', '\t=1', ' =1', '=1,"2"\n3'])('keeps %j as text', (text) => {
    const csv = seriesCsv([at('2018-12-02', 1, '2018-12-01')], { ...subject, name: text, units: text, level: text });
    const [header, row] = Papa.parse(csv, { delimiter: ',' }).data;
    expect([header[0], header.at(-1), ...row.slice(-3)]).toEqual(['start', `'${text}`, `'${text}`, `'${text}`, '1']);
  });
});

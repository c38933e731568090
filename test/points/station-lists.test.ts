/** Lists in their publishers' layouts. The stations are invented. */
import { expect, test } from 'vitest';
import { parsePlaces } from '../../src/points/places.js';

const RULE = `#${'-'.repeat(47)}#`;
const TSLIST = [RULE, '# 24 characters for name | pfx |  LAT  |   LON  |', RULE];
const read = (...lines) => parsePlaces(lines.join('\r\n'), 'list');

// prettier-ignore
test.each([
  ['tslist', ['alpha', 'b'], [...TSLIST, 'ST ALPHA 2                alpha -34.250  -68.500 ', '#BETA, PORT               b      -0.500    5.000']],
  ['isd-history.csv', ['900010-99999', 'A00002-00451'], [
    '"USAF","WBAN","STATION NAME","CTRY","STATE","ICAO","LAT","LON","ELEV(M)"',
    '"900010","99999","ST ALPHA 2","XX","","","-34.250","-068.500","+0010.0"',
    '"900015","99999","SHIP","","","","","",""',
    '"900016","99999","HALF","","","","+10.000","",""',
    '"A00002","00451","#BETA, PORT","XX","","XXXX","-00.500","+005.000",""',
  ]],
  ['isd-history.txt', ['900010-99999', 'A00002-00451'], [
    'Integrated Surface Database Station History', ' USAF = Air Force station ID.', '',
    'USAF   WBAN  STATION NAME                  CTRY ST CALL  LAT     LON      ELEV(M) BEGIN    END', '',
    '900010 99999 ST ALPHA 2                    XX            -34.250 -068.500 +0010.0 20040406 20091216',
    '900015 99999 SHIP                                                                 20120127 20120127',
    'A00002 00451 #BETA, PORT                   XX   YY XXXX  -00.500 +005.000         20040406 20091216',
  ]],
  ['ghcnd-stations.txt', ['XX000900010', 'XX1YYZZ0002'], [
    'XX000900010 -34.2500  -68.5000   10.0    ST ALPHA 2                     GSN     90001',
    'XX1YYZZ0002  -0.5000    5.0000 -999.9 YY #BETA, PORT',
  ]],
  ["GHCN's monthly list", ['XX000900010', 'XX1YYZZ0002'], [
    'XX000900010 -34.2500  -68.5000   10.0 ST_ALPHA_2                    ', 'XX1YYZZ0002  -0.5000    5.0000 -999.0 #BETA,_PORT',
  ]],
  ['DWD', ['90001', '00002'], [
    'Stations_id von_datum bis_datum Stationshoehe geoBreite geoLaenge Stationsname Bundesland Abgabe',
    '----------- --------- --------- ------------- --------- --------- ------------ ---------- ------',
    '90001 19500101 20200101             -1    -34.2500  -68.5000 ST ALPHA 2                Nord      Frei',
    '00002 19500101 20200101            500     -0.5000    5.0000 #BETA, PORT               Süd-West  Frei', '\x1a',
  ]],
  ['ECA&D', ['90001', '2'], [
    '51- 59 LAT    : Latitude in degrees:minutes:seconds (+: North, -: South)', '',
    'STAID,STANAME                                 ,CN,      LAT,       LON,HGHT', '',
    '90001,ST ALPHA 2                              ,XX,-34:15:00,-068:30:00,  10',
    '    2,#BETA, PORT                             ,XX  ,-00:29:60,+005:00:00,-999',
  ]],
  ['a table with spaces', ['1', '2'], ['id  name           lat     lon', '1   "ST ALPHA 2"   -34.25  -68.5', '2 "#BETA, PORT" -.5 5']],
])('%s', (title, ids, lines) => {
  const { places } = read(...lines);
  const heights = { tslist: [], 'a table with spaces': [], DWD: [-1, 500] }[title] ?? [10];
  expect(places.map(({ elevation }) => elevation)).toEqual([heights[0], heights[1]]);
  expect(places.map((place) => ({ ...place, elevation: undefined, name: place.name.replaceAll('_', ' ') }))).toEqual([
    { name: 'ST ALPHA 2', id: ids[0], latitude: -34.25, longitude: -68.5 },
    { name: '#BETA, PORT', id: ids[1], latitude: expect.closeTo(-0.5, 12), longitude: 5 },
  ]);
});

test("GHCN's inventory gives each station once", () => {
  const { places } = read(
    'XX000900010 -34.2500  -68.5000 TMAX 1949 2025',
    'XX000900010 -34.2500  -68.5000 PRCP 1949 2025',
  );
  expect(places).toEqual([{ name: 'XX000900010', id: 'XX000900010', latitude: -34.25, longitude: -68.5 }]);
});

test.each([
  ['Elevation (m)', '578,5', 578.5],
  ['Höhe', '−28 m', -28],
  ['height', '999', 999],
  ['alt_ft', '1000', 304.8],
  ['height;altitude', '2;578', 578],
  ['elev', '', undefined],
  ['elev', '-9999', undefined],
])('under %s, the height "%s" is %s', (header, text, elevation) => {
  const { places, warnings } = read(`name;lat;lon;${header}`, `A;1;2;${text}`);
  expect([places[0].elevation, warnings]).toEqual([elevation, []]);
});

test.each([['A;1;2;2.962'], ['A;1;2;high'], ['A;1;2;29620'], ['A;1;2;10\nA;1;2;500']])(
  '%j has no clear height',
  (rows) => {
    expect(read('name;lat;lon;height', rows)).toEqual({
      places: [{ name: 'A', latitude: 1, longitude: 2 }],
      warnings: [expect.stringContaining('without one clear height')],
    });
  },
);

test('what is passed over or renamed is told', () => {
  const { places, warnings } = read(
    'name,lat,lon,id',
    '#1 buoy,1,2',
    '# Oslo,60,10',
    '# a remark',
    'ship,,',
    'A,1,2,7',
    'A,3,4',
  );
  expect(places.map(({ name }) => name)).toEqual(['#1 buoy', 'A (7)', 'A (3N 4E)']);
  expect(warnings).toEqual([
    'list: line 3 is commented out with "#", and not used.',
    'list: line 5 is without coordinates, and not used.',
    'list: 2 places share their names, and are told apart as in "A (7)".',
  ]);
  expect(read('name,lat,lon', '# a remark', 'A,1,2', 'A,1,2')).toMatchObject({ places: [{ name: 'A' }], warnings: [] });
});

test('a broken row names its line, and a tslist of cells is refused', () => {
  expect(() => read(...TSLIST, 'Alpha alpha -34.250')).toThrow("line 4: it is not a row of WRF's tslist");
  expect(() => read(RULE, '# 24 characters for name | pfx |   I   |    J   |', RULE, 'a a 10 10')).toThrow(
    'by I and J',
  );
});

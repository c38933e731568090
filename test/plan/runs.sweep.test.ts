/** The plan of each run that has a namelist, against the run itself. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { openDataset } from '../../src/netcdf/open.js';
import { bytesSource } from '../../src/netcdf/source.js';
import { expandNames } from '../../src/pipeline/choose/variables.js';
import { domainOf } from '../../src/plan/domain.js';
import { readSetup } from '../../src/plan/files.js';
import { foresee } from '../../src/plan/foresee.js';
import { periodOf } from '../../src/plan/period.js';
import { Profile } from '../../src/profile.js';
import { isField } from '../../src/wrf/fields/fields.js';
import { describeWith, shared } from '../support/needs.js';
import { told } from './setups.js';

const RUNS = [
  ...['europe', 'production', 'thaw', 'ruc', 'clm', 'storm', 'storm/flash'].map((name) => [`data/${name}`, 1]),
  ...['deng', 'latlon-sigma', 'mosaic', 'nest', 'ssib', 'wsm3'].map((name) => [`faults/runs/${name}`, 1]),
  ['faults/runs/nest', 2],
];

/** The names in the first file of a stream. */
async function namesIn(folder, { outname }, domain) {
  const start = outname.replace('<domain>', `0${domain}`).replace('<date>', '');
  const name = readdirSync(folder).find((own) => own.startsWith(start));
  return name && (await openDataset(bytesSource(readFileSync(join(folder, name)), new Profile()))).names;
}

describeWith(['shared'], 'the plan of a run', () => {
  test.each(RUNS)(
    '%s, domain %i, is what inspect finds, given the fields that were dropped since',
    async (name, id) => {
      const folder = shared(name);
      const setup = readSetup(folder);
      // Its iofields file was not kept.
      if (name.endsWith('mosaic')) setup.edits[0].push({ adds: true, stream: 0, fields: ['SFCEVP'] });
      const planned = domainOf(setup, id);
      const streams = [];
      for (const stream of planned.streams) {
        const names = await namesIn(folder, stream, id);
        if (!names) continue;
        const unforeseen = [...names].filter((field) => isField(field) && !stream.fields.has(field));
        expect(unforeseen, stream.outname).toEqual([]);
        streams.push({ ...stream, fields: new Map([...stream.fields].filter(([field]) => names.has(field))) });
      }

      const run = await openRun(folder, { backend: 'cpu', domain: id });
      const found = run.inspect({ years: 30 });
      // Some runs were cut short since. The nest's restart at 15:00 set its timers anew, so no wrfxtrm record ends a day.
      const [first, last] = [found.times.first, found.times.last].map((time) => Date.parse(`${time}Z`) / 1000);
      const period = name.endsWith('nest')
        ? { ...periodOf(setup.namelist), length: 2 * 86400 }
        : { start: first % 86400, length: last - first };
      const question = { wanted: expandNames(['all']), settings: {}, years: 30, ...period };
      const foreseen = await foresee({ ...planned, streams }, question);
      // Levels that follow the terrain reach highest over the mountains, which a namelist does not tell.
      const said = ({ variables }) =>
        name.endsWith('sigma')
          ? JSON.parse(JSON.stringify(told(variables)).replace(/\(5\d\.\d hPa\)/g, ''))
          : told(variables);
      expect(said(foreseen)).toEqual(said(found));
      expect(foreseen.wear).toEqual(found.wear);
    },
  );

  test.each(['thaw', 'production'])(
    '%s, whose files are whole, has just the fields on the grid that were foreseen',
    async (name) => {
      const folder = shared('data', name);
      for (const stream of domainOf(readSetup(folder), 1).streams) {
        const names = await namesIn(folder, stream, 1);
        expect(
          [...stream.fields.keys()].filter((field) => !names.has(field)),
          stream.outname,
        ).toEqual([]);
      }
    },
  );
});

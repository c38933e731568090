import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { makeBlueprint } from '../../src/cordex/blueprint.js';
import { REQUEST } from '../../src/cordex/request.js';
import { fileSchema } from '../../src/cordex/schema.js';
import { writeRun } from '../../src/index.js';
import { nodePlatform } from '../../src/node/platform.js';
import { listFiles, scanFiles } from '../../src/pipeline/inputs.js';
import { openSource } from '../../src/pipeline/session.js';
import { prepare, quantityNamed } from '../../src/pipeline/choose/variables.js';
import { Profile } from '../../src/profile.js';
import { resolveSettings } from '../../src/settings/options.js';
import { Scanner } from '../../src/wrf/files/scan.js';
import { buildTimeline } from '../../src/wrf/files/timeline.js';
import { describeWith, RIDGE, RIDGE_FILES, shared } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';

const table = (name) => JSON.parse(readFileSync(shared('cordex/tables', `CORDEX-CMIP6_${name}.json`), 'utf8'));

describeWith(['shared'], 'the official request and tables', () => {
  let rows;
  beforeAll(() => {
    const lines = readFileSync(shared('cordex/dreq_default.csv'), 'utf8').trim().split('\n').slice(1);
    rows = lines.map((line) => ({
      name: line.split(',')[0],
      frequency: line.split(',')[1],
      tier: /,(CORE|TIER\d),/.exec(line)[1].toLowerCase(),
    }));
  });

  test('the sets hold the 193 variables, in their tiers and at their frequencies', () => {
    const ours = [...REQUEST].flatMap(([name, { tier, frequencies }]) =>
      (frequencies.length > 0 ? frequencies : ['fx']).map((frequency) => `${name} ${frequency} ${tier}`),
    );
    expect(REQUEST.size).toBe(193);
    expect(ours.sort()).toEqual(rows.map(({ name, frequency, tier }) => `${name} ${frequency} ${tier}`).sort());
  });

  test('every requested variable has the units, names, cell methods and coordinates of its table', async () => {
    // With aerosol and a high top, this input gives them all.
    const input = await loadFrames(RIDGE_FILES[1], [0, 1]);
    input.variables.AOD5502D = input.variables.T2;
    input.attributes.AER_OPT = 2;
    const scans = await scanFiles(await listFiles(input, nodePlatform, new Profile()), new Scanner('standard'));
    const source = await openSource(buildTimeline(scans, { calendar: 'standard' }));
    source.store.facts.reach.topPressure = 0;
    const site = { grid: source.store.grid, moving: false, calendar: 'standard', start: 0, deflate: 1 };
    const axes = table('coordinate').axis_entry;
    const tables = Object.fromEntries(
      ['1hr', '6hr', 'day', 'mon', 'fx'].map((name) => [name, table(name).variable_entry]),
    );
    const [ours, theirs] = [{}, {}];
    for (const { name, frequency } of rows) {
      const prepared = prepare(quantityNamed(name), source, resolveSettings({}));
      expect(prepared.reason, name).toBeUndefined();
      const blueprint = makeBlueprint(prepared, frequency, {
        step: 3600,
      });
      const [field, ...others] = fileSchema(blueprint, site, [0, 3600]).variables;
      const entry = tables[frequency][name];
      const keys = ['units', 'standard_name', 'long_name', 'cell_methods', 'cell_measures', 'positive'];
      const vertical = others.filter((variable) => ['height', 'plev', 'depth', 'type'].includes(variable.name));
      const listed = entry.dimensions.split(' ').filter((axis) => !/^(longitude|latitude|time1?)$/.test(axis));
      ours[`${name} ${frequency}`] = {
        ...Object.fromEntries(keys.map((key) => [key, field.attributes[key] ?? ''])),
        time: { fixed: undefined, point: 'time1', bounds: 'time' }[blueprint.timing],
        coordinates: vertical.map(({ name: axis, attributes, data }) => [
          axis,
          attributes.standard_name,
          attributes.units ?? '',
          axis === 'depth' ? '' : String(data),
        ]),
      };
      theirs[`${name} ${frequency}`] = {
        ...Object.fromEntries(keys.map((key) => [key, entry[key]])),
        time: entry.dimensions.split(' ').find((axis) => axis.startsWith('time')),
        coordinates: listed
          .map((axis) => axes[axis])
          .map(({ out_name, standard_name, units, value }) => [out_name, standard_name, units, value]),
      };
    }
    expect(ours).toEqual(theirs);
  });

  test('the ridge run yields 168 of the 193; the rest lie above its top, or need aerosol', async () => {
    const { files, skipped } = await writeRun(RIDGE, { output: tempFolder(), variables: ['tier2'], backend: 'simd' });
    expect(new Set(files.map(({ variable }) => variable)).size).toBe(168);
    const aloft = skipped
      .filter(({ reason }) => reason.includes('above the highest model level'))
      .map(({ name }) => name);
    expect(aloft.sort()).toEqual(
      ['ua', 'va', 'ta', 'hus', 'zg', 'wa'].flatMap((name) => [50, 30, 20, 10].map((level) => name + level)).sort(),
    );
    expect(skipped.filter(({ name }) => !aloft.includes(name))).toMatchObject([
      { name: 'od550aer', reason: expect.stringContaining('aerosol') },
    ]);
    // Two days hold no month.
    const due = rows.filter(
      ({ name, frequency }) => frequency !== 'mon' && !skipped.some((other) => other.name === name),
    );
    expect(files.map(({ variable, frequency }) => `${variable} ${frequency}`).sort()).toEqual(
      due.map(({ name, frequency }) => `${name} ${frequency}`).sort(),
    );
  });
});

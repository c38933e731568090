/** Advice that has been taken leaves nothing to advise, and loses nothing. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { planRun } from '../../src/plan/plan.js';
import { describeWith, shared } from '../support/needs.js';
import { tempFolder, tool } from '../support/programs.js';
import { EUROPE, folderWith, NESTED, planOf, setupWith } from './setups.js';

async function takeAdvice(folder, options) {
  const { plan, files } = await planRun(folder, options);
  const after = await planOf(folderWith(files), options);
  expect(after.advice).toEqual({ namelist: [], iofields: [] });
  for (const [n, { variables, bytesPerYear, warnings }] of after.domains.entries()) {
    const before = plan.domains[n];
    expect(bytesPerYear.wrf.now).toBe(before.bytesPerYear.wrf.lean);
    const lost = warnings.flatMap(({ kind, variables: own }) => (['top', 'physics'].includes(kind) ? own : []));
    const short = variables.filter(({ status, notAt }) => status === 'unavailable' || notAt.length > 0);
    expect(short.map(({ name }) => name).sort()).toEqual(lost.sort());
    const had = before.variables.filter(({ status }) => status !== 'unavailable');
    expect(had.filter(({ name }) => lost.includes(name))).toEqual([]);
  }
}

test('for the example, with every variable', () => takeAdvice(EUROPE, { variables: ['all'], years: 30 }));

test('for seeded setups', async () => {
  const one = (...values) => fc.constantFrom(...values);
  const values = fc.record({
    history_interval: one('20, 60', '60, 0', '180, 60', '360, 360', '1440, 300'),
    start_hour: one(0, 0, 12, 15),
    max_dom: one(1, 1, 2),
    feedback: one(0, 1),
    time_step: one(5, 60),
    bucket_mm: one(-1, 100, 1e6),
    mp_physics: one(3, 5, 8, 52),
    sf_surface_physics: one('2, 2', '3, 3', '4, 4', '5, 5'),
    bl_pbl_physics: one('1, 5', '5, 0', '2, 2'),
    cu_physics: one('1, 0', '0, 0'),
    ra_sw_physics: one('1, 1', '4, 4'),
    bldt: one(0, 10),
    prec_acc_dt: one(0, 60),
    auxhist7_interval: one(0, 30, 60),
    io_form_auxhist7: one(0, 2),
    iofields_filename: one('"io.txt"', '"io.txt", "io.txt"'),
  });
  const iofields = one('', '+:h:7:T2,RAINNC,HFX\n', '-:h:0:PB,HGT,SINALPHA,T2,ACLHF\n\n+:h:0:CD\n');
  const variables = one(['core'], ['pr', 'prsn', 'hfls', 'tauu', 'mrro', 'wsgsmax', 'sund', 'rsut', 'ua850', 'clivi']);
  await fc.assert(
    fc.asyncProperty(values, iofields, variables, (own, text, names) =>
      takeAdvice(setupWith({ ...NESTED, ...own }, text), { variables: names, years: 30 }),
    ),
    { seed: 25, numRuns: Number(process.env.FUZZ_COUNT ?? 15), endOnFailure: true },
  );
});

describeWith(['shared'], 'for the shared runs', () => {
  test.each(['data/production', 'data/thaw', 'data/storm', 'faults/runs/nest'])('%s', (name) =>
    takeAdvice(shared(name), { years: 30 }),
  );
});

describeWith(['ncks'], 'the lines that drop', () => {
  test.each([['core,tsl,mrro,snw,clh,ua850,wa500,sftlaf'], ['tas,tasmax,ta850,mrso']])(
    'change no value of %s in the example',
    async (list) => {
      const { advice, domains } = await planOf(EUROPE, { variables: list.split(',') });
      // The others would need the lines that add, too.
      const variables = domains[0].variables.flatMap(({ name }) => (domains[0].improved.includes(name) ? [] : name));
      const [{ drop }] = advice.iofields;
      const names = drop.flatMap((line) => line.slice('-:h:0:'.length).split(','));
      const wrfout = 'wrfout_d01_2011-10-11_00_00_00';
      const lean = join(tempFolder(), wrfout);
      tool('ncks', '-C', '-L', '0', '-x', '-v', `^(${names.join('|')})$`, join(EUROPE, wrfout), lean);
      const others = readdirSync(EUROPE).flatMap((name) => (/^wrf(1hr|xtrm)/.test(name) ? join(EUROPE, name) : []));
      const window = { column: 20, row: 30, columns: 4, rows: 3 };
      const valuesOf = async (path) => {
        const run = await openRun([path, ...others], { backend: 'cpu' });
        const fields = [];
        for await (const { name, values } of run.periods(variables, { window })) fields.push([name, values]);
        return { fields, used: run.inspect({ variables }).streams.find(({ name }) => name === 'wrfout').fields.length };
      };
      const [whole, trimmed] = [await valuesOf(join(EUROPE, wrfout)), await valuesOf(lean)];
      expect(trimmed.used).toBeLessThan(whole.used);
      expect(trimmed.fields).toEqual(whole.fields);
    },
  );
});

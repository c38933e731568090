/** Our own archive passes our own check: for every shared run, and for seeded variations of them. */
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkArchive } from '../../src/check/check.js';
import { writeRun } from '../../src/index.js';
import { METADATA } from '../cordex/made-up.js';
import { describeWith, shared } from '../support/needs.js';
import { loadFrames, openFile } from '../support/netcdf.js';
import { tempFolder } from '../support/programs.js';
import { faultsOf, matching } from './support.js';

const SEED = Number(process.env.FUZZ_SEED ?? 22);
const COUNT = Number(process.env.FUZZ_COUNT ?? 12);

/** No domain has this id, so no run lies outside it. */
const metadata = { ...METADATA, domain_id: 'OWN-1' };
const isPlainness = (fault) => fault.includes("none of CORDEX's global attributes");

/** A run may lack the fields of a part of the core, and `run` has said so. */
async function faultsAfter(input, options) {
  const output = tempFolder();
  const { files } = await writeRun(input, { variables: ['tier2'], backend: 'simd', metadata, ...options, output });
  const result = await checkArchive(output, { tier: 'none' });
  rmSync(output, { recursive: true });
  expect(result.simulations.flatMap(({ series }) => series).filter(({ records }) => records > 0).length).toBe(
    new Set(files.map(({ variable, frequency }) => `${variable} ${frequency}`)).size,
  );
  return faultsOf(result).filter((fault) => !isPlainness(fault));
}

const RUNS = [
  ...['ridge', 'steps', 'production', 'thaw', 'ruc', 'clm', 'storm', 'storm/flash', 'europe'].map((name) => [
    `data/${name}`,
    1,
  ]),
  ...['deng', 'latlon-sigma', 'mosaic', 'nest', 'ssib', 'wsm3'].map((name) => [`faults/runs/${name}`, 1]),
  ['faults/runs/nest', 2],
];

const VARIATION = fc.record({
  run: fc.constantFrom(...RUNS),
  /** Of the frames of the first wrfout. */
  skipped: fc.constantFrom(0, 0, 1, 2),
  stride: fc.constantFrom(1, 1, 2, 3),
  /** Which of its fields are left out, as by an iofields file. */
  dropped: fc.array(fc.noBias(fc.nat(999)), { minLength: 0, maxLength: 25, size: 'max' }),
  options: fc.constantFrom(
    { trim: 2 },
    { trim: [3, 0, 1, 2], metadata: undefined },
    { trim: 1, regrid: 0.25, metadata: undefined },
  ),
});

async function varied({ run: [name, domain], skipped, stride, dropped }) {
  const first = readdirSync(shared(name)).find((own) => own.startsWith(`wrfout_d0${domain}`));
  const path = join(shared(name), first);
  const [count] = (await (await openFile(path)).variable('Times')).shape;
  const frames = Array.from({ length: count }, (_, n) => n).filter((n) => n >= skipped && n % stride === 0);
  const input = await loadFrames(path, frames.length > 1 ? frames : [0, 1]);
  const optional = Object.keys(input.variables).filter((field) => !/^(XLAT|XLONG|HGT|I_\w+)$/.test(field));
  for (const number of dropped) delete input.variables[optional[number % optional.length]];
  return input;
}

describeWith(['shared'], 'run --vars tier2, and then check', () => {
  test.each(RUNS)('%s, domain %d', async (name, domain) =>
    expect(await faultsAfter(shared(name), { domain })).toEqual([]),
  );

  test('of an idealised run that blew up, only that is found', async () => {
    expect(await faultsAfter(shared('faults/runs/ideal-blown-up'), { metadata: undefined })).toEqual(
      matching(/^error missing .*Every cell is missing in the record of 0001-01-01 01:00/),
    );
  });

  test.each(fc.sample(VARIATION, { seed: SEED, numRuns: COUNT }))('variation %#, of $run', async (variation) => {
    expect(await faultsAfter(await varied(variation), variation.options), JSON.stringify(variation)).toEqual([]);
  });
});

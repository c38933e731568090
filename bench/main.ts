/** `npm run bench` prints the figures of docs/development/performance.md. `USAGE` has its arguments. */
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../src/errors.js';
import { buildOwn, buildRelease, RELEASE } from './builds.js';
import { EUROPE, Files, Skipped } from './files.js';
import { remark } from './report.js';
import { Bench, OF_THE_DAY, type Row, TITLES } from './rows.js';

const ESSENTIAL: readonly Row[] = ['standard', 'netcdf4', 'startup', 'day', 'cpu', 'cores'];

const USAGE = `npm run bench -- [ROW...] [--repeats N] [--grid COLUMNSxROWS] [--dir DIR] [--device NAME]

  --repeats  timed runs of each job, of which the median counts (default: 1 to 5, by the row)
  --grid     the grid of the production day (default: ${EUROPE.columns}x${EUROPE.rows}, which takes 20 GB)
  --dir      keeps the inputs and the built release, for use next time (default: a temporary folder)
  --device   a part of an adapter's name (default: what a run takes)

Without a row, all are run. "essential" stands for ${ESSENTIAL.join(', ')}.

${Object.entries(TITLES)
  .map(([row, title]) => `  ${row.padEnd(10)} ${title}`)
  .join('\n')}`;

function refuse(problem: string): never {
  console.error(`${problem}\n\n${USAGE}`);
  process.exit(2);
}

const text = { type: 'string' } as const;
const { values: flags, positionals } = parseArgs({
  args: process.argv.slice(2),
  allowPositionals: true,
  options: { dir: text, device: text, repeats: text, grid: text, help: { type: 'boolean' } },
});
if (flags.help) {
  console.log(USAGE);
  process.exit();
}
const named = positionals.flatMap((name) => (name === 'essential' ? ESSENTIAL : name));
const unknown = named.find((name) => !Object.hasOwn(TITLES, name));
if (unknown) refuse(`There is no row "${unknown}".`);
const chosen = (named.length > 0 ? named : Object.keys(TITLES)) as Row[];
if (flags.repeats !== undefined && !/^[1-9]\d*$/.test(flags.repeats)) refuse('--repeats is a whole number from 1.');
if (flags.grid !== undefined && !/^[1-9]\d+x[1-9]\d+$/.test(flags.grid)) refuse('--grid is a size such as 222x216.');
const [columns, rows] = flags.grid?.split('x').map(Number) ?? [EUROPE.columns, EUROPE.rows];

const folder = flags.dir ? resolve(flags.dir) : mkdtempSync(join(tmpdir(), 'wrf-cordex-bench-'));
try {
  mkdirSync(folder, { recursive: true });
  const files = new Files(folder);
  const release = buildRelease(folder);
  const bench = new Bench({
    folder,
    files,
    own: buildOwn(),
    release,
    onDevice: flags.device ? ['--device', flags.device] : [],
    grid: { columns, rows },
    repeats: flags.repeats === undefined ? undefined : Number(flags.repeats),
  });
  console.log(`${availableParallelism()} cores of ${cpus()[0].model}; Node ${process.version}`);
  console.log(
    release ? `The release is commit ${RELEASE}.` : `git has no commit ${RELEASE} here, so there are no ratios to it.`,
  );
  for (const [n, row] of chosen.entries()) {
    console.log(`\n${row}: ${TITLES[row]}${OF_THE_DAY.includes(row) ? ` (a day of ${columns} x ${rows} cells)` : ''}`);
    try {
      await bench[row]();
    } catch (error) {
      remark(`${error instanceof Skipped ? 'Skipped' : 'Failed'}: ${messageOf(error)}`);
      if (!(error instanceof Skipped)) process.exitCode = 1;
    }
    if (!flags.dir && !(OF_THE_DAY.includes(row) && OF_THE_DAY.includes(chosen[n + 1]))) files.removeLarge();
  }
} finally {
  if (!flags.dir) rmSync(folder, { recursive: true });
}

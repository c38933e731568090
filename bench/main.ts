/**
 * `npm run bench -- [row...] [--dir DIR] [--device NAME]` prints the figures of docs/performance.md for this machine.
 * The rows are those of `ROWS`. Inputs are made in a temporary folder; one given by --dir keeps the standard file.
 */
import { existsSync, mkdirSync, mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { type InputSpec, makeInput } from './input.js';
import { isInstalled, type Measured, type OwnRun, readingTime, runOwn, runPeer, timed } from './measure.js';

const EUROPE = { columns: 444, rows: 432, frames: 4 };
const LEVELS = ['ta', 'zg', 'hus', 'wa', 'ua', 'va'].flatMap((name) => [850, 500, 200].map((level) => name + level));
const STANDARD_FIELDS = ['P', 'PB', 'PH', 'PHB', 'T', 'QVAPOR', 'U', 'V', 'W'];

/** Variables that one kernel computes. */
const KERNELS: Readonly<Record<string, string>> = {
  'near-surface': 'hurs,huss,tds,tws,uas,vas',
  'sea-level': 'psl',
  'pressure-level': LEVELS.join(),
  'height-level': 'ua100m,va100m,ta50m,hus50m',
  'model-levels': 'ta,hur',
  conserving: 'qv_pl_mc',
  'water-path': 'prw,clwvi,clivi,iut,ivt',
  cloud: 'clt,cll,clm,clh',
  convection: 'cape,cin,li',
  'boundary-layer': 'zmlagen',
  'zero-isotherm': 'zeroisotherm',
  gust: 'wsgs',
  fog: 'fogvisblty',
  drag: 'tauu,tauv,evspsblpot',
  'upward-radiation': 'rsusgen,rlusgen',
  soil: 'mrso,mrsos,mrfso',
  'surface-layer': 'cdx,chx,tas_sl,tas_hm',
  'water-budget': 'wbacf,wbacz,wbacpw',
};

const { values: flags, positionals } = parseArgs({
  args: process.argv.slice(2),
  allowPositionals: true,
  options: { dir: { type: 'string' }, device: { type: 'string' } },
});
const folder = flags.dir ?? mkdtempSync(join(tmpdir(), 'wrf-cordex-bench-'));
const onGpu = ['--backend', 'gpu', ...(flags.device ? ['--device', flags.device] : [])];
const standardJob = [
  '--vars',
  ['psl,cape,cin,prw,hurs,uas,vas', ...LEVELS].join(),
  '--freq',
  'native',
  '--deflate',
  '0',
];
const standardFile = join(folder, 'wrfout_d01_standard.nc');

const show = ({ seconds, mebibytes }: Measured): string =>
  `${seconds.toFixed(2)} s${mebibytes ? `, ${Math.round(mebibytes)} MiB` : ''}`;
const times = (ratio: number): string => `${ratio.toFixed(ratio < 10 ? 2 : 1)} x`;

function report(label: string, run: OwnRun, remark: string = ''): void {
  const phases = Object.entries(run.summary.profile.phases).map(
    ([phase, { seconds }]) => `${phase} ${seconds.toFixed(2)}`,
  );
  console.log(`${label}: ${show(run)}. ${remark}\n    ${phases.join(', ')}`);
}

function againstPeer(input: string, own: Measured): string {
  const peer = runPeer(input, folder);
  return peer ? `NCL: ${show(peer)}, so ${times(peer.seconds / own.seconds)} NCL.` : 'NCL is not installed.';
}

/** Makes an input for one row, and removes it afterwards. */
async function withInput(spec: InputSpec, work: (path: string) => void): Promise<void> {
  const path = join(folder, 'wrfout_d01_large.nc');
  const bytes = 4 * 60 * spec.columns * spec.rows * spec.frames * ((spec.only?.length ?? 17) + 2);
  const { bavail, bsize } = statfsSync(folder);
  if (bavail * bsize < 1.2 * bytes)
    return console.log(`Skipped a row that needs ${(bytes / 1e9).toFixed(0)} GB in ${folder}.`);
  try {
    await makeInput(path, spec);
    return work(path);
  } finally {
    rmSync(path, { force: true });
  }
}

const ROWS: Readonly<Record<string, (standard: OwnRun) => void | Promise<void>>> = {
  floor({ seconds, summary }) {
    const { bytes } = summary.profile.phases.read;
    const floor = Math.min(readingTime(standardFile, bytes), readingTime(standardFile, bytes));
    console.log(
      `Reading its ${(bytes / 1e9).toFixed(2)} GB alone: ${floor.toFixed(2)} s. The job takes ${times(seconds / floor)} that.`,
    );
  },
  peer: (standard) => console.log(againstPeer(standardFile, standard)),
  cpu(standard) {
    const run = runOwn([standardFile, ...standardJob, '--backend', 'cpu'], folder, 1);
    report(
      'The standard job on the CPU path',
      run,
      `The GPU path is ${times(run.seconds / standard.seconds)} as fast.`,
    );
  },
  netcdf4() {
    const path = join(folder, 'wrfout_d01_compressed.nc');
    if (!isInstalled('nccopy')) return console.log('Skipped NetCDF-4: nccopy is not installed.');
    // WRF halves each dimension for its chunks, and deflates at level 2.
    const chunks =
      'Time/1,bottom_top/28,bottom_top_stag/29,south_north/216,south_north_stag/217,west_east/222,west_east_stag/223';
    if (!existsSync(path))
      timed('nccopy', ['-k', 'nc7', '-s', '-d', '2', '-h', '400M', '-m', '100M', '-c', chunks, standardFile, path]);
    const run = runOwn([path, ...standardJob, ...onGpu], folder, 3);
    return report(
      'The standard job from NetCDF-4',
      run,
      positionals.length === 0 || positionals.includes('peer') ? againstPeer(path, run) : '',
    );
  },
  tier2(standard) {
    const run = runOwn([standardFile, '--vars', 'tier2', ...onGpu], folder, 3);
    report(
      'tier2 on the same frames',
      run,
      `${times(run.seconds / standard.seconds)} the standard job's time per frame.`,
    );
  },
  day: (standard) =>
    withInput({ ...EUROPE, frames: 25, firstHour: 0 }, (path) => {
      const run = runOwn([path, '--vars', 'tier2', ...onGpu], folder, 3);
      report(
        'tier2 on a day of 25 frames',
        run,
        `${times(run.seconds / 25 / (standard.seconds / 4))} the standard job's time per frame.`,
      );
    }),
  frames: (standard) =>
    withInput({ ...EUROPE, frames: 40, only: STANDARD_FIELDS }, (path) => {
      const run = runOwn([path, ...standardJob, ...onGpu], folder, 3);
      report('Ten times the frames', run, `${times(run.seconds / standard.seconds)} the time.`);
    }),
  large: (standard) =>
    withInput({ columns: 1500, rows: 1500, frames: 1, only: STANDARD_FIELDS }, (path) => {
      const run = runOwn([path, ...standardJob, ...onGpu, '--memory', '1024'], folder, 3);
      const ratio = run.seconds / 1500 ** 2 / (standard.seconds / (4 * EUROPE.columns * EUROPE.rows));
      report('1,500 x 1,500 x 56, one frame', run, `${times(ratio)} the standard job's time per column.`);
    }),
  sample: () => report('run --sample', runOwn(['--sample', ...onGpu], folder)),
  kernels() {
    console.log('Kernel time for two frames, in ms:');
    for (const [name, variables] of Object.entries(KERNELS)) {
      const words = [
        standardFile,
        '--vars',
        variables,
        '--freq',
        'native',
        '--deflate',
        '0',
        '--to',
        '2018-12-01T16:00',
      ];
      const [gpu, cpu] = [
        runOwn([...words, ...onGpu], folder, 2),
        runOwn([...words, '--backend', 'cpu'], folder, 1),
      ].map(({ summary }) => 1000 * summary.profile.phases.kernels.seconds);
      console.log(
        `    ${name.padEnd(17)} GPU ${gpu.toFixed(0).padStart(5)}  CPU ${cpu.toFixed(0).padStart(6)}  ${times(cpu / gpu)}`,
      );
    }
  },
};

const unknown = positionals.find((name) => !(name in ROWS));
if (unknown) throw new Error(`There is no row "${unknown}". The rows are: ${Object.keys(ROWS).join(', ')}.`);
try {
  mkdirSync(folder, { recursive: true });
  if (!existsSync(standardFile)) await makeInput(standardFile, EUROPE);
  const standard = runOwn([standardFile, ...standardJob, ...onGpu], folder);
  console.log(
    `${standard.summary.device}; ${availableParallelism()} cores of ${cpus()[0].model}; Node ${process.version}`,
  );
  report('The standard job', standard);
  for (const name of positionals.length > 0 ? positionals : Object.keys(ROWS)) await ROWS[name](standard);
} finally {
  if (!flags.dir) rmSync(folder, { recursive: true });
}

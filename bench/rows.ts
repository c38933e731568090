/** The rows of the benchmark. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../src/errors.js';
import { packagePath } from '../src/node/package.js';
import { EUROPE, type Files, type Grid } from './files.js';
import { GETVAR_JOB, KERNELS, PLACES, plainly, POINT_VARIABLES, PRODUCTION_JOB, STANDARD_JOB } from './jobs.js';
import { timeLongRun } from './long-run.js';
import { type Command, inTurns, readingTime, runOnce, runPeer, timed, type Timing } from './measure.js';
import { printPeer, printRatios, printRun, printSizes, remark, times } from './report.js';
import { printServed, timeServed } from './served.js';

export interface Setup {
  readonly folder: string;
  readonly files: Files;
  /** The command lines of the work in hand, and of the release. */
  readonly own: string;
  readonly release?: string;
  /** The flags that choose the device, if that is not left to the run. */
  readonly onDevice: readonly string[];
  /** Of the production day. */
  readonly grid: Grid;
  /** In place of each row's own. */
  readonly repeats?: number;
}

type Job = Omit<Command, 'cli'>;

/** The first two frames of the day, and of the other files. */
const START_OF_DAY = ['--to', '2018-12-01T01:00'];
const START_OF_AFTERNOON = ['--to', '2018-12-01T16:00'];
const FIRST_FRAME = ['--to', '2018-12-01T15:00'];
const BUDGETS = [512, 1024, 2048];
const PASSES = 50;

export class Bench {
  private readonly timings = new Map<string, Timing>();

  constructor(readonly setup: Setup) {}

  /** `warmUp` is added to the words of a first run, which fills the caches and is not counted. */
  private time(jobs: readonly Command[], repeats: number, warmUp?: readonly string[]): Timing[] {
    const { folder } = this.setup;
    if (warmUp) for (const job of jobs) runOnce({ ...job, words: [...job.words, ...warmUp] }, folder);
    return inTurns(jobs, folder, this.setup.repeats ?? repeats);
  }

  /** Times a job of the work in hand, unless a row before has done so. */
  private alone(job: Job, repeats: number, warmUp?: readonly string[]): Timing {
    const key = JSON.stringify(job);
    if (!this.timings.has(key)) this.timings.set(key, this.time([{ ...job, cli: this.setup.own }], repeats, warmUp)[0]);
    return this.timings.get(key)!;
  }

  /** Times a job in turns with the release, which also gets the words `ofRelease`, and prints both. */
  private compare(
    job: Job,
    repeats: number,
    warmUp?: readonly string[],
    ofRelease: readonly string[] = [],
  ): [own: Timing, release?: Timing] {
    const commands = [{ ...job, cli: this.setup.own }];
    if (this.setup.release) commands.push({ ...job, cli: this.setup.release, words: [...job.words, ...ofRelease] });
    const [own, release] = this.time(commands, repeats, warmUp);
    this.timings.set(JSON.stringify(job), own);
    remark(`on ${own.summary!.device}`);
    printRun('now', own);
    if (release) {
      printRun('release', release);
      remark(`the release is on ${release.summary!.device}`);
      printRatios(own, release);
    }
    return [own, release];
  }

  private run(input: string, job: readonly string[], ...more: string[]): Job {
    return { words: ['run', input, ...job, ...this.setup.onDevice, ...more] };
  }

  private async standardRun(): Promise<Timing> {
    return this.alone(this.run(await this.setup.files.standard(), STANDARD_JOB), 5, []);
  }

  /** Against the standard job's time for one column of one frame. */
  private async scaling(input: string, job: readonly string[], columns: number): Promise<void> {
    const run = this.alone(this.run(input, job), 3, START_OF_AFTERNOON);
    const standard = (await this.standardRun()).seconds / (EUROPE.frames * EUROPE.columns * EUROPE.rows);
    printRun('now', run);
    remark(`${times(run.seconds / columns / standard)} the standard job's time for a column`);
  }

  async standard(): Promise<void> {
    this.compare(this.run(await this.setup.files.standard(), STANDARD_JOB), 5, []);
  }

  async netcdf4(): Promise<void> {
    this.compare(this.run(await this.setup.files.compressed(), STANDARD_JOB), 3, []);
  }

  async cpu(): Promise<void> {
    const { files, grid } = this.setup;
    remark('The standard job');
    this.compare(this.run(await files.standard(), STANDARD_JOB), 1, undefined, ['--backend', 'cpu']);
    remark('The production day');
    this.compare(this.run(await files.day(grid), PRODUCTION_JOB), 1, undefined, ['--backend', 'cpu']);
  }

  async day(): Promise<void> {
    const input = await this.setup.files.day(this.setup.grid);
    const [own, release] = this.compare(this.run(input, PRODUCTION_JOB), 3, START_OF_DAY);
    if (release) printSizes(own, release);
  }

  async cores(): Promise<void> {
    const { files, grid, own: cli } = this.setup;
    const job = { ...this.run(await files.day(grid), PRODUCTION_JOB), cli };
    const [one, two] = this.time(
      ['0', '0,1'].map((cores) => ({ ...job, cores })),
      3,
    );
    printRun('one', one);
    printRun('two', two);
    remark(`${times(one.seconds / two.seconds)} as fast on two cores`);
    remark(
      `The main thread has ${((100 * two.main!) / two.cpu).toFixed(0)} % of the work, and so could feed ${(two.cpu / two.main!).toFixed(0)} cores`,
    );
  }

  async host(): Promise<void> {
    const job = this.run(await this.setup.files.day(this.setup.grid), PRODUCTION_JOB);
    const onGpu = this.alone({ words: [...job.words, '--backend', 'gpu'] }, 1, START_OF_DAY);
    const { upload, readback } = onGpu.summary!.profile.phases;
    const { main } = this.alone({ words: [...job.words, '--backend', 'simd'] }, 1);
    printRun('gpu', onGpu);
    const parts = `${main!.toFixed(2)} s as under simd, ${upload.seconds.toFixed(2)} s to stage, ${readback.seconds.toFixed(2)} s to read back`;
    remark(`No GPU makes it faster than ${(main! + upload.seconds + readback.seconds).toFixed(2)} s: ${parts}`);
  }

  startup(): void {
    const job = this.run('--sample', PRODUCTION_JOB);
    remark('With a warm shader cache');
    this.compare(job, 3, []);
    remark('With a cold one');
    this.compare({ ...job, cold: true }, 3);
  }

  async memory(): Promise<void> {
    const input = await this.setup.files.day(this.setup.grid);
    for (const budget of BUDGETS) {
      const job = this.run(input, PRODUCTION_JOB, '--memory', String(budget));
      let said: string;
      try {
        const run = runOnce({ ...job, cli: this.setup.own }, this.setup.folder);
        remark(`--memory ${budget}: a peak of ${Math.round(run.mebibytes)} MiB, in ${run.seconds.toFixed(1)} s`);
        said = run.stderr;
      } catch (error) {
        said = messageOf(error).replace(/^.*? failed: /, '');
        if (!said.includes('--memory')) throw error;
        remark(`--memory ${budget}: refused`);
      }
      for (const line of said.split('\n')) if (line.includes('--memory')) remark(`  ${line}`);
    }
  }

  async passes(): Promise<void> {
    const words = [packagePath('bench', 'passes.js'), await this.setup.files.standard(), String(2 * PASSES)];
    const held = JSON.parse(timed(process.execPath, words).stdout) as number[];
    const [early, late] = [held.slice(0, PASSES), held.slice(PASSES)].map((own) => Math.round(Math.max(...own)));
    remark(`At most ${early} MiB in the first ${PASSES} passes, and ${late} MiB in the next ${PASSES}`);
  }

  async peer(): Promise<void> {
    const { files, folder } = this.setup;
    for (const format of ['standard', 'compressed'] as const) {
      const input = await files[format]();
      const own = this.alone(this.run(input, STANDARD_JOB), 3, []);
      remark(format === 'standard' ? 'From the classic file' : 'From NetCDF-4');
      printRun('now', own);
      const peer = runPeer('standard-job.ncl', input, folder);
      printPeer(peer, own);
      if (!peer || format !== 'standard') continue;
      const firsts = [
        this.alone(this.run(input, STANDARD_JOB, ...FIRST_FRAME), 3),
        runPeer('standard-job.ncl', input, folder, 1)!,
      ];
      const [ours, its] = [own, peer].map(({ seconds }, n) => (seconds - firsts[n].seconds) / (EUROPE.frames - 1));
      remark(
        `Each further frame takes ${ours.toFixed(2)} s, and ${its.toFixed(2)} s in NCL: ${times(its / ours)} as fast`,
      );
    }
  }

  async getvar(): Promise<void> {
    const input = await this.setup.files.withCoriolis();
    const own = this.alone(this.run(input, GETVAR_JOB), 3, []);
    printRun('now', own);
    printPeer(runPeer('getvar.ncl', input, this.setup.folder), own);
  }

  async points(): Promise<void> {
    const { files, folder, grid, own: cli } = this.setup;
    const input = await files.day(grid);
    const places = join(folder, 'places.csv');
    writeFileSync(places, PLACES);
    const atPlaces = { cli, words: ['points', input, '--places', places, '--vars', POINT_VARIABLES] };
    const everywhere = { cli, ...this.run(input, plainly(POINT_VARIABLES)) };
    const [points, whole] = this.time([atPlaces, everywhere], 3, START_OF_DAY);
    printRun('points', points);
    printRun('run', whole);
    remark(`${times(whole.seconds / points.seconds)} as fast as the whole grid`);
  }

  async xarray(): Promise<void> {
    const { files, own, onDevice, repeats = 3 } = this.setup;
    const input = await files.standard();
    for (const variable of ['cape', 'ta']) {
      remark(variable);
      const run = this.alone(this.run(input, ['--vars', variable, '--freq', 'native']), 3, []);
      printRun('run', run);
      for (const [label, chunk] of Object.entries({ xarray: 0, dask: 1 })) {
        const served = timeServed(
          own,
          [input, '--vars', variable, ...onDevice],
          { dataset: 'native', variable, chunk },
          repeats,
        );
        printServed(label, served);
        remark(`${times(served.seconds / run.seconds)} the time of run`);
      }
    }
  }

  async year(): Promise<void> {
    const { files, own, onDevice, repeats = 3 } = this.setup;
    const input = await files.year();
    for (const dataset of ['day', 'native', 'day/tasmax']) {
      const served = timeServed(own, [input, ...onDevice], { dataset }, repeats);
      remark(`/${dataset}, with ${served.variables} variables`);
      printServed('xarray', served);
    }
  }

  async floor(): Promise<void> {
    const input = await this.setup.files.standard();
    const { seconds, summary } = await this.standardRun();
    const { bytes } = summary!.profile.phases.read;
    const floor = Math.min(readingTime(input, bytes), readingTime(input, bytes));
    remark(`${(bytes / 1e9).toFixed(2)} GB in ${floor.toFixed(2)} s. The job takes ${times(seconds / floor)} that.`);
  }

  async tier2(): Promise<void> {
    await this.scaling(await this.setup.files.standard(), PRODUCTION_JOB, EUROPE.frames * EUROPE.columns * EUROPE.rows);
  }

  async frames(): Promise<void> {
    await this.scaling(await this.setup.files.manyFrames(), STANDARD_JOB, 40 * EUROPE.columns * EUROPE.rows);
  }

  async large(): Promise<void> {
    await this.scaling(await this.setup.files.largeGrid(), [...STANDARD_JOB, '--memory', '1024'], 1500 ** 2);
  }

  sample(): void {
    this.compare(this.run('--sample', []), 5, []);
  }

  years1(): void {
    timeLongRun(this.setup, 1);
  }

  years10(): void {
    timeLongRun(this.setup, 10);
  }

  years150(): void {
    timeLongRun(this.setup, 150);
  }

  async kernels(): Promise<void> {
    const input = await this.setup.files.standard();
    const milliseconds = ({ summary }: Timing): number => 1000 * summary!.profile.phases.kernels.seconds;
    for (const [name, variables] of Object.entries(KERNELS)) {
      const job = [...plainly(variables), ...START_OF_AFTERNOON];
      const fast = milliseconds(this.alone(this.run(input, job), 1, []));
      const cpu = milliseconds(this.alone({ words: ['run', input, ...job, '--backend', 'cpu'] }, 1));
      remark(
        `${name.padEnd(17)} ${fast.toFixed(0).padStart(5)}  float64 ${cpu.toFixed(0).padStart(6)}  ${times(cpu / fast)}`,
      );
    }
  }
}

export type Row = Exclude<keyof Bench, 'setup'>;

export const TITLES: Readonly<Record<Row, string>> = {
  standard: 'the standard job, from a classic file',
  netcdf4: 'the standard job, from NetCDF-4',
  cpu: 'the standard job and the day, against the release with --backend cpu',
  cores: 'the production day on one core and on two',
  startup: 'tier2 on the sample',
  sample: 'run --sample',
  day: 'a production day: tier2 on 25 hourly frames',
  host: "the main thread's work with a GPU",
  memory: 'the production day under three budgets',
  passes: 'the memory of a process that makes many passes',
  points: "ten places against the whole grid, on the day's frames",
  xarray: 'a whole variable through serve and xarray, against run',
  year: 'starting serve on 365 files of 24 frames, and opening it with xarray',
  peer: 'the standard job beside NCL',
  getvar: "NCL's further diagnostics on two frames, beside NCL",
  floor: "reading the standard job's bytes, and nothing else",
  tier2: "tier2 on the standard job's frames",
  frames: 'the standard job on 40 frames',
  large: 'the standard job on one frame of 1,500 x 1,500 x 56',
  years1: 'a year in three tiny files a day: whole, as a shard, with --from, and resumed',
  years10: 'the same for 10 years',
  years150: 'the same for 150 years, in 164,000 files',
  kernels: 'the time in each kernel for two frames, in ms',
};

/** The rows that read the production day's file. */
export const OF_THE_DAY: readonly Row[] = ['day', 'cpu', 'cores', 'host', 'memory', 'points'];

/** A run of many years on a tiny grid, so that the cost of its length stands alone. */
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { DAY, formatTime, HOUR, monthStart } from '../src/time/calendar.js';
import { writeClassic } from './classic-writer.js';
import { runOnce } from './measure.js';
import { printRun } from './report.js';

const FIRST_YEAR = 1951;
const JOB = ['--vars', 'tas,tasmax,pr,ts', '--freq', 'day,mon', '--backend', 'cpu', '--memory', '1024'];

type Formula = (hour: number, cell: number) => number;

const warmth: Formula = (hour, cell) => 283 + cell + 5 * Math.sin((hour * Math.PI) / 12) + 9 * Math.sin(hour / 1395);
const PLACE: Record<string, Formula> = { XLAT: (_, cell) => Math.floor(cell / 3), XLONG: (_, cell) => 10 + (cell % 3) };
const STREAMS: readonly { name: string; hours: number; fields: Record<string, Formula> }[] = [
  { name: 'wrfout', hours: 6, fields: { T2: warmth, TSK: warmth } },
  { name: 'wrfsfc', hours: 3, fields: { T2: warmth, RAINC: () => 0, RAINNC: (hour) => hour / 64 } },
  { name: 'wrfxtrm', hours: 24, fields: { T2MAX: (hour, cell) => warmth(hour, cell) + 6 } },
];

const newYear = (year: number): number => monthStart(12 * (FIRST_YEAR + year), 'standard');
const dateOf = (time: number): string => formatTime(time, 'standard').replace('T', '_');

function writeDay(folder: string, day: number): void {
  const start = dateOf(newYear(0));
  const attributes = {
    MAP_PROJ: 6,
    POLE_LAT: 90,
    DX: 111_177,
    DY: 111_177,
    START_DATE: start,
    SIMULATION_START_DATE: start,
  };
  for (const { name, hours, fields } of STREAMS) {
    const times = Array.from({ length: 24 / hours }, (_, n) => day + n * hours * HOUR);
    const variables = Object.entries({ ...PLACE, ...fields }).map(([field, value]) => ({
      name: field,
      dimensions: ['south_north', 'west_east'],
      record: (frame: number) => [
        Float32Array.from({ length: 6 }, (_, cell) => value((times[frame] - newYear(0)) / HOUR, cell)),
      ],
    }));
    const path = join(folder, `${name}_d01_${dateOf(day).replaceAll(':', '_')}`);
    writeClassic(path, {
      times: times.map(dateOf),
      dimensions: { south_north: 2, west_east: 3 },
      attributes,
      variables,
    });
  }
}

function inputOf(folder: string, years: number): string {
  const input = join(folder, `years_${years}`);
  if (existsSync(input)) return input;
  mkdirSync(`${input}.draft`, { recursive: true });
  for (let day = newYear(0); day <= newYear(years); day += DAY) writeDay(`${input}.draft`, day);
  renameSync(`${input}.draft`, input);
  return input;
}

/** The shard, --from and --redo are a year's work, and --resume has none. They should cost the same at any length, beyond listing the folder. */
export function timeLongRun({ folder, own: cli }: { folder: string; own: string }, years: number): void {
  const run = ['run', inputOf(folder, years), ...JOB];
  const middle = Math.floor(years / 2);
  const output = join(folder, 'years_output');
  const time = (label: string, words: readonly string[], lasting?: string): void =>
    printRun(label, { ...runOnce({ cli, words: [...run, ...words], output: lasting }, folder), summary: undefined });
  rmSync(output, { recursive: true, force: true });
  time('whole', ['--resume'], output);
  time('shard', ['--shard', `${middle + 1}/${years}`]);
  time('--from', ['--from', dateOf(newYear(middle)), '--to', dateOf(newYear(middle + 1))]);
  time('--redo', ['--resume', '--redo', dateOf(newYear(years - 1))], output);
  time('--resume', ['--resume'], output);
  rmSync(output, { recursive: true });
}

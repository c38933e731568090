/** The options of opening an input, and the opened input. */
import { checkDefinitions } from '../diagnostics/defined/definitions.js';
import type { Definitions } from '../diagnostics/defined/definition.js';
import { CordexError } from '../errors.js';
import { type Calendar, CALENDARS, parseTime } from '../time/calendar.js';
import type { FileScan } from '../wrf/files/scan.js';
import { openStore } from '../wrf/reading/open-store.js';
import type { FieldStore } from '../wrf/reading/store.js';
import type { Timeline, TimelineOptions } from '../wrf/files/timeline.js';

export const BACKENDS = ['auto', 'gpu', 'simd', 'cpu'] as const;

export interface OpenOptions {
  /** `auto` takes a hardware GPU, and otherwise `simd`. The others never fall back. Default: auto. */
  readonly backend?: (typeof BACKENDS)[number];
  /** Your own device, or in Node a part of an adapter's name. */
  readonly device?: GPUDevice | string;
  /** The memory that the process may take, in MiB. A run that needs more says so. Default: 1024, or 64 a thread if that is more. */
  readonly memory?: number;
  /** The most threads to keep busy, in Node. Default: the cores that the process is given. */
  readonly threads?: number;
  /** Your own variables, or in Node the path of a JSON file of them. */
  readonly define?: string | Definitions;
  /** Default: standard. */
  readonly calendar?: Calendar;
  /** WRF's `GRID_ID`, where the input holds several. */
  readonly domain?: number;
  /** The first and the last time to use, such as `2018-12-01` or `2018-12-01T06:00`. */
  readonly from?: string;
  readonly to?: string;
  /** The largest tile, in cells. Results do not depend on it. @internal */
  readonly tile?: { readonly columns: number; readonly rows: number };
}

export interface Source {
  readonly timeline: Timeline;
  readonly store: FieldStore;
  readonly definitions?: Definitions;
}

export function checkChoice<T>(what: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  throw new CordexError('usage', `The ${what} cannot be "${value}". It is one of: ${choices.join(', ')}.`);
}

export function checkWhole(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new CordexError('usage', `${what} must be a whole number from ${least} to ${most}, not ${value}.`);
}

export function checkTime(text: string, calendar: Calendar): number {
  const time = parseTime(text, calendar);
  if (time !== undefined) return time;
  throw new CordexError('usage', `"${text}" is not a time of the ${calendar} calendar, such as 2018-12-01T06:00.`);
}

export function timelineOptions({ calendar = 'standard', domain, from, to }: OpenOptions): TimelineOptions {
  checkChoice('calendar', calendar, CALENDARS);
  const [start, end] = [from, to].map((text) => (text === undefined ? undefined : checkTime(text, calendar)));
  if (start !== undefined && end !== undefined && start > end)
    throw new CordexError('usage', `The span from ${from} to ${to} ends before it starts.`);
  return { calendar, domain, from: start, to: end };
}

export function definitionsOf({ define = {} }: OpenOptions, files: { readJson(path: string): unknown }): Definitions {
  return typeof define === 'string'
    ? checkDefinitions(files.readJson(define), define)
    : checkDefinitions(define, 'define');
}

export async function openSource(timeline: Timeline): Promise<Source> {
  if (timeline.frames.length === 0) {
    const history = timeline.files.filter((file: FileScan) => file.role === 'history');
    const dated = history.some((file) => file.times.length > 0);
    throw new CordexError(
      'input',
      dated
        ? 'The input has no frame in the time span that was asked for.'
        : `${history[0]?.input.name ?? 'The input'} holds no frame of WRF history output (wrfout).`,
      { code: dated ? undefined : 'not-history' },
    );
  }
  return { timeline, store: await openStore(timeline) };
}

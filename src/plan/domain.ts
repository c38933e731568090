/** What one domain of a run will write: its streams, their intervals and their fields. */
import { LIMITS } from '../limits.js';
import { DAY, HOUR } from '../time/calendar.js';
import { type Edit, LAST_STREAM } from './iofields.js';
import { levelsOf } from './levels.js';
import type { Namelist } from './namelist.js';
import { domainCount, type Options, optionsOf, parentOf } from './options.js';
import { type Depth, fieldsUnder, isRegistered, type Registered } from './registry.js';

/** All that decides what a run writes. */
export interface Setup {
  readonly namelist: Namelist;
  /** The lines of each domain's iofields file, from the first domain on. */
  readonly edits: readonly (readonly Edit[])[];
}

export interface OutputStream {
  /** 0 is the wrfout. */
  readonly id: number;
  /** The pattern of its files' names. */
  readonly outname: string;
  /** Seconds between its frames. */
  readonly step: number;
  readonly fields: ReadonlyMap<string, Depth>;
}

export interface PlannedDomain {
  readonly id: number;
  readonly options: Options;
  /** Eta at the interfaces. */
  readonly eta: readonly number[];
  /** The levels of WRF's own interpolation, in Pa and in m. */
  readonly pressures: readonly number[];
  readonly heights: readonly number[];
  readonly moving: boolean;
  /** The nests that feed their results back into it. */
  readonly twoWayNests: readonly number[];
  /** The fields that WRF could write. */
  readonly held: ReadonlyMap<string, Registered>;
  /** Those that are open. */
  readonly streams: readonly OutputStream[];
}

export const STREAM_IDS: readonly number[] = Array.from({ length: LAST_STREAM + 1 }, (_, id) => id);

/** What a stream is called in the namelist's keys. */
export const streamKey = (id: number): string => (id === 0 ? 'history' : `auxhist${id}`);

/** The seconds between a stream's frames, or 0. The minutes have two keys, and `_m` goes first. */
export function intervalOf(namelist: Namelist, stream: number, domain: number): number {
  const part = (unit: string): number => namelist.number(`${streamKey(stream)}_interval${unit}`, domain) ?? 0;
  return Math.max(0, DAY * part('_d') + HOUR * part('_h') + 60 * (part('_m') || part('')) + part('_s'));
}

/** WRF's `io_form` of a stream. It is closed under 0. */
export const formOf = (namelist: Namelist, stream: number): number =>
  namelist.number(`io_form_${streamKey(stream)}`) ?? (stream === 0 ? 2 : 0);

export const outnameOf = (namelist: Namelist, stream: number): string =>
  namelist.string(`${streamKey(stream)}_outname`) ?? `${stream === 0 ? 'wrfout' : streamKey(stream)}_d<domain>_<date>`;

/** A field that the table lacks is taken to be there, with one plane. */
function fieldsOf(stream: number, held: PlannedDomain['held'], edits: readonly Edit[]): Map<string, Depth> {
  const fields = new Map<string, Depth>();
  for (const { name, depth, streams } of held.values()) if (streams.includes(stream)) fields.set(name, depth);
  for (const edit of edits.filter((own) => own.stream === stream)) {
    for (const name of edit.fields) {
      if (!edit.adds) fields.delete(name);
      else if (held.has(name) || !isRegistered(name)) fields.set(name, held.get(name)?.depth ?? 1);
    }
  }
  return fields;
}

function checkSizes(namelist: Namelist, options: Options): void {
  const limits = { e_we: LIMITS.side, e_sn: LIMITS.side, e_vert: LIMITS.levels };
  for (const [key, most] of Object.entries(limits)) {
    const size = options[key];
    if (!Number.isInteger(size) || size < 3 || size > most) namelist.fail(key, `must be from 3 to ${most}`);
  }
  for (const key of ['parent_grid_ratio', 'parent_time_step_ratio', 'dx', 'dy', 'p_top_requested', 'dzbot', 'max_dz']) {
    if (!(options[key] > 0 && options[key] < Infinity)) namelist.fail(key, 'must be above 0');
  }
}

function moves(namelist: Namelist, id: number): boolean {
  const moved = namelist.numbers('move_id').slice(0, Math.max(namelist.number('num_moves') ?? 0, 0));
  return moved.includes(id);
}

export function domainOf({ namelist, edits }: Setup, id: number): PlannedDomain {
  const options = optionsOf(namelist, id);
  checkSizes(namelist, options);
  const held = fieldsUnder((key) => options[key]);
  const open = STREAM_IDS.filter((stream) => formOf(namelist, stream) > 0 && intervalOf(namelist, stream, id) > 0);
  const later = Array.from({ length: domainCount(namelist) - id }, (_, n) => id + n + 1);
  return {
    id,
    options,
    eta: levelsOf(namelist, options),
    pressures: namelist.numbers('press_levels').slice(0, options.num_press_levels),
    heights: namelist.numbers('z_levels').slice(0, options.num_z_levels),
    moving: moves(namelist, id),
    twoWayNests: options.feedback === 1 ? later.filter((nest) => parentOf(namelist, nest) === id) : [],
    held,
    streams: open.map((stream) => ({
      id: stream,
      outname: outnameOf(namelist, stream),
      step: intervalOf(namelist, stream, id),
      fields: fieldsOf(stream, held, edits[id - 1]),
    })),
  };
}

const ON_INTERFACES = ['W', 'PH', 'PHB', 'TKE_PBL', 'EL_PBL'];

/** The planes of the grid that a field takes in each frame. */
export function planesOf(name: string, depth: Depth, { options, pressures, heights }: PlannedDomain): number {
  if (typeof depth === 'number') return depth;
  return {
    line: 0,
    air: options.e_vert - Number(!ON_INTERFACES.includes(name)),
    soil: options.num_soil_layers,
    pressure: pressures.length,
    height: heights.length,
    category: options.num_land_cat,
  }[depth];
}

/** Tells stored values that are no data: placeholders, and what is physically impossible. */
import { numberAttribute, textAttribute, type WordFormat } from '../../netcdf/dataset.js';
import { extentOf } from '../../netcdf/simd/extent.js';
import { isFixed } from './fields-of-run.js';
import type { FieldName } from './fields.js';
import type { Inventory } from './inventory.js';
import { fillingOf, isLostAtRestart } from './schemes.js';
import { type Frame, isColdStart, opensSegment, type Part } from '../files/timeline.js';

/** Something that a check of the data found. `text` goes into the files and the summary. */
export interface Doubt {
  readonly text: string;
  /** How many values it touched. */
  readonly values: number;
  /** True for what every run has, such as the placeholders of its cold start. That is no warning. */
  readonly expected?: boolean;
}

/** WRF interpolates to its own levels, and CDXWRF makes its instants, only from the first step on. */
const MADE_BY_A_STEP = /^(T|GHT|Q|U|V|W)_[PZ]L$|^(HURS|HUSS|UAS|VAS)$/;

/** An idealised run starts without a 10 m wind, and zero is no value that could give that away. */
const startsCalm = (field: FieldName, { attributes }: Inventory): boolean =>
  (field === 'U10' || field === 'V10') &&
  ((numberAttribute(attributes, 'IDEAL_CASE') ?? 0) > 0 ||
    textAttribute(attributes, 'SIMULATION_INITIALIZATION_TYPE') === 'IDEALIZED DATA');

export type Placeholder = Omit<Doubt, 'values'>;

export function placeholderCause(
  frame: Frame,
  part: Part | undefined,
  field: FieldName,
  run: Inventory,
): Placeholder | undefined {
  const blowUp = run.facts.blowUps?.find(({ from, to }) => frame.time >= from && frame.time <= to);
  if (blowUp && !isFixed(field)) return { text: blowUp.text };
  const needsAStep = MADE_BY_A_STEP.test(field);
  if (isColdStart(frame) && (needsAStep || run.record(field).physics || startsCalm(field, run)))
    return {
      text: 'the first frame of a cold start, where the physics has not run, counts as missing',
      expected: true,
    };
  if (!part || part.file.role === 'static') return undefined;
  if (opensSegment(part) && (needsAStep || isLostAtRestart(field, run.attributes)))
    return { text: 'the first frame after a restart, which holds a placeholder, counts as missing', expected: true };
  if (run.isConstant(field) || run.filling(field).is === 'false') return undefined;
  // A restart may change the physics.
  const own = fillingOf(field, part.file.attributes);
  return own.is === 'false' ? { text: `in some files ${own.reason}` } : undefined;
}

/** Bounds that no weather on Earth reaches, of the surface fields that many variables share. */
// prettier-ignore
const BOUNDS: Partial<Record<FieldName, readonly [number, number]>> = {
  T2: [150, 350], TSK: [150, 400], T2MAX: [150, 350], T2MIN: [150, 350], PSFC: [20_000, 120_000], Q2: [-0.01, 0.2],
  U10: [-200, 200], V10: [-200, 200], SPDUV10MAX: [0, 200],
};

/** Fields that are positive once the physics has run, whatever the scheme. */
const NEVER_ZERO: readonly FieldName[] = [
  'CH',
  'CD',
  'ZNT',
  'QSFC',
  'GLW',
  'OLR',
  'LWDNB',
  'LWUPB',
  'LWUPT',
  'PBLH',
  'UST',
];

/** The real preprocessor sets these, but an idealised run starts with zeros. */
const SET_FROM_DATA: readonly FieldName[] = ['T2', 'Q2', 'PSFC'];
const LEAST_POSITIVE = 1e-30;

export interface Screen {
  readonly bounds: readonly [number, number];
  /** What lies outside them is the placeholder of a start, and no fault. */
  readonly opens: boolean;
}

/** The values that a field can hold at a frame, or undefined if any will do. */
export function boundsAt(part: Part | undefined, field: FieldName): Screen | undefined {
  const bounds = BOUNDS[field];
  const isCold = part?.file.start === part?.file.simulation;
  if (part && opensSegment(part) && (NEVER_ZERO.includes(field) || (isCold && SET_FROM_DATA.includes(field)))) {
    const [low, high] = bounds ?? [0, 1e30];
    return { bounds: [Math.max(low, LEAST_POSITIVE), high], opens: true };
  }
  return bounds && { bounds, opens: false };
}

function doubtsOf(field: string, { bounds: [low, high], opens }: Screen, outside: number, absent: number): Doubt[] {
  const impossible = opens
    ? `${field} is not yet set in the first frame after a start, where it counts as missing`
    : `${field} lies outside what is physical (${low} to ${high}) in places, and counts as missing there`;
  return [
    { text: impossible, values: outside, expected: opens },
    { text: `${field} is missing in parts of the input`, values: absent, expected: true },
  ].filter(({ values }) => values > 0);
}

/** Sets what lies outside the bounds to NaN. `words` are float32 as the file has them. */
export function screenWords(field: string, screen: Screen, words: Float32Array, format: WordFormat): Doubt[] {
  const [low, high] = screen.bounds;
  const { least, largest, hasNaN } = extentOf(words, format.bigEndian);
  if (least >= low && largest <= high && !hasNaN) return [];
  const view = new DataView(words.buffer, words.byteOffset, words.byteLength);
  const littleEndian = !format.bigEndian;
  let outside = 0;
  let absent = 0;
  for (let at = 0, end = words.byteLength; at < end; at += 4) {
    const value = view.getFloat32(at, littleEndian);
    if (value >= low && value <= high) continue;
    if (Math.abs(value) < 1e19 && value !== format.fill) outside++;
    else absent++;
    view.setFloat32(at, NaN, littleEndian);
  }
  return doubtsOf(field, screen, outside, absent);
}

/** Sets what lies outside the bounds to NaN, and counts it apart from what was missing before. */
export function blankOutside(
  values: Float32Array | Float64Array,
  [low, high]: readonly number[],
): { outside: number; absent: number } {
  let outside = 0;
  let absent = 0;
  for (let n = 0; n < values.length; n++) {
    if (values[n] >= low && values[n] <= high) continue;
    if (Number.isNaN(values[n])) absent++;
    else outside++;
    values[n] = NaN;
  }
  return { outside, absent };
}

export function screenValues(field: string, screen: Screen, values: Float64Array): Doubt[] {
  const { outside, absent } = blankOutside(values, screen.bounds);
  return doubtsOf(field, screen, outside, absent);
}

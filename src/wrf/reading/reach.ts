/** How far the model's levels reach. It is told from one frame, with room for the weather of the others. */
import { addTimes, spanOf } from '../../arrays.js';
import { allFinished } from '../../errors.js';
import { GRAVITY, REFERENCE_PRESSURE } from '../../physics/constants.js';
import type { FieldName } from '../fields/fields.js';
import type { Reach } from '../fields/inventory.js';
import type { FieldStore } from './store.js';

/** The highest sea-level pressure on record is 1,084 hPa, and cold air has a scale height of no more than this. */
const HIGHEST_PRESSURE = 108_500;
const SCALE_HEIGHT = 8800;
/** No ground has a lower pressure than this. */
const LEAST_PRESSURE = 30_000;
/** The share by which the weather may move a level. */
const LEEWAY = 0.1;

const finiteOr = (value: number, otherwise: number): number => (Number.isFinite(value) ? value : otherwise);

/** A level of a field that WRF keeps as a base state and a perturbation. */
async function levelOf(
  store: FieldStore,
  parts: readonly FieldName[],
  level: number,
): Promise<Float64Array | undefined> {
  const frame = store.firstWith(...parts);
  if (!frame) return undefined;
  const [perturbation, base] = await allFinished(parts.map((part) => store.plane(frame, part, level)));
  return addTimes(base, 1, perturbation);
}

/** The pressure of the highest level where it is lowest, or a little less. */
async function topPressure(store: FieldStore): Promise<number> {
  const lidded = store.firstWith('P_TOP');
  const lid = lidded ? finiteOr((await store.values(lidded, 'P_TOP'))[0], 0) : 0;
  const frame = store.firstWith('P_TOP', 'ZNU');
  const eta = frame ? finiteOr((await store.values(frame, 'ZNU')).at(-1) ?? NaN, 0) : 0;
  const flat = frame && store.has('C1H') && (await store.values(frame, 'C1H')).at(-1) === 0;
  if (flat) return lid + eta * (REFERENCE_PRESSURE - lid);
  // A level that follows the terrain reaches lower pressures over mountains, and moves with the air's mass under the lid.
  const pressure = await levelOf(store, ['P', 'PB'], -1);
  const lowest = pressure ? spanOf(pressure)[0] : NaN;
  const moved = Math.max(lid + (1 - LEEWAY) * (lowest - lid), (1 - LEEWAY / 2) * lowest);
  // Whatever the levels, the highest one lies below the lid.
  return finiteOr(moved, lid && lid + Math.max(eta * (LEAST_PRESSURE - lid), 1));
}

async function groundPressure(store: FieldStore): Promise<number> {
  if (store.timeline.moving) return Infinity;
  const frame = store.firstWith('HGT');
  const ground = frame ? await store.values(frame, 'HGT') : await levelOf(store, ['PH', 'PHB'], 0);
  if (!ground) return Infinity;
  const lowest = spanOf(ground)[0] / (frame ? 1 : GRAVITY);
  return finiteOr(HIGHEST_PRESSURE * Math.exp(-lowest / SCALE_HEIGHT), Infinity);
}

async function heights(store: FieldStore): Promise<Pick<Reach, 'topHeight' | 'lowestHeight'>> {
  const levels = store.levels > 0 ? [0, 1, -2, -1] : [];
  const [ground, first, last, top] = await allFinished(levels.map((level) => levelOf(store, ['PH', 'PHB'], level)));
  if (!ground || !first || !last || !top) return { topHeight: Infinity, lowestHeight: 0 };
  const [thinnest] = spanOf(addTimes(first, -1, ground));
  // A level lies halfway between two interfaces.
  const [, twiceHighest] = spanOf(addTimes(addTimes(top, 1, last), -2, ground));
  return {
    topHeight: finiteOr(((1 + LEEWAY / 2) * twiceHighest) / (2 * GRAVITY), Infinity),
    lowestHeight: finiteOr(((1 - 2 * LEEWAY) * thinnest) / (2 * GRAVITY), 0),
  };
}

export async function findReach(store: FieldStore): Promise<Reach> {
  return {
    topPressure: await topPressure(store),
    groundPressure: await groundPressure(store),
    ...(await heights(store)),
  };
}

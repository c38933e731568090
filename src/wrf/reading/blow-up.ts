/** Finds where the model went to NaN. WRF may then run on to its end, with totals that stand still as if it were dry. */
import { CordexError } from '../../errors.js';
import { groupBy } from '../../group.js';
import { formatTime } from '../../time/calendar.js';
import type { FieldName } from '../fields/fields.js';
import type { BlowUp } from '../fields/inventory.js';
import type { Frame } from '../files/timeline.js';
import { cropPlane } from '../grid.js';
import type { FieldStore } from './store.js';

/** The model's state, and what follows from it at each step. The cheapest to read come first. */
const WITNESSES: readonly FieldName[] = ['MU', 'PSFC', 'T2', 'U10', 'Q2', 'P', 'T', 'THM', 'QVAPOR'];
/** The boundary conditions keep this many cells at each side sound. */
const RIM = 5;

/** True if all but the rim is NaN. A file that was masked to a region has values somewhere. */
async function isVoid(store: FieldStore, frame: Frame, field: FieldName): Promise<boolean> {
  const { columns, rows } = store.grid;
  const rim = Math.min(RIM, columns >> 2, rows >> 2);
  const inner = { column: rim, row: rim, columns: columns - 2 * rim, rows: rows - 2 * rim };
  if (store.record(field).axes !== 'yx')
    return cropPlane(await store.plane(frame, field, 0), columns, inner).every(Number.isNaN);
  const middle = await store.window(frame, field, { ...inner, row: rows >> 1, rows: 1 });
  return middle.every(Number.isNaN) && (await store.window(frame, field, inner)).every(Number.isNaN);
}

function witnessesAt(store: FieldStore, frame: Frame): FieldName[] {
  const isThere = (field: FieldName): boolean =>
    store.supplyAt(frame, field).kind === 'stored' && !store.placeholder(frame, field);
  return WITNESSES.filter(isThere).slice(0, 2);
}

async function hasBlownUp(store: FieldStore, frame: Frame): Promise<boolean> {
  const witnesses = witnessesAt(store, frame);
  for (const field of witnesses) if (!(await isVoid(store, frame, field))) return false;
  return witnesses.length > 0;
}

/** A simulation never recovers, so its last frame tells whether it blew up, and halving tells when. */
async function blowUpOf(store: FieldStore, frames: readonly Frame[]): Promise<BlowUp[]> {
  const witnessed = (from: number, to: number): number => {
    let index = to;
    while (index > from && witnessesAt(store, frames[index]).length === 0) index--;
    return index;
  };
  let sound = -1;
  let blown = witnessed(0, frames.length - 1);
  if (!(await hasBlownUp(store, frames[blown]))) return [];
  for (let open = blown; open - sound > 1;) {
    const middle = (sound + open) >> 1;
    const index = witnessed(sound, middle);
    if (index > sound && (await hasBlownUp(store, frames[index]))) blown = open = index;
    else sound = middle;
  }
  const from = frames[blown].time;
  const text = `the model's state is NaN from ${formatTime(from, store.timeline.calendar)} on, as after WRF has blown up, so all values count as missing there`;
  return [{ from, to: frames.at(-1)!.time, text }];
}

export async function findBlowUps(store: FieldStore): Promise<BlowUp[]> {
  // A frame that only an auxiliary stream holds is of the simulation before it.
  let simulation: number | undefined;
  const runs = groupBy(store.timeline.frames, (frame) => (simulation = frame.simulation ?? simulation));
  const found: BlowUp[] = [];
  try {
    for (const frames of runs.values()) found.push(...(await blowUpOf(store, frames)));
  } catch (error) {
    // A damaged file is the concern of the variables that need it, and they name it.
    if (!(error instanceof CordexError)) throw error;
  }
  return found;
}

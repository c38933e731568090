/** Finds the records of a file that WRF wrote before any physics had run, where the file's attributes do not say so. */
import { type Dataset, readValues } from '../../netcdf/dataset.js';

/** Fields that are not zero along a whole row once the physics has run, and that a restart keeps. */
const WITNESSES = ['GLW', 'LWDNB', 'OLR', 'LWUPB', 'RLDS', 'PBLH', 'HFX', 'LH', 'QFX'];

async function isBlank(dataset: Dataset, record: number): Promise<boolean> {
  const name = WITNESSES.find((field) => dataset.names.has(field));
  const variable = name === undefined ? undefined : await dataset.variable(name);
  if (variable?.shape.length !== 3 || variable.type === 'text' || variable.shape.includes(0)) return false;
  const [, rows, columns] = variable.shape;
  const row = await readValues(dataset, variable, { start: [record, rows >> 1, 0], count: [1, 1, columns] });
  return row.every((value) => value === 0);
}

/** WRF's count of steps or of minutes since the cold start, at each record of a file of several. */
export async function readClock(dataset: Dataset, records: number): Promise<Float64Array | undefined> {
  const clock = records > 1 ? ((await dataset.variable('ITIMESTEP')) ?? (await dataset.variable('XTIME'))) : undefined;
  if (clock?.shape.length !== 1 || clock.type === 'text' || clock.shape[0] < records) return undefined;
  return readValues(dataset, clock, { start: [0], count: [records] });
}

/** A nest that starts after its parent has the parent's `SIMULATION_START_DATE`, and an auxiliary stream has none. */
export async function coldStartsOf(
  dataset: Dataset,
  times: readonly number[],
  clock: Float64Array | undefined,
  start: number | undefined,
  simulation: number | undefined,
): Promise<number[]> {
  // In files that were joined across a cold start, WRF's own clock goes back to zero there.
  const records = clock ? [...clock.keys()].filter((record) => clock[record] === 0 && clock[record - 1] > 0) : [];
  const opening = start === undefined || start === simulation ? -1 : times.indexOf(start);
  if (opening >= 0 && (await isBlank(dataset, opening))) records.push(opening);
  return records.map((record) => times[record]);
}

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

/** In files that were joined across a cold start, WRF's own clock goes back to zero there. */
async function clockResets(dataset: Dataset, count: number): Promise<number[]> {
  const clock = (await dataset.variable('ITIMESTEP')) ?? (await dataset.variable('XTIME'));
  if (clock?.shape.length !== 1 || clock.type === 'text') return [];
  const values = await readValues(dataset, clock, { start: [0], count: [count] });
  return [...values.keys()].filter((record) => values[record] === 0 && values[record - 1] > 0);
}

/** A nest that starts after its parent has the parent's `SIMULATION_START_DATE`, and an auxiliary stream has none. */
export async function coldStartsOf(
  dataset: Dataset,
  times: readonly number[],
  start: number | undefined,
  simulation: number | undefined,
): Promise<number[]> {
  const records = times.length > 1 ? await clockResets(dataset, times.length) : [];
  const opening = start === undefined || start === simulation ? -1 : times.indexOf(start);
  if (opening >= 0 && (await isBlank(dataset, opening))) records.push(opening);
  return records.map((record) => times[record]);
}

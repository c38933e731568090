import { expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { describeWith, RIDGE, SAMPLE } from '../support/needs.js';

async function collect(fields) {
  const all = [];
  for await (const { name, frequency, start, end, values } of fields) all.push({ name, frequency, start, end, values });
  return all.sort((a, b) => `${a.name} ${a.frequency}`.localeCompare(`${b.name} ${b.frequency}`));
}

async function expectPartOfWholePass(input, names, frequencies, frame, count) {
  const run = await openRun(input, { backend: 'cpu' });
  const time = run.times[frame];
  const holds = ({ start, end }) => start === time || (start < time && time < end);
  const part = await collect(run.periods(names, { frequencies, frame }));
  expect(part).toEqual((await collect(run.periods(names, { frequencies }))).filter(holds));
  expect(part).toHaveLength(count);
}

test('periods() at a frame gives those of the whole pass that hold the frame', () =>
  expectPartOfWholePass(SAMPLE, ['tas', 'pr'], ['native', '6hr', 'day'], 4, 6));

test('a frame outside the run is refused', async () => {
  const run = await openRun(SAMPLE, { backend: 'cpu' });
  await expect(collect(run.periods(['tas'], { frame: 9 }))).rejects.toThrow('from 0 to 8');
});

describeWith(['shared'], 'on the second day of a run', () => {
  test('extremes and moving windows equal those of the whole pass', () =>
    expectPartOfWholePass(RIDGE, ['tasmax', 'prhmax', 'maxpraccmov6h'], ['day'], 30, 3));
});

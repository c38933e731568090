/** The errors that are expected of samples, against those of WRF's own runs. */
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { errorFactor, sampleErrorOf } from '../../src/diagnostics/framework/sample-error.js';
import { describeWith, shared } from '../support/needs.js';
import { openFile, readVariable } from '../support/netcdf.js';
import { periodsOf, timesFrom } from '../support/series.js';

const DAY = 86_400;
const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** The last day of a stream, as the planes of a field at each frame. A time that two files have is taken once. */
async function lastDay(run, stream, hours, field) {
  const names = readdirSync(shared('data', run)).filter((name) => name.startsWith(stream));
  const planes = new Map();
  for (const name of names.toSorted()) {
    const path = shared('data', run, name);
    const dataset = await openFile(path);
    const times = await dataset.readText(await dataset.variable('Times'));
    const values = await readVariable(path, field);
    const counts = dataset.names.has(`I_${field}`) && (await readVariable(path, `I_${field}`));
    for (const [n, time] of times.entries()) {
      const emptied = counts && counts.record(n);
      const plane = Array.from(
        values.record(n),
        (value, cell) => value + (emptied ? values.globals.BUCKET_J * emptied[cell] : 0),
      );
      if (!planes.has(time)) planes.set(time, plane);
    }
  }
  return [...planes.values()].slice(-24 / hours - 1);
}

/** The true error of the daily mean from samples `hours` apart, over the expected one. */
async function ratioOf([run, stream, own], [total, sample], hours) {
  const totals = await lastDay(run, stream, own, total);
  const frames = (await lastDay(run, stream, own, sample)).filter((_, n) => (n * own) % hours === 0);
  // A cold start has no flux yet, and the same hour of the next day stands in.
  if (frames[0].every((value) => value === 0)) frames[0] = frames.at(-1);
  const model = sampleErrorOf(total);
  const intervals = frames.slice(1).map((last, k) => [frames[k], last]);
  const meanOf = (value) => (_, n) => intervals.reduce((sum, [a, b]) => sum + value(a[n], b[n]), 0) / intervals.length;
  const sampled = totals[0].map(meanOf((a, b) => (a + b) / 2));
  const expected = totals[0].map(meanOf((a, b) => model.hourly(Math.max(Math.abs(a), Math.abs(b)))));
  const errors = sampled.map((mean, n) => mean - (totals.at(-1)[n] - totals[0][n]) / DAY);
  return rms(errors) / (rms(expected) * errorFactor(model, 3600 * hours, DAY));
}

const HOURLY = [
  ['ridge', 'wrfout', 1],
  ['production', 'wrf1hr', 1],
];
const ALL = [HOURLY[0], ...['europe', 'production', 'thaw'].map((run) => [run, 'wrfout', 6])];
const HEAT = [
  ['ACLHF', 'LH'],
  ['ACHFX', 'HFX'],
];
const KINDS = {
  heat: HEAT,
  shortwave: [
    ['ACSWDNB', 'SWDNB'],
    ['ACSWUPT', 'SWUPT'],
  ],
  longwave: [
    ['ACLWDNB', 'LWDNB'],
    ['ACLWUPT', 'LWUPT'],
  ],
  emission: [['ACLWUPB', 'LWUPB']],
};

describeWith(['shared'], 'the expected error of samples', () => {
  test.each([
    ...[1, 3].map((hours) => ['heat', hours, HOURLY]),
    ...Object.keys(KINDS).flatMap((kind) => [6, 12].map((hours) => [kind, hours, ALL])),
  ])('of %s, every %i h, is that of the runs on average, and of each within its spread', async (kind, hours, runs) => {
    const ratios = [];
    for (const run of runs) for (const fields of KINDS[kind]) ratios.push(await ratioOf(run, fields, hours));
    expect(Math.abs(Math.log(geometricMean(ratios)))).toBeLessThan(Math.log(1.6));
    // The polar run's sun is so low that its shortwave errors are a third of the others'.
    expect(Math.max(...ratios.map((ratio) => Math.abs(Math.log(ratio))))).toBeLessThan(Math.log(3.6));
  });

  // Steps of 20 to 150 s, and frames every 1 to 6 hours.
  const REPLAYS = [
    [1, 60],
    [1, 20],
    [3, 60],
    [6, 150],
  ];

  test.each(HOURLY.flatMap((run) => ['hfls', 'hfss'].map((name, n) => [run[0], name, run, HEAT[n]])))(
    'on replays of 1 to 150 years of the %s run, daily %s is within 1.5 times the better source',
    async (_, name, run, [total, sample]) => {
      const truth = await lastDay(...run, total);
      const samples = await lastDay(...run, sample);
      const mean = truth[24].map((end, n) => (end - truth[0][n]) / DAY);
      const errorOf = (estimate) => rms(mean.map((value, n) => estimate(n) - value));
      for (const [hours, seconds] of REPLAYS) {
        const times = timesFrom('2000-01-01', 24 / hours + 1, hours);
        const thinned = (planes) => ({
          shape: [times.length, 2, mean.length / 2],
          values: Float32Array.from(times.flatMap(({ hour }) => [...planes[hour]])),
        });
        const sampled = (n) =>
          times.slice(1).reduce((sum, { hour }) => sum + samples[hour][n] + samples[hour - hours][n], 0) / (48 / hours);
        for (const years of [1, 2, 4, 6, 10, 20, 40, 80, 150]) {
          // Each cell has gathered its own flux, so the totals are of many sizes.
          const totals = [Float32Array.from(mean, (value) => (value / 2) * years * 365 * DAY)];
          for (let hour = 0; hour < 24; hour++) {
            const next = totals[hour].slice();
            for (let step = 0; step < 3600 / seconds; step++)
              next.forEach(
                (__, n) => (next[n] += Math.fround(((truth[hour + 1][n] - truth[hour][n]) * seconds) / 3600)),
              );
            totals.push(next);
          }
          const input = {
            times: times.map(({ text }) => text),
            attributes: { DT: seconds, SIMULATION_START_DATE: '1850-01-01_00:00:00' },
            variables: { [sample]: thinned(samples), [total]: thinned(totals) },
          };
          const [{ values }] = (await periodsOf(input, [name], ['day']))[`${name}_day`];
          const better = Math.min(
            errorOf(sampled),
            errorOf((n) => (totals[24][n] - totals[0][n]) / DAY),
          );
          expect(errorOf((n) => values[n]) / better, `${years} years, ${hours} h, ${seconds} s`).toBeLessThan(1.5);
        }
      }
    },
  );
});

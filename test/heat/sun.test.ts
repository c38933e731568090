/** The sun that goes with each kind of flux. */
import { describe, expect, test } from 'vitest';
import { daylight, sunAt } from '../../src/physics/sun.js';
import { BACKENDS, withRun } from '../support/columns.js';
import { describeWith, RIDGE_FILES, SAMPLE, shared } from '../support/needs.js';
import { loadFrames } from '../support/netcdf.js';
import { largestGap } from '../support/series.js';
import { SIGMA, surfaceOf } from './support.js';

const DEGREE = Math.PI / 180;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const rms = (a, b) => Math.sqrt(mean(a.map((value, n) => (value - b[n]) ** 2)));

function without(input, ...names) {
  const kept = (record) => Object.fromEntries(Object.entries(record).filter(([name]) => !names.includes(name)));
  return { ...input, variables: kept(input.variables), attributes: kept(input.attributes) };
}

/** Of the frames after the first, one after another. */
const radiantOf = (input, settings, backend = 'cpu') =>
  withRun(input, backend, async (run) => {
    const frames = [];
    for (let n = 1; n < run.times.length; n++)
      frames.push(...(await run.compute(['tmrt'], n, { settings })).tmrt.values);
    return frames;
  });

test('the solstices, the equation of time and the perihelion are where the almanac has them', () => {
  expect(sunAt(171.5, 0).declination / DEGREE).toBeCloseTo(23.44, 0);
  expect(sunAt(354.5, 0).declination / DEGREE).toBeCloseTo(-23.44, 0);
  // The sun is 16.4 minutes early on 3 November.
  expect((4 * sunAt(306.5, 43_200).hourAngle) / DEGREE).toBeCloseTo(16.4, 0);
  expect(sunAt(2, 0).irradiance / sunAt(185, 0).irradiance).toBeCloseTo((1.0167 / 0.9833) ** 2, 2);
});

test.each([0, 48, -66, 80, 90, -90])('the mean daylight at %d degrees north is that of many instants', (latitude) => {
  for (const hours of [1, 6, 24, 60]) {
    for (const longitude of [-170, -88, 0, 95, 200]) {
      const sun = sunAt(150, 43_200);
      const offsets = Array.from({ length: 4000 }, (_, n) => 15 * hours * ((n + 0.5) / 4000 - 0.5));
      const instants = offsets.map((offset) => daylight(sun, 0, latitude, longitude + offset));
      const { cosine, share } = daylight(sun, 3600 * hours, latitude, longitude);
      expect(share).toBeCloseTo(mean(instants.map((light) => light.share)), 2);
      expect(cosine * share).toBeCloseTo(mean(instants.map((light) => light.cosine)), 5);
    }
  }
});

describe.each(BACKENDS)('on the %s', (backend) => {
  test('over a sunset, the means of an interval give the beam of its daylight', async () => {
    // On the equator at the equinox, from 15:00 to 21:00 of the sun's time. The sky is so clear that the direct share is 0.9.
    const cosine = (1 - Math.SQRT1_2) / (Math.PI / 4);
    const sunshine = 0.85 * 1378 * cosine * 0.5;
    const rise = (flux) => ({ shape: [2, 1, 1], values: Float32Array.of(0, flux * 21_600) });
    const input = {
      times: ['2001-03-22_15:00:00', '2001-03-22_21:00:00'],
      attributes: { SIMULATION_START_DATE: '2001-03-22_00:00:00' },
      variables: {
        XLAT: { shape: [1, 1], values: Float32Array.of(0) },
        XLONG: { shape: [1, 1], values: Float32Array.of(2) },
        ACSWDNB: rise(sunshine),
        ACSWUPB: rise(0.2 * sunshine),
        ACLWDNB: rise(350),
        ACLWUPB: rise(450),
      },
    };
    const elevation = Math.asin(cosine) / DEGREE;
    const projected = 0.308 * Math.cos(DEGREE * elevation * (0.998 - elevation ** 2 / 50_000));
    const absorbed = (0.7 / 0.97) * sunshine * ((0.1 + 0.2) / 2 + (0.9 * projected) / cosine);
    const [found] = await radiantOf(input, {}, backend);
    expect(Math.abs(found - ((400 + absorbed) / SIGMA) ** 0.25)).toBeLessThan(0.1);
  });
});

describe('the file says which sun it took', () => {
  const inspect = (point, attributes, settings) =>
    withRun(
      surfaceOf([point], attributes),
      'cpu',
      (run) => run.inspect({ variables: ['tmrt'], settings }).variables[0],
    );
  const PLACED = { XLAT: 10, XLONG: 20, COSZEN: undefined };

  test.each([
    [{}, { RADT: 30 }, "that step's COSZEN"],
    [{ ...PLACED, COSZEN: 0 }, { RADT: 30, SWINT_OPT: 1 }, 'swint_opt 1'],
    [PLACED, { RADT: 30 }, 'from RADT'],
    [PLACED, {}, 'neither COSZEN nor RADT'],
    [{}, {}, 'as the input lacks SWDDIR'],
    [{ COSZEN: undefined }, {}, 'XLAT'],
  ])('%o with %o', async (point, attributes, words) => {
    expect(JSON.stringify(await inspect(point, attributes))).toContain(words);
  });

  test('and what WRF must write for the means of an interval', async () => {
    expect(JSON.stringify(await inspect({}, {}, { radiant_fluxes: 'interval' }))).toContain('ACSWUPB');
  });
});

test('the accumulators serve where the fluxes of the frame are absent', async () => {
  const input = await loadFrames(SAMPLE, [4, 5]);
  const asked = await radiantOf(input, { radiant_fluxes: 'interval' });
  expect(asked.every(Number.isFinite)).toBe(true);
  expect(await radiantOf(without(input, 'SWDOWN'))).toEqual(asked);
  expect(await radiantOf(input)).not.toEqual(asked);
});

describeWith(['shared'], "against WRF's own sun", () => {
  const HOURS = Array.from({ length: 24 }, (_, n) => n + 1);
  let ridge;
  const loadRidge = () => (ridge ??= loadFrames(RIDGE_FILES[0], HOURS));

  test('the sun from RADT gives what COSZEN gives, and the sun of the frame does not', async ({ annotate }) => {
    const input = await loadRidge();
    const own = await radiantOf(input);
    const fromStep = largestGap(await radiantOf(without(input, 'COSZEN')), own);
    const fromFrame = largestGap(await radiantOf(without(input, 'COSZEN', 'RADT', 'DT')), own);
    await annotate(`largest differences of tmrt: ${fromStep} K from RADT, ${fromFrame} K from the frame`);
    expect(fromStep).toBeLessThan(0.02);
    expect(fromFrame).toBeGreaterThan(0.5);
  });

  test("the mean irradiance of an hour is WRF's at the top of the atmosphere", async () => {
    const { ACSWDNT, I_ACSWDNT, XLAT, XLONG } = (await loadRidge()).variables;
    const total = (hour) => ACSWDNT.values[572 * (hour - 1)] + (I_ACSWDNT?.values[572 * (hour - 1)] ?? 0) * bucket;
    const bucket = (await loadRidge()).attributes.BUCKET_J;
    for (const hour of HOURS.slice(1)) {
      const sun = sunAt(333 + (hour - 0.5) / 24, 3600 * (hour - 0.5));
      const { cosine, share } = daylight(sun, 3600, XLAT.values[0], XLONG.values[0]);
      // WRF's solar constant is 1370 W m-2, and it holds the sun for 12 minutes at a time.
      const ours = (1370 / 1367) * sun.irradiance * share * cosine;
      expect(Math.abs((total(hour) - total(hour - 1)) / 3600 - ours)).toBeLessThan(2);
    }
  });

  test('the estimated beam and the means of an hour stay near the fluxes of the frames', async ({ annotate }) => {
    const input = await loadRidge();
    const own = await radiantOf(input);
    const estimated = await radiantOf(without(input, 'SWDDIR', 'SWDDNI'));
    const ofEnds = estimated.slice(572).map((value, n) => (value + estimated[n]) / 2);
    const means = (await radiantOf(input, { radiant_fluxes: 'interval' })).slice(572);
    await annotate(`RMS of tmrt: ${rms(estimated, own)} K without SWDDIR, ${rms(means, ofEnds)} K for the means`);
    // The figures of docs/reference/heat-stress.md.
    expect(rms(estimated, own)).toBeCloseTo(2.9, 1);
    expect(mean(estimated) - mean(own)).toBeCloseTo(-0.6, 1);
    expect(rms(means, ofEnds)).toBeCloseTo(1, 1);
  });

  test("with swint_opt 1, the sun is that of the last model step, which WRF's sunlight follows", async ({
    annotate,
  }) => {
    const input = await loadFrames(shared('data/production/wrfout_d01_1999-12-31_00:00:00'), [1, 2]);
    const { SWDOWN, SWDNB, COSZEN, XLAT, XLONG } = input.variables;
    const cells = SWDOWN.values.length / 2;
    const seconds = 43_200 - input.attributes.DT;
    const sun = sunAt(364 + seconds / 86_400, seconds);
    const ours = XLAT.values.map((latitude, n) => daylight(sun, 0, latitude, XLONG.values[n]).cosine);
    // SWDNB stays as the radiation step left it. In most cells WRF scales SWDOWN by the ratio of the two cosines.
    const powers = [...ours.keys()]
      .filter((n) => n >= cells && Math.abs(ours[n] - COSZEN.values[n]) > 1e-3)
      .map((n) => Math.log(SWDOWN.values[n] / SWDNB.values[n]) / Math.log(ours[n] / COSZEN.values[n]))
      .sort((a, b) => a - b);
    const median = powers[powers.length >> 1];
    await annotate(`median power ${median} in ${powers.length} cells`);
    expect(median).toBeCloseTo(1, 2);

    const withCosine = (values) =>
      radiantOf({ ...without(input, 'SWINT_OPT'), variables: { ...input.variables, COSZEN: { ...COSZEN, values } } });
    const found = await radiantOf(input);
    expect(largestGap(found, await withCosine(ours))).toBeLessThan(1e-3);
    expect(largestGap(found, await withCosine(COSZEN.values))).toBeGreaterThan(0.05);
  });
});

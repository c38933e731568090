/** Convective indices, against a parcel that is lifted in small steps by the first law instead of by Bolton's fit. */
import { describe, expect, test } from 'vitest';
import { liftParcel } from '../../src/index.js';
import { BACKENDS, diagnose, exner, expectNear, ratioAt, RD, sum, virtual } from '../support/columns.js';

const NAMES = ['cape', 'cin', 'li', 'lfcp', 'lfcz'];
const FINE = { levels: 200 };

/** Saturation by Bolton (1980), eq. 10. */
const vapourPressure = (t) => 611.2 * Math.exp((17.67 * (t - 273.15)) / (t - 29.65));
const saturated = (t, p) => (0.622 * vapourPressure(t)) / (p - vapourPressure(t));

/** The pseudoadiabat: (cpd + r cl) dln T - Rd dln pd + d(L r / T) = 0. */
function stepUp(t, p, next) {
  const entropy = (own, pressure) =>
    (1005.7 + 4190 * saturated(t, p)) * Math.log(own) -
    287.04 * Math.log(pressure - vapourPressure(own)) +
    ((2.501e6 - 2370 * (own - 273.15)) * saturated(own, pressure)) / own;
  let [low, high] = [t - 2, t];
  while (high - low > 1e-7) {
    const middle = (low + high) / 2;
    [low, high] = entropy(middle, next) > entropy(t, p) ? [low, middle] : [middle, high];
  }
  return low;
}

/** AFWA's parcel carries its condensate, which freezes between -10 and -40 C, and has no inhibition below cloud base. */
function lift(layers, origin, afwa) {
  const { r } = origin;
  let { t, p } = origin;
  const result = { cape: 0, cin: 0 };
  for (let wet = false; p > 8000;) {
    const next = p * 0.9995;
    t = wet ? stepUp(t, p, next) : t * 0.9995 ** (0.2854 * (1 - 0.28 * r));
    p = next;
    wet ||= saturated(t, p) <= r;
    const k = layers.findIndex((layer) => layer.p < p);
    const share = Math.log(layers[k - 1].p / p) / Math.log(layers[k - 1].p / layers[k].p);
    const ambient = (value) => value(layers[k - 1]) * (1 - share) + value(layers[k]) * share;
    const lifted = virtual(t, wet ? saturated(t, p) : r);
    const frozen = Math.min(Math.max((263.15 - lifted) / 30.3, 0), 1);
    const load = afwa && wet ? (r - saturated(t, p)) * (lifted - (frozen * 333_700) / 1005.7) : 0;
    const excess = lifted - load - ambient((layer) => virtual(layer.t, layer.r));
    if (afwa && !wet) continue;
    if (wet && excess > 0 && !result.lfcp) Object.assign(result, { lfcp: p, lfcz: ambient(({ z }) => z) });
    result[result.lfcp ? 'cape' : 'cin'] += RD * 0.0005 * Math.max(result.lfcp ? excess : -excess, 0);
    if (p >= 50_000) Object.assign(result, { li: ambient((layer) => layer.t) - t, virtual: -excess });
  }
  return result;
}

const STORMY = {
  terrain: 400,
  surfacePressure: 97_000,
  temperature: (z) => Math.max(301 - 0.007 * z, 210),
  vapour: (z, p, t) => ratioAt(Math.max(0.7 - z / 8000, 0.2), t, p),
};
/** The same air over a cold, dry night-time layer. */
const ELEVATED = {
  ...STORMY,
  temperature: (z) => STORMY.temperature(z) - (z < 400 ? 10 : 0),
  vapour: (z, p, t) => ratioAt(z < 400 ? 0.3 : Math.max(0.85 - z / 8000, 0.2), t, p),
};

function mixed(layers, afwa) {
  const [{ p }] = layers;
  const low = layers.filter((layer) => layer.p > p - 10_000);
  const weight = ({ mass }) => (afwa ? 1 : mass);
  const mean = (value) => sum(low.map((layer) => weight(layer) * value(layer))) / sum(low.map(weight));
  if (afwa) return Object.fromEntries(['p', 't', 'r'].map((key) => [key, mean((layer) => layer[key])]));
  return { p, t: mean((layer) => layer.t / exner(layer.p)) * exner(p), r: mean(({ r }) => r) };
}

describe.each(BACKENDS)('on the %s', (backend) => {
  test.each([
    ['surface', STORMY, (layers) => layers[0]],
    ['most-unstable', ELEVATED, (layers) => layers.find(({ z }) => z >= 400)],
    ['mixed-layer', STORMY, mixed],
  ])('both methods lift the %s parcel', async (parcel, column, originOf) => {
    for (const afwa of [false, true]) {
      const settings = { parcel, cape: afwa ? 'afwa' : 'ams' };
      const [result] = await diagnose(backend, [column], NAMES, settings, FINE);
      const { cape, cin, li, virtual, lfcp, lfcz } = lift(result.layers, originOf(result.layers, afwa), afwa);
      expect(cape).toBeGreaterThan(500);
      // Bolton's fit holds the parcel to about 0.1 K, and each bound is what that is worth. AFWA's exponent costs as
      // much again, and it frees the parcel on a level, which are 70 m apart there.
      const slack = afwa ? 2 : 1;
      expectNear(result, { li }, 0.1 * slack);
      const [paper] = await diagnose(backend, [column], ['li'], { ...settings, li: 'virtual' }, FINE);
      expectNear(paper, { li: virtual }, 0.1 * slack);
      expectNear(result, { cape }, 40 * slack);
      expectNear(result, { cin }, 4 * slack);
      expectNear(result, { lfcp }, 400 * slack + 600 * afwa);
      expectNear(result, { lfcz }, 45 * slack + 70 * afwa);
    }
  });

  test('the most unstable parcel is from the lowest 300 hPa, and has no less cape than the lowest', async () => {
    // Shallow convection under an inversion, above which the air is warmer in equivalent potential temperature.
    const capped = {
      temperature: (z) => (z < 2000 ? 275 - 0.009 * z : Math.max(275 - 0.005 * (z - 2000), 215)),
      vapour: (z, p, t) => ratioAt(z < 2000 ? 0.85 : 0.1, t, p),
    };
    // A moist layer from 650 to 600 hPa, over dry air.
    const aloft = { ...STORMY, vapour: (z, p, t) => ratioAt(p < 65_000 && p > 60_000 ? 0.99 : 0.02, t, p) };
    const names = [...NAMES, 'lclp'];
    const lifted = (settings) => diagnose(backend, [capped, aloft], names, settings);
    const [lowest] = await lifted({});
    const [most, dry] = await lifted({ parcel: 'most-unstable' });
    expect(lowest.cape).toBeGreaterThan(20);
    expectNear(most, Object.fromEntries(names.map((name) => [name, lowest[name]])), 0.1);
    expect(dry.cape).toBe(0);
    expect((await lifted({ parcel: 'most-unstable', cape: 'afwa' }))[1].lclp).toSatisfy(
      (p) => p > 59_000 && p < 65_000,
    );
  });

  test.each(['ams', 'afwa'])('cape=%s: stable air has no free convection, and a cut column no cape', async (cape) => {
    const plateau = { terrain: 5800, surfacePressure: 49_000, temperature: () => 250 };
    const [dry, high] = await diagnose(backend, [{ temperature: () => 250 }, plateau], NAMES, { cape });
    expectNear(dry, { cape: 0, cin: NaN, lfcp: NaN, lfcz: NaN }, 0);
    // Linear interpolation of the dry adiabat across a layer of 30 hPa costs 0.02 K.
    expectNear(dry, { li: 250 * (1 - exner(50_000) / exner(dry.layers[0].p)) }, 0.03);
    expectNear(high, { cape: 0, li: NaN }, 0);
    const [cut] = await diagnose(backend, [STORMY], NAMES, { cape }, { top: 25_000 });
    expect(cut.cape).toBeNaN();
    expect(cut.li).toBeLessThan(0);
  });

  test('what no cell can have under a low top is refused with the reason', async () => {
    const under = async (top, name, cape = 'ams') =>
      (await diagnose(backend, [STORMY], [name], { cape }, { top }))[0][name];
    await expect(under(40_000, 'cape')).rejects.toThrow('must reach 300 hPa');
    await expect(under(40_000, 'cin', 'afwa')).rejects.toThrow('must reach 300 hPa');
    await expect(under(60_000, 'li')).rejects.toThrow('500 hPa is above the highest model level');
    expect(await under(40_000, 'cin')).toBeGreaterThanOrEqual(0);
    expect(await under(40_000, 'li')).toBeLessThan(0);
  });
});

test('liftParcel draws the parcel of li', async () => {
  const [{ press, ta, hus, li }] = await diagnose(
    'cpu',
    [STORMY],
    ['press', 'ta', 'hus', 'li'],
    { li: 'virtual' },
    FINE,
  );
  const { levels } = liftParcel({ pressure: press, temperature: ta, humidity: hus });
  const k = levels.findIndex(({ pressure }) => pressure < 50_000);
  expect(-li).toSatisfy((excess) => (excess - levels[k - 1].buoyancy) * (excess - levels[k].buoyancy) <= 0);
  expect(liftParcel({ pressure: press, temperature: ta.with(3, NaN), humidity: hus })).toBeUndefined();
});

/** Gusts by three methods, their total, and the gust at 100 m. */
import type { Probe } from '../../engine/plan.js';
import { GRAVITY } from '../../physics/constants.js';
import { clamp } from '../../physics/clamp.js';
import * as air from '../column/atmosphere.js';
import { type Context, Unavailable } from '../framework/context.js';
import { AT_10M } from '../surface/field.js';
import { bracketAbove, windEnds } from '../column/interpolation.js';
import { hasAll, orAdvise } from '../column/other-method.js';
import { precipitation } from '../water/precipitation.js';
import { instant } from '../framework/recipes.js';
import { type Quantity, roundOff } from '../framework/record.js';
import type { Need, WrfColumn } from '../framework/reads.js';
import { windAt, type WindProfile, windProfileNeeds } from '../column/wind-profile.js';

/** The totals take the larger of the precipitation gust and Brasseur's or, without TKE, the friction gust. */
type Method = 'brasseur' | 'precipitation' | 'friction' | 'total' | 'total-friction';

const GUST_HEIGHT = 100;
/** A gust must add more than this, in m/s, to count. Some devices take the tiniest numbers for zero. */
const LEAST_GUST = 1e-10;

/** A wind that reaches the ground, and the height that it comes from. */
interface Deflected {
  readonly wind: air.Vector;
  readonly height: number;
}

/** `TKE_PBL` lies on the interfaces from WRF 3.4 on. */
function kineticEnergy(c: WrfColumn, k: number): number {
  if (c.has('QKE')) return Math.max(c.at('QKE', k), 0) / 2;
  return Math.max(c.at('TKE_PBL', k) + c.at('TKE_PBL', k + c.planes('TKE_PBL') - c.levels), 0) / 2;
}

/** Brasseur (2001); Fita et al. (2019), eq. 16: the levels whose mean TKE below them outweighs their buoyancy. */
function brasseur(c: WrfColumn): Deflected[] {
  const top = c.at('PBLH');
  const levels = [{ z: 0, theta: air.virtualTheta(c, 0), energy: kineticEnergy(c, 0) }];
  const integral = (value: (level: (typeof levels)[number]) => number): number =>
    levels
      .slice(1)
      .reduce((sum, level, n) => sum + ((value(level) + value(levels[n])) / 2) * (level.z - levels[n].z), 0);
  const found: Deflected[] = [];
  for (let k = 0; k < c.levels; k++) {
    const z = air.height(c, k);
    c.tie(Math.min(Math.abs(z - top), Math.abs(z - GUST_HEIGHT)), air.NOISE.height);
    if (z > top) break;
    const [theta, wind] = [air.virtualTheta(c, k), air.gridWind(c, k)];
    levels.push({ z, theta, energy: kineticEnergy(c, k) });
    const surplus =
      integral((level) => level.energy) / z - GRAVITY * integral((level) => (theta - level.theta) / level.theta);
    if (k > 0) c.tie(surplus, (0.1 * air.NOISE.temperature * GRAVITY * z) / theta);
    if (surplus >= 0) found.push({ wind, height: z });
  }
  return found;
}

/** Fita et al. (2019), eq. 17: rain of 50 to 150 mm/h brings down more and more of the wind at 1 km. */
function downdraught(c: WrfColumn): Deflected[] {
  const weight = clamp((c.at('RAIN_RATE') - 50) / 100, 0, 1);
  const b = bracketAbove(c, Math.max(air.levelBelowHeight(c, 1000), 0));
  const [bottom, top] = [air.height(c, b.lower), air.height(c, b.upper)];
  const aloft = air.mixVectors(...windEnds(c, b), clamp((1000 - bottom) / (top - bottom), 0, 1));
  return weight > 0 ? [{ wind: air.mixVectors(air.gridWind10m(c), aloft, weight), height: 1000 }] : [];
}

const usesTke = (method: Method): boolean => method === 'brasseur' || method === 'total';
const usesRain = (method: Method): boolean => method === 'precipitation' || method.startsWith('total');
const usesFriction = (method: Method): boolean => method.endsWith('friction');

function reference(c: WrfColumn, method: Method, profile: WindProfile): void {
  const mean = air.gridWind10m(c);
  const deflected = [...(usesTke(method) ? brasseur(c) : []), ...(usesRain(method) ? downdraught(c) : [])];
  const added = usesFriction(method) ? 7.71 * Math.max(c.at('UST'), 0) : 0;
  c.separate();

  const steady = air.speedOf(mean) + added;
  const scale = steady / Math.max(air.speedOf(mean), 1e-12);
  let [gust, speed]: [air.Vector, number] = [[mean[0] * scale, mean[1] * scale], steady];
  for (const { wind } of deflected) {
    c.tie(air.speedOf(wind) - speed, 1e-6 * speed);
    if (air.speedOf(wind) > speed) [gust, speed] = [wind, air.speedOf(wind)];
  }
  c.put('speed', speed);
  c.put('gusty', speed > steady + LEAST_GUST || added > LEAST_GUST ? 100 : 0);
  if (c.wants('u')) c.put('u', air.toEarth(c, gust)[0]);
  if (c.wants('v')) c.put('v', air.toEarth(c, gust)[1]);
  if (c.wants('aloft')) {
    const wind = windAt(c, GUST_HEIGHT, bracketAbove(c, air.levelBelowHeight(c, GUST_HEIGHT)), profile);
    const above = deflected.filter(({ height }) => height >= GUST_HEIGHT).map((one) => air.speedOf(one.wind));
    c.put('aloft', Math.max(air.speedOf(wind) + added, ...above));
  }
}

const ENERGY_FIELDS = ['QKE', 'TKE_PBL'] as const;

/** The field in which the run's boundary layer keeps its TKE, whether or not the input has it. */
function energyField(context: Context): 'QKE' | 'TKE_PBL' | undefined {
  const possible = ENERGY_FIELDS.filter((field) => {
    const filling = context.filling(field);
    return filling.is === 'filled' || (filling.is === 'unknown' && !filling.doubt);
  });
  return possible.find((field) => context.has(field)) ?? possible[0];
}

function brasseurNeeds(energy: 'QKE' | 'TKE_PBL'): Need[] {
  return [energy, 'PBLH', 'T', 'QVAPOR', ...air.WIND, ...air.HEIGHT];
}

function withoutEnergy(context: Context, energy: string | undefined): Unavailable {
  const filling = context.filling('TKE_PBL');
  const cause = filling.is === 'false' ? filling.reason : filling.is === 'unknown' && filling.doubt;
  const problem = energy ? `the input has no ${energy}` : cause;
  return new Unavailable(`gust=brasseur needs TKE, and ${problem}`, energy ? [energy] : []);
}

/** Brasseur's method where the input allows it, and otherwise the friction gust, unless the settings choose. */
function methodOf(context: Context, total: boolean): Method {
  const energy = energyField(context);
  const possible = energy !== undefined && hasAll(context, brasseurNeeds(energy));
  if (!possible && (total || !context.settings.gust)) {
    const lacking = energy && context.has(energy) ? 'lacks fields of the boundary layer' : 'has no TKE';
    context.note(`the input ${lacking}, so the friction gust stands in for Brasseur's`);
  }
  if (total) return possible ? 'total' : 'total-friction';
  return context.option('gust', possible ? 'brasseur' : 'friction')!;
}

export function gustProbe(context: Context, total: boolean, output: string): Probe {
  const method = methodOf(context, total);
  const common: Need[] = [...air.WIND_10M];
  if (output === 'u' || output === 'v') common.push(...air.ROTATION);
  if (output === 'aloft') common.push(...air.WIND, ...air.HEIGHT, ...windProfileNeeds(context.option('wind_profile')));
  const make = (): Probe => probeBy(context, method, output, common);
  return total ? make() : orAdvise(context, { setting: 'gust=friction', needs: [...common, 'UST'] }, make);
}

function probeBy(context: Context, method: Method, output: string, common: readonly Need[]): Probe {
  const needs = [...common];
  if (usesTke(method)) {
    const energy = energyField(context);
    if (!energy || !context.has(energy)) throw withoutEnergy(context, energy);
    needs.push(...brasseurNeeds(energy));
  }
  if (usesRain(method)) {
    context.rain = precipitation(context);
    context.note('the rain rate is the mean over the interval before each frame');
    needs.push('RAIN_RATE', ...air.WIND, ...air.HEIGHT);
  }
  if (usesFriction(method)) needs.push('UST');
  const windProfile = context.settings.wind_profile;
  const kernel = {
    shader: 'weather/gust',
    constants: { gust: method, windProfile, leastGust: LEAST_GUST },
    reference: (c: WrfColumn) => reference(c, method, windProfile),
  };
  return context.probe(kernel, output, needs);
}

const BY_OPTION = 'By gust: Brasseur (2001), heavy precipitation (Fita et al. 2019, eq. 17), or 7.71 UST';
const tolerance = roundOff(5e-4);

function gusts(total: boolean): Quantity[] {
  const [prefix, title] = total ? ['tot', 'Total Gust'] : ['', 'Gust'];
  const method = total ? "The larger of Brasseur's gust and the precipitation gust" : BY_OPTION;
  const wind = (name: string, output: string, longName: string, standardName?: string): Quantity => ({
    name: prefix + name,
    units: 'm s-1',
    longName,
    standardName,
    ...AT_10M,
    method,
    tolerance,
    recipe: (context) => instant(gustProbe(context, total, output)),
  });
  return [
    {
      ...wind('wsgs', 'speed', `Near-Surface Wind Speed of ${title}`, 'wind_speed_of_gust'),
      statistics: { max: { floor: 'sfcWindmax' } },
    },
    wind('ugs', 'u', `Eastward Near-Surface Wind of ${title}`),
    wind('vgs', 'v', `Northward Near-Surface Wind of ${title}`),
    {
      name: `${prefix}wsgspercen`,
      units: '%',
      longName: `Percentage of Time with a ${title}`,
      method: 'The share of frames whose gust exceeds the mean wind (Fita et al. 2019, table B4)',
      tolerance,
      recipe(context) {
        const recipe = instant(gustProbe(context, total, 'gusty'));
        return { ...recipe, sampling: 'interval' };
      },
    },
  ];
}

export const GUSTS: readonly Quantity[] = [
  ...gusts(false),
  ...gusts(true),
  {
    name: 'wsgs100m',
    units: 'm s-1',
    longName: 'Wind Speed of Gust at 100m',
    standardName: 'wind_speed_of_gust',
    height: GUST_HEIGHT,
    method: 'The gust that is deflected from above 100 m, and at least the wind there (Fita et al. 2019)',
    tolerance,
    recipe: (context) => instant(gustProbe(context, false, 'aloft')),
  },
];

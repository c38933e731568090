/** The state at any height above the ground, such as `ua100m`. */
import type { Probe } from '../../engine/plan.js';
import { ANEMOMETER_HEIGHT, SCREEN_HEIGHT } from '../../physics/constants.js';
import { busingerHeat } from '../../physics/similarity.js';
import type { ResolvedSettings } from '../../settings/options.js';
import * as air from '../column/atmosphere.js';
import { ANCHORS, putHumidity, putLinear, putWind, temperatureBetween } from '../column/interpolation.js';
import { keepingOf } from '../column/species.js';
import { similarityHolds, windAt, windProfileNeeds } from '../column/wind-profile.js';
import { type Context, Unavailable } from '../framework/context.js';
import type { Family } from '../framework/record.js';
import type { Need, WrfColumn, WrfKernel } from '../framework/reads.js';
import { OF_MOIST_AIR, putMoistAir, putOmega } from './moist-air.js';
import { type Level, levelNeeds, type LevelPlace, placeOfHeight } from './place.js';
import { describeState, recipeOf, STATE, type StateRecord } from './state.js';
import { wrfLevel } from '../borrowed/wrfpress.js';

type ScalarProfile = ResolvedSettings['scalar_profile'];

/** What is anchored at 2 m. */
const SCALARS: readonly string[] = ['ta', 'hus', 'hur', 'theta', ...Object.keys(OF_MOIST_AIR)];

/** How each kind of variable is taken between levels, and the height that it reaches down to. */
const PROFILES = {
  wind: {
    method: 'By wind_profile (Fita et al. 2019, eqs. 18 to 20)',
    lowest: ANEMOMETER_HEIGHT,
    needs: (context: Context): Need[] => windProfileNeeds(context.option('wind_profile')),
  },
  scalar: {
    method: 'By scalar_profile (Fita 2024, eqs. 5 to 12)',
    lowest: SCREEN_HEIGHT,
    needs: (context: Context): Need[] => (context.option('scalar_profile') === 'similarity' ? ['RMOL'] : []),
  },
  linear: { method: 'Linear in height', lowest: 0, needs: (): Need[] => [] },
};

function profileOf({ name, anchor }: StateRecord): (typeof PROFILES)[keyof typeof PROFILES] {
  if (anchor.includes('U10')) return PROFILES.wind;
  return SCALARS.includes(name) ? PROFILES.scalar : PROFILES.linear;
}

/**
 * Fita (2024), eqs. 5 to 11: the scale of the profile follows from the two ends, which leaves a weight. The profile is
 * monotonic, so the bounds of eq. 12 hold by themselves.
 */
function scalarWeight(c: WrfColumn, goal: number, place: LevelPlace, profile: ScalarProfile): number {
  const bottom = place.anchored ? SCREEN_HEIGHT : place.bottom;
  const inverseLength = profile === 'similarity' ? c.at('RMOL') : NaN;
  const shape = similarityHolds(c, goal * inverseLength)
    ? (z: number): number => Math.log(z) - busingerHeat(z * inverseLength)
    : (z: number): number => z;
  return (shape(goal) - shape(bottom)) / (shape(place.top) - shape(bottom));
}

/** Winds and scalars share a kernel, but each records only its own option. */
function kernel(context: Context, goal: number): WrfKernel {
  const { wind_profile: windProfile, scalar_profile: scalarProfile } = context.settings;
  const keeping = keepingOf(context);
  return {
    shader: 'levels/height-level',
    constants: { windProfile, scalarProfile, ...keeping },
    parameters: { height: goal },
    level: 'height',
    mayLack: ANCHORS,
    reference(c) {
      const place = placeOfHeight(c, goal);
      const inside = goal <= place.top;
      c.separate();

      if (SCALARS.some((name) => c.wants(name))) {
        const weight = c.unlessTainted(inside ? scalarWeight(c, goal, place, scalarProfile) : NaN);
        if (c.wants('ta')) c.put('ta', temperatureBetween(c, place, weight));
        putHumidity(c, place, weight);
        putMoistAir(c, place, weight);
      }
      putWind(c, () => (inside ? windAt(c, goal, place, windProfile) : [NaN, NaN]));
      if (c.wants('zg')) c.put('zg', inside ? air.interfaceHeight(c, 0) + goal : NaN);
      putOmega(c, place, place.weight);
      putLinear(c, place, place.weight, keeping);
    },
  };
}

function stateProbe(context: Context, record: StateRecord, height: number): Probe {
  const level: Level = { kind: 'height', value: height };
  if (record.probe) return record.probe(context, level);
  const { lowest, needs } = profileOf(record);
  if (height < lowest) {
    throw new Unavailable(`it lies below the ${lowest} m that anchors it; the _sl variables reach lower`);
  }
  const all = [...levelNeeds(context, level, record.anchor), ...record.needs(context), ...needs(context)];
  return context.probe(kernel(context, height), record.name, all);
}

export const HEIGHT_LEVELS: Family = {
  patterns: STATE.map(({ name }) => ({ pattern: `${name}<m>m`, example: `${name}100m` })),
  match(name) {
    const [, base, metres] = /^([a-z]+)([1-9]\d{0,4}(?:\.\d{1,2})?)m$/.exec(name) ?? [];
    const record = STATE.find((state) => state.name === base);
    if (!record) return undefined;
    const height = Number(metres);
    return {
      ...describeState(record, profileOf(record).method),
      name,
      longName: `${record.longName} at ${metres}m`,
      height,
      borrows: wrfLevel(base, { height }),
      recipe: (context) => recipeOf(context, record, stateProbe(context, record, height)),
    };
  },
};

/** The state at any pressure, such as `ta850`. */
import type { Probe } from '../../engine/plan.js';
import { mix } from '../../physics/thermodynamics.js';
import * as air from '../column/atmosphere.js';
import { ANCHORS, putHumidity, putLinear, putWind, temperatureBetween, windEnds } from '../column/interpolation.js';
import { type Keeping, keepingOf } from '../column/species.js';
import { altitudeUnderground, temperatureUnderground } from '../column/underground.js';
import type { Context } from '../framework/context.js';
import type { Family } from '../framework/record.js';
import type { Need, WrfColumn, WrfKernel } from '../framework/reads.js';
import { putMoistAir, putOmega } from './moist-air.js';
import { extrapolates, type Level, levelNeeds, placeOfPressure } from './place.js';
import { describeState, recipeOf, STATE, type StateRecord } from './state.js';
import { wrfLevel } from '../borrowed/wrfpress.js';

function reference(c: WrfColumn, goal: number, extrapolate: boolean, keeping: Keeping): void {
  const place = placeOfPressure(c, goal, extrapolate);
  const { bottom, top, weight, extrapolated } = place;
  c.separate();

  if (c.wants('ta')) {
    const value = extrapolated
      ? temperatureUnderground(c, goal, air.interfaceHeight(c, 0))
      : temperatureBetween(c, place, weight);
    c.put('ta', value);
  }
  if (c.wants('zg')) {
    const base = place.anchored ? air.interfaceHeight(c, 0) : air.altitude(c, place.lower);
    const share = Number.isNaN(weight) ? NaN : Math.log(bottom / goal) / Math.log(bottom / top);
    c.put('zg', extrapolated ? altitudeUnderground(c, goal, base) : mix(base, air.altitude(c, place.upper), share));
  }
  putWind(c, () => air.mixVectors(...windEnds(c, place), weight));
  putHumidity(c, place, weight);
  putMoistAir(c, place, weight);
  putOmega(c, place, weight);
  putLinear(c, place, weight, keeping);
}

function kernel(pressure: number, extrapolate: boolean, keeping: Keeping): WrfKernel {
  return {
    shader: 'levels/pressure-level',
    constants: { extrapolate, ...keeping },
    parameters: { pressure },
    level: 'pressure',
    mayLack: ANCHORS,
    reference: (c) => reference(c, pressure, extrapolate, keeping),
  };
}

function stateProbe(context: Context, record: StateRecord, pressure: number): Probe {
  const level: Level = { kind: 'pressure', value: pressure };
  if (record.probe) return record.probe(context, level);
  const finding = levelNeeds(context, level, record.anchor);
  const extrapolate = extrapolates(context, level);
  const below: readonly Need[] = extrapolate && ['ta', 'zg'].includes(record.name) ? ['T', ...air.HEIGHT] : [];
  return context.probe(kernel(pressure, extrapolate, keepingOf(context)), record.name, [
    ...finding,
    ...record.needs(context),
    ...below,
  ]);
}

export const PRESSURE_LEVELS: Family = {
  patterns: STATE.map(({ name }) => ({ pattern: `${name}<hPa>`, example: `${name}850` })),
  match(name) {
    const [, base, level] = /^([a-z]+)((?:[1-9]\d{0,3}|0(?=\.))(?:\.\d{1,3})?)$/.exec(name) ?? [];
    const record = STATE.find((state) => state.name === base);
    const pressure = Number((100 * Number(level)).toFixed(1));
    if (!record || !(pressure > 0 && pressure <= 120_000)) return undefined;
    return {
      ...describeState(record, base === 'zg' ? 'Linear in the logarithm of pressure' : 'Linear in pressure'),
      name,
      longName: `${record.longName} at ${level}hPa`,
      pressure,
      borrows: wrfLevel(base, { pressure }),
      recipe: (context) => recipeOf(context, record, stateProbe(context, record, pressure)),
    };
  },
};

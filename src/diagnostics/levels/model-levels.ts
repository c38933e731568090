/** The state on model levels. */
import { specificHumidity } from '../../physics/thermodynamics.js';
import * as air from '../column/atmosphere.js';
import { directionOf } from '../column/interpolation.js';
import type { Context } from '../framework/context.js';
import { type Axis, type Quantity, roundOff } from '../framework/record.js';
import type { WrfColumn, WrfKernel } from '../framework/reads.js';
import { airAt, OF_MOIST_AIR, omega } from './moist-air.js';
import { describeState, recipeOf, STATE, type StateRecord } from './state.js';
import { SURFACE_DIRECTION } from './surface-direction.js';

const VALUES: Readonly<Record<string, (c: WrfColumn, k: number) => number>> = {
  press: air.pressure,
  ta: air.temperature,
  zg: air.altitude,
  ua: (c, k) => air.toEarth(c, air.gridWind(c, k))[0],
  va: (c, k) => air.toEarth(c, air.gridWind(c, k))[1],
  ws: (c, k) => air.speedOf(air.gridWind(c, k)),
  wa: air.verticalWind,
  hus: (c, k) => specificHumidity(air.vapour(c, k)),
  hur: air.humidity,
  wd: (c, k) => directionOf(c, air.toEarth(c, air.gridWind(c, k))),
  theta: air.theta,
  wap: (c, k) => omega(airAt(c, k), air.verticalWind(c, k)),
  ...Object.fromEntries(
    Object.entries(OF_MOIST_AIR).map(([name, of]) => [name, (c: WrfColumn, k: number) => of(airAt(c, k))]),
  ),
};

const kernel: WrfKernel = {
  shader: 'levels/model-levels',
  reference(c) {
    c.separate();
    for (const name in VALUES) {
      for (let k = 0; c.wants(name) && k < c.levels; k++) c.put(name, VALUES[name](c, k), k);
    }
  },
};

export function levelAxis({ store }: Context): Axis {
  return {
    name: 'lev',
    values: Array.from({ length: store.levels }, (_, k) => k + 1),
    attributes: {
      standard_name: 'model_level_number',
      long_name: 'model level',
      units: '1',
      axis: 'Z',
      positive: 'up',
    },
  };
}

const PRESS: StateRecord = {
  name: 'press',
  units: 'Pa',
  longName: 'Air Pressure',
  standardName: 'air_pressure',
  tolerance: roundOff(),
  needs: () => air.PRESSURE,
  anchor: [],
};

const ON_MODEL_LEVELS = [PRESS, ...STATE]
  .filter(({ name, probe }) => name in VALUES || probe)
  .map((record): Quantity => ({
    ...describeState(record, record.method ? 'On model levels' : 'On model levels (Fita et al. 2019, eqs. 2 to 9)'),
    recipe(context) {
      const probe =
        record.probe?.(context, { kind: 'model' }) ??
        context.probe(kernel, record.name, record.needs(context), context.store.levels);
      return recipeOf(context, record, probe, [levelAxis(context)]);
    },
  }));

export const MODEL_LEVELS: readonly Quantity[] = [...ON_MODEL_LEVELS, SURFACE_DIRECTION];

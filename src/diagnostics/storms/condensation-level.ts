/** The lifted parcel's condensation level. */
import type { Air } from '../../physics/parcel.js';
import { mix } from '../../physics/thermodynamics.js';
import { ambientAir, chooseParcel, condensationPressure, INDEX_PRESSURE, type Lifting } from '../column/ascent.js';
import * as air from '../column/atmosphere.js';
import { ascentConstants, comparesAscents, isSpent, levelsOf, liftChosen, withParcel } from '../column/buoyancy.js';
import { levelBelowPressure } from '../column/search.js';
import { instant } from '../framework/recipes.js';
import type { Quantity } from '../framework/record.js';
import type { WrfColumn } from '../framework/reads.js';
import { airAt } from '../levels/moist-air.js';

/** Air with less vapour than this never condenses. */
const DRIEST = 1e-12;

/** The levels that a parcel may come from. Of the level above them, only the pressure counts, and only that is read. */
function sourceLevels(c: WrfColumn, lifting: Lifting): Air[] {
  const column = [ambientAir(airAt(c, 0), lifting)];
  const mixedTop = column[0].pressure - 10_000;
  for (let k = 1; lifting.parcel !== 'surface' && k < c.levels; k++) {
    const below = column[k - 1];
    const pressure = air.pressure(c, k);
    const mixes = lifting.cape === 'afwa' ? below.pressure >= mixedTop : (below.pressure + pressure) / 2 > mixedTop;
    if (lifting.parcel === 'mixed-layer' ? mixes : pressure >= INDEX_PRESSURE) {
      column.push(ambientAir(airAt(c, k), lifting));
    } else {
      return [...column, { pressure, temperature: below.temperature, mixingRatio: 0 }];
    }
  }
  return column;
}

/** Above the ground, and linear in the logarithm of pressure. */
function heightOf(c: WrfColumn, pressure: number): number {
  const k = Math.min(Math.max(levelBelowPressure(c, pressure), 0), c.levels - 2);
  const share = Math.log(air.pressure(c, k) / pressure) / Math.log(air.pressure(c, k) / air.pressure(c, k + 1));
  c.tie(k === c.levels - 2 ? share - 1 : 1, 1e-3);
  const height = mix(air.height(c, k), air.height(c, k + 1), share);
  return share <= 1 ? height : NaN;
}

function reference(c: WrfColumn, lifting: Lifting): void {
  const tie = c.tie.bind(c);
  const parcel = comparesAscents(lifting)
    ? liftChosen(levelsOf(c, lifting), lifting, tie, isSpent).parcel
    : chooseParcel(sourceLevels(c, lifting), lifting, tie);
  const pressure = condensationPressure(parcel);
  const moist = parcel.mixingRatio > DRIEST;
  c.separate();
  c.put('lclp', moist ? pressure : NaN);
  if (c.wants('lclz')) c.put('lclz', moist ? heightOf(c, pressure) : NaN);
}

const METHOD = "Where the parcel of cape saturates, by Bolton's (1980) eq. 22";

function quantity(record: Omit<Quantity, 'method' | 'recipe'>): Quantity {
  return {
    ...record,
    method: METHOD,
    recipe(context) {
      const lifting = context.optionsNamed(['cape', 'parcel']);
      const kernel = {
        shader: 'storms/condensation-level',
        constants: ascentConstants(lifting),
        reference: (c: WrfColumn) => reference(c, lifting),
      };
      const needs = [...air.MOIST_AIR, ...(record.name === 'lclz' ? air.HEIGHT : [])];
      if (comparesAscents(lifting)) context.correctedIn(1);
      const fromSurface = record.standardName && lifting.parcel === 'surface';
      const describe = fromSurface
        ? { standardName: `${record.standardName}_wrt_surface` }
        : { method: withParcel(METHOD, lifting) };
      return { ...instant(context.probe(kernel, record.name, needs)), describe };
    },
  };
}

/** The tolerances are those of a condensation temperature that float32 knows to a millikelvin. */
export const CONDENSATION_LEVEL: readonly Quantity[] = [
  quantity({
    name: 'lclp',
    units: 'Pa',
    longName: 'Pressure at the Lifting Condensation Level',
    tolerance: { absolute: 2, relative: 0 },
  }),
  quantity({
    name: 'lclz',
    units: 'm',
    longName: 'Height above Ground of the Lifting Condensation Level',
    standardName: 'atmosphere_lifting_condensation_level',
    tolerance: { absolute: 0.2, relative: 0 },
  }),
];

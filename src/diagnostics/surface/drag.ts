/** The drag coefficient, and the stress and potential evaporation that follow from it: Fita et al. (2019). */
import type { Probe } from '../../engine/plan.js';
import { CP_DRY, LATENT_HEAT, STEFAN_BOLTZMANN } from '../../physics/constants.js';
import { airDensity, saturationMixingRatio } from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import * as air from '../column/atmosphere.js';
import { orAdvise, type OtherMethod } from '../column/other-method.js';
import type { Context } from '../framework/context.js';
import { instant, meanAndInstant, meanOfEnds } from '../framework/recipes.js';
import { type Quantity, type Recipe, roundOff } from '../framework/record.js';
import type { Need, WrfColumn } from '../framework/reads.js';
import { PENMAN_METHOD, penmanProbe } from './penman.js';

/** Below this wind the generic coefficient, eq. 24, is missing. */
const CALM = 1e-3;

/**
 * The drag at 10 m in neutral air over the roughest land of WRF's tables, 1.1 m. `UST` holds the gusts of convection,
 * so the generic coefficient grows without bound as the wind dies, and a stand-in for `CD` is held to this.
 */
const MOST_DRAG = 0.03;

/** Eq. 24 is `generic`. It is `bounded` where it stands in for WRF's `own`. */
type Coefficient = 'own' | 'generic' | 'bounded';

/** The coefficient times the speed at 10 m. */
function conductance(c: WrfColumn, generic: boolean, leastWind: number): number {
  const speed = air.speedOf(air.gridWind10m(c));
  return generic ? c.at('UST') ** 2 / Math.max(speed, leastWind) : c.at('CD') * speed;
}

function stress(c: WrfColumn, generic: boolean, axis: number): number {
  const density = airDensity(c.at('PSFC'), c.at('T2'), air.vapour2m(c));
  return density * conductance(c, generic, CALM) * air.toEarth(c, air.gridWind10m(c))[axis];
}

/** Manabe's (1969) bulk formula, eq. 22, and Milly's (1992) correction, eq. 23. */
function potentialEvaporation(c: WrfColumn, coefficient: Coefficient, milly: boolean): number {
  const [p, t, q] = [air.pressure(c, 0), air.temperature(c, 0), air.vapour(c, 0)];
  const limit = coefficient === 'bounded' ? MOST_DRAG * air.speedOf(air.gridWind10m(c)) : Infinity;
  const flow = airDensity(p, t, q) * Math.min(conductance(c, coefficient !== 'own', 0.1), limit);
  const bulk = Math.max(flow * (saturationMixingRatio(c.at('TSK'), c.at('PSFC')) - q), 0);
  if (!milly) return bulk;
  const available = clamp(c.at('QFX') / Math.max(bulk, 1e-20), 0, 1);
  const latent = LATENT_HEAT * flow * (saturationMixingRatio(t + 0.5, p) - saturationMixingRatio(t - 0.5, p));
  const emissivity = c.has('EMISS') ? c.at('EMISS') : 1;
  const radiative = 4 * emissivity * STEFAN_BOLTZMANN * t ** 3;
  return bulk / (1 + (latent * (1 - available)) / (radiative + CP_DRY * flow + latent * available));
}

function coefficientOf(context: Context, asked: boolean, output: string): Coefficient {
  if (asked) return 'generic';
  if (context.has('CD')) return 'own';
  const filling = context.filling('CD');
  const problem = filling.is === 'false' ? filling.reason : 'the input has no CD';
  const bound = output === 'evspsblpot' ? `, held to at most ${MOST_DRAG}` : '';
  context.note(`${problem}, so the generic coefficient (UST / wind speed)^2 stands in${bound}`);
  return 'bounded';
}

/** A field that changes the result by a percent or two, and that the kernel does without. */
function minor(context: Context, field: 'Q2' | 'EMISS', otherwise: string): Need {
  if (!context.has(field)) context.note(`the input has no ${field}, so ${otherwise}`);
  return `${field}?`;
}

function dragProbe(context: Context, asked: boolean, output: string, needs: readonly Need[]): Probe {
  const coefficient = coefficientOf(context, asked, output);
  const generic = coefficient !== 'own';
  const potevap = context.settings.potevap === 'bulk' ? 'bulk' : 'milly';
  const reference = (c: WrfColumn): void => {
    c.separate();
    if (c.wants('cd')) {
      const speed = generic ? air.speedOf(air.gridWind10m(c)) : NaN;
      c.put('cd', !generic ? c.at('CD') : speed >= CALM ? (c.at('UST') / speed) ** 2 : NaN);
    }
    if (c.wants('tauu')) c.put('tauu', stress(c, generic, 0));
    if (c.wants('tauv')) c.put('tauv', stress(c, generic, 1));
    if (c.wants('evspsblpot'))
      c.put('evspsblpot', air.isLand(c) ? potentialEvaporation(c, coefficient, potevap === 'milly') : NaN);
  };
  const own: Need[] = generic ? ['UST', ...air.WIND_10M] : ['CD'];
  const constants = { generic, bounded: coefficient === 'bounded', mostDrag: MOST_DRAG, potevap };
  return context.probe({ shader: 'surface/drag', lowestLayer: true, constants, reference }, output, [...own, ...needs]);
}

const paperMethod = (coefficient: string): string =>
  `By potevap, with ${coefficient}: Milly (1992) or Manabe (1969) (Fita et al. 2019, eqs. 22 and 23)`;

/** A coefficient of momentum carries far more vapour than the land gives off, so only the paper's own variable takes it unasked. */
function potentialRecipe(context: Context, generic: boolean): Recipe {
  const method = context.option('potevap', generic ? 'milly' : 'penman');
  const bulk: Need[] = [...air.MOIST_AIR, ...air.WIND_10M, 'LAND', 'TSK', 'PSFC'];
  const other: OtherMethod = { setting: 'potevap=bulk', needs: [...bulk, 'UST'] };
  if (method === 'penman') {
    return { ...meanOfEnds(orAdvise(context, other, () => penmanProbe(context))), describe: { method: PENMAN_METHOD } };
  }
  const milly: Need[] = method === 'milly' ? ['QFX', minor(context, 'EMISS', 'the surface counts as black')] : [];
  const probe = orAdvise(context, other, () => dragProbe(context, generic, 'evspsblpot', [...bulk, ...milly]));
  return { ...meanOfEnds(probe), describe: { method: paperMethod(generic ? 'cdgen' : 'cd') } };
}

function quantities(generic: boolean): Quantity[] {
  const [suffix, prefix] = generic ? ['gen', 'Generic '] : ['', ''];
  const coefficient = generic ? 'cdgen' : 'cd';
  const stresses = [
    ['tauu', 'Eastward'],
    ['tauv', 'Northward'],
  ].flatMap(([name, direction]) =>
    meanAndInstant(
      {
        name: name + suffix,
        units: 'Pa',
        longName: `${prefix}Surface Downward ${direction} Wind Stress`,
        standardName: `surface_downward_${direction.toLowerCase()}_stress`,
        positive: 'down',
        method: `Density x ${coefficient} x speed x component, at 10 m`,
        tolerance: roundOff(2e-6),
      },
      (context) => {
        const density: Need[] = ['T2', 'PSFC', minor(context, 'Q2', 'the air counts as dry')];
        return dragProbe(context, generic, name, [...density, ...air.WIND_10M, ...air.ROTATION]);
      },
    ),
  );
  return [
    {
      name: coefficient,
      units: '1',
      longName: `${prefix}Surface Drag Coefficient`,
      standardName: 'surface_drag_coefficient_for_momentum_in_air',
      method: generic ? '(UST / wind speed at 10 m)^2 (Fita et al. 2019, eq. 24)' : "WRF's CD",
      tolerance: roundOff(),
      recipe: (context) => instant(dragProbe(context, generic, 'cd', [])),
    },
    ...stresses,
    {
      name: `evspsblpot${suffix}`,
      units: 'kg m-2 s-1',
      longName: `${prefix}Potential Evapotranspiration`,
      standardName: 'water_potential_evaporation_flux',
      land: true,
      method: generic
        ? paperMethod(coefficient)
        : `${PENMAN_METHOD}. By potevap also Milly (1992) or Manabe (1969), with cd`,
      // A difference of two humidities.
      tolerance: { absolute: 2e-8, relative: 5e-5 },
      recipe: (context) => potentialRecipe(context, generic),
    },
  ];
}

export const DRAG: readonly Quantity[] = [...quantities(false), ...quantities(true)];

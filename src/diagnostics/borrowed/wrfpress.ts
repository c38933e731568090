/** The pressure levels and heights that WRF interpolates to itself, in its wrfpress and wrfzlev files. */
import { specificHumidity } from '../../physics/thermodynamics.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import { ROTATION, speedOf, toEarth } from '../column/atmosphere.js';
import { type Context, Unavailable } from '../framework/context.js';
import { instant } from '../framework/recipes.js';
import { requirePressure } from '../levels/place.js';
import type { Description, Recipe, Borrowed } from '../framework/record.js';
import type { Need, WrfColumn, WrfKernel } from '../framework/reads.js';

/** What WRF writes where it has no value, unless its namelist says otherwise. */
const NO_VALUE = -999;

/** The kernel knows the fields by the names of the pressure levels. */
const NEEDS: Readonly<Record<string, readonly Need[] | undefined>> = {
  ta: ['T_PL'],
  zg: ['GHT_PL'],
  hus: ['Q_PL'],
  wa: ['W_PL'],
  ws: ['U_PL', 'V_PL'],
  ua: ['U_PL', 'V_PL', ...ROTATION],
  va: ['U_PL', 'V_PL', ...ROTATION],
};
const AT_HEIGHTS = { T_PL: 'T_ZL', GHT_PL: 'GHT_ZL', Q_PL: 'Q_ZL', U_PL: 'U_ZL', V_PL: 'V_ZL' } as const;

function reference(c: WrfColumn, plane: number, masked: boolean): void {
  const at = (field: FieldName): number => (c.at(field, plane) === NO_VALUE ? NaN : c.at(field, plane));
  // With extrap_below_grnd = 2, WRF makes values up below the ground.
  const underground = masked && !(at('GHT_PL') >= c.at('HGT'));
  c.separate();
  const put = (output: string, value: () => number): void => {
    if (c.wants(output)) c.put(output, value() + (underground ? NaN : 0));
  };
  put('ta', () => at('T_PL'));
  put('zg', () => at('GHT_PL'));
  put('hus', () => specificHumidity(at('Q_PL')));
  put('wa', () => at('W_PL'));
  put('ws', () => speedOf([at('U_PL'), at('V_PL')]));
  put('ua', () => toEarth(c, [at('U_PL'), at('V_PL')])[0]);
  put('va', () => toEarth(c, [at('U_PL'), at('V_PL')])[1]);
}

type Where = Pick<Description, 'pressure' | 'height'>;

function recipeOf(output: string, needs: readonly Need[], { pressure, height }: Where, context: Context): Recipe {
  const atHeight = pressure === undefined;
  // A negative height in WRF's list is above the ground. A positive one is above the sea.
  const levels = context.store.facts.stored.get(atHeight ? 'Z_ZL' : 'P_PL')?.coordinate ?? [];
  const plane = levels.findIndex((level) => Math.abs(level - (pressure ?? -height!)) < 0.01);
  if (plane < 0) throw new Unavailable('WRF did not write this level');
  if (pressure !== undefined) requirePressure(context, pressure);
  const keepsOut = !atHeight && context.option('underground') === 'missing';
  const masked = keepsOut && context.has('GHT_PL') && context.has('HGT');
  if (!atHeight && !masked)
    context.note("below the ground the values are WRF's: missing, or extrapolated by its extrap_below_grnd");
  if (atHeight && output !== 'zg')
    context.note('WRF interpolates linearly in height, and gives no value below its lowest level');
  const kernel: WrfKernel = {
    shader: 'borrowed/wrfpress',
    constants: { masked },
    parameters: { plane },
    onlyPlane: plane,
    aliases: atHeight ? AT_HEIGHTS : undefined,
    reference: (c) => reference(c, plane, masked),
  };
  const probe = context.probe(kernel, output, masked ? [...needs, 'GHT_PL', 'HGT'] : needs);
  const method = `WRF's own interpolation, from its ${atHeight ? 'wrfzlev' : 'wrfpress'} output`;
  return { ...instant(probe), describe: { method } };
}

/** Undefined if WRF interpolates no such variable. */
export function wrfLevel(variable: string, where: Where): Borrowed | undefined {
  const needs = NEEDS[variable];
  if (!needs || (variable === 'wa' && where.pressure === undefined)) return undefined;
  return { wrfpress: (context) => recipeOf(variable, needs, where, context) };
}

/** Tells a variable's axes by their names and their coordinates, and puts them in WRF's order. */
import { type Dataset, textAttribute, type Variable } from '../../netcdf/dataset.js';
import type { AxisPlan } from './computed.js';

export type AxisRole = 't' | 'z' | 'y' | 'x';

export interface FieldAxis extends AxisPlan {
  readonly role: AxisRole;
}

/** CDO numbers a further axis of one name, as in `x_2`. */
const NAMES: Readonly<Record<AxisRole, RegExp>> = {
  t: /^(x?times?|t|record)$/i,
  z: /^(bottom_top|soil|num_.*_(levels|layers)|land_cat|z(_stag)?$)/i,
  y: /^(south_north|[xr]?lat(itude)?(_\d)?$|y(_stag|_\d)?$)/i,
  x: /^(west_east|[xr]?long?(itude)?(_\d)?$|x(_stag|_\d)?$)/i,
};
const ROLES = Object.keys(NAMES) as AxisRole[];

/** What xwrf calls the model's levels. */
const LEVEL_NAMES: Readonly<Record<string, string | undefined>> = { z: 'bottom_top', z_stag: 'bottom_top_stag' };

export const isTimeUnits = (units: string = ''): boolean => /^\w+ (since|as) /i.test(units);
export const isNorthUnits = (units: string = ''): boolean => /^degrees?[_ ]?n(orth)?$/i.test(units);
export const isEastUnits = (units: string = ''): boolean => /^degrees?[_ ]?e(ast)?$/i.test(units);

const knownNames = new Map<string, AxisRole | undefined>();

function roleByName(dimension: string): AxisRole | undefined {
  if (!knownNames.has(dimension))
    knownNames.set(
      dimension,
      ROLES.find((role) => NAMES[role].test(dimension)),
    );
  return knownNames.get(dimension);
}

async function roleByCoordinate(dataset: Dataset, dimension: string): Promise<AxisRole | undefined> {
  const attributes = (await dataset.variable(dimension))?.attributes ?? {};
  const units = textAttribute(attributes, 'units');
  if (isTimeUnits(units)) return 't';
  if (isNorthUnits(units)) return 'y';
  if (isEastUnits(units)) return 'x';
  const axis = ROLES.find((role) => role === textAttribute(attributes, 'axis')?.toLowerCase());
  const times = await dataset.variable('Times');
  return axis ?? (times?.dimensions[0] === dimension ? 't' : undefined);
}

/** Undefined for an axis that nothing tells. Arrays in memory have no names. */
async function rolesOf(dataset: Dataset, { dimensions, shape }: Variable): Promise<(AxisRole | undefined)[]> {
  if (dimensions.length !== shape.length) return shape.map(() => undefined);
  const roles: (AxisRole | undefined)[] = [];
  for (const dimension of dimensions) roles.push(roleByName(dimension) ?? (await roleByCoordinate(dataset, dimension)));
  return roles;
}

/** The axes of a field that is not in the vocabulary: a plane, with levels if there is an axis to spare. */
function guessAxes(roles: readonly (AxisRole | undefined)[]): string {
  const spatial = roles.filter((role) => role !== 't').length;
  const isTimed = roles.includes('t') || roles.includes('z');
  if (spatial < 2) return roles.includes('z') ? 'z' : '';
  return spatial > (isTimed ? 2 : 3) ? 'zyx' : 'yx';
}

/**
 * The variable's axes in the order time, level, row, column, or why it has others. `wanted` are those besides time, such
 * as `zyx`. Axes that nothing tells are taken in the order that they have. One that is wanted but absent has one cell, as
 * xarray drops the axis of a single index, and a further one of one cell is left out.
 */
export async function axesOf(dataset: Dataset, variable: Variable, wanted?: string): Promise<FieldAxis[] | string> {
  const { shape, dimensions } = variable;
  const roles = await rolesOf(dataset, variable);
  const unused = new Set(shape.keys());
  const take = (role: AxisRole): FieldAxis | undefined => {
    const named = [...unused].filter((d) => roles[d] === role);
    const unknown = [...unused].filter((d) => roles[d] === undefined);
    const from = named.find((d) => shape[d] !== 1) ?? named.at(0) ?? unknown.at(role === 't' ? 0 : -1);
    if (from === undefined) return undefined;
    unused.delete(from);
    const name = dimensions.length === shape.length ? dimensions[from] : '';
    return { role, from, size: shape[from], name: role === 't' ? 'Time' : (LEVEL_NAMES[name] ?? name) };
  };
  const spatial = [...(wanted?.toLowerCase() ?? guessAxes(roles))] as AxisRole[];
  const axes = spatial.reverse().map((role) => take(role) ?? { role, size: 1, name: '' });
  const time = take('t');
  const further = [...unused].find((d) => shape[d] !== 1);
  if (further !== undefined)
    return `has the shape ${shape.join(' x ')}, with an axis ${dimensions[further] ?? further + 1} that WRF does not give it`;
  return [...(time ? [time] : []), ...axes.reverse()];
}

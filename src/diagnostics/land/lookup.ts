/** A table's value for each cell's category, and the cell's area. */
import type { FieldName } from '../../wrf/fields/fields.js';
import { isLand } from '../column/atmosphere.js';
import { type Context, Unavailable } from '../framework/context.js';
import { fixed } from '../framework/recipes.js';
import type { Recipe } from '../framework/record.js';
import type { WrfKernel } from '../framework/reads.js';

export interface Lookup {
  readonly category: FieldName;
  /** By category, from 1. A negative value is unknown. */
  readonly table: readonly number[];
  readonly overWater: 'lookup' | 'zero' | 'missing';
}

/** More than any land-use set has, local climate zones included. */
const CATEGORIES = 64;

export const byCategory = (value: (category: number) => number, count: number = CATEGORIES): number[] =>
  Array.from({ length: count }, (_, n) => value(n + 1));

function kernel({ category, table, overWater }: Lookup, area: number = 0): WrfKernel {
  return {
    shader: 'land/fixed',
    constants: { table, count: table.length, overWater },
    parameters: { area },
    aliases: { X: category },
    reference(c) {
      c.separate();
      if (c.wants('lookup')) {
        const value = table[Math.round(c.at('X')) - 1];
        const found = value >= 0 ? value : NaN;
        c.put('lookup', overWater === 'lookup' || isLand(c) ? found : overWater === 'zero' ? 0 : NaN);
      }
      if (c.wants('area')) c.put('area', area / (c.at('MAPFAC_MX') * c.at('MAPFAC_MY')));
    },
  };
}

export function lookUp(context: Context, lookup: Lookup): Recipe {
  return fixed(context.probe(kernel(lookup), 'lookup', lookup.overWater === 'lookup' ? ['X'] : ['X', 'LAND']));
}

export function cellArea(context: Context): Recipe {
  const unused: Lookup = { category: 'LU_INDEX', table: [0], overWater: 'zero' };
  const onMap = attribute(context, 'DX') * attribute(context, 'DY');
  return fixed(context.probe(kernel(unused, onMap), 'area', ['MAPFAC_MX', 'MAPFAC_MY']));
}

export function attribute(context: Context, name: string): number {
  const value = context.number(name);
  if (value === undefined || value <= 0) throw new Unavailable(`the input has no usable global attribute ${name}`);
  return value;
}

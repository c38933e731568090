/** The fields that one run knows: those of the vocabulary, and any that the user's own variables name. */
import { type FieldRecord, FIELDS, isField } from './fields.js';

/** Fields on the interfaces between levels. `TKE_PBL` is so from WRF 3.4 on. */
export const ON_INTERFACES: readonly string[] = ['W', 'PH', 'PHB', 'ZNW'];

export const isFixed = (field: string): boolean => isField(field) && (FIELDS[field] as FieldRecord).fixed === true;

/** The record of a field outside the vocabulary, from its shape. Undefined if it does not lie on the grid. */
export function guessRecord(
  { shape, dimensions }: { shape: readonly number[]; dimensions: readonly string[] },
  grid: { columns: number; rows: number },
  records: number,
): FieldRecord | undefined {
  const timed = dimensions.some(Boolean) ? /^x?time/i.test(dimensions[0]) : shape.length > 2 && shape[0] === records;
  const own = shape.slice(Number(timed));
  const staggeredX = own.at(-1) === grid.columns + 1;
  const staggeredY = own.at(-2) === grid.rows + 1;
  if (own.length === 2) return staggeredX || staggeredY ? undefined : { axes: 'yx' };
  if (own.length !== 3) return undefined;
  const vertical = dimensions.at(-3) || 'bottom_top';
  const levels = vertical.startsWith('soil') ? 'soil' : vertical.startsWith('bottom_top') ? undefined : 'category';
  if (staggeredX) return { axes: 'zyX', levels };
  return { axes: staggeredY ? 'zYx' : 'zyx', levels };
}

/** Winds that were turned to the east and north under WRF's names, which are those of winds along the grid's axes. */
import type { Box } from '../../netcdf/dataset.js';
import { beneath, type FieldVariable, type BoxReader } from './computed.js';
import { describedAs } from './wholes.js';

export const OTHER_COMPONENT: Readonly<Record<string, string | undefined>> = { U: 'V', V: 'U', U10: 'V10', V10: 'U10' };

export const isEarthRelative = (variable: FieldVariable): boolean =>
  /(east|north)ward|earth[ -](relative|rotated|coordinates)|rotated to earth/.test(describedAs(variable));

/** Turns one component back, given the other, `SINALPHA` and `COSALPHA`, all at the cells' centres. */
export function gridRelative(
  own: FieldVariable,
  others: readonly (FieldVariable | undefined)[],
  read: BoxReader,
): FieldVariable {
  const [other, sine, cosine] = others;
  const fits = (part: FieldVariable, axes: number): boolean =>
    !part.problem && part.shape.slice(-axes).join() === own.shape.slice(-axes).join();
  if (!other || !sine || !cosine || !fits(other, own.shape.length) || !fits(sine, 2) || !fits(cosine, 2)) {
    const needs = 'both components at the same points, and SINALPHA and COSALPHA in the same file';
    return { ...own, problem: `says that it was turned to the east and north. Turning it back needs ${needs}` };
  }
  const sign = own.name.startsWith('U') ? 1 : -1;
  async function compute(box: Box, parts: readonly FieldVariable[]): Promise<Float64Array> {
    const crossing = await read(parts[0], box);
    const sines = await read(parts[1], beneath(parts[1], box));
    const cosines = await read(parts[2], beneath(parts[2], box));
    const values = await read(own, box);
    return values.map((value, n) => value * cosines[n % sines.length] + sign * crossing[n] * sines[n % sines.length]);
  }
  const note = `${own.name} is taken to be turned to the east and north already, as its attributes say`;
  return { ...own, note, compute: (box) => compute(box, [other, sine, cosine]) };
}

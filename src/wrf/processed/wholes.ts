/**
 * WRF keeps pressure and geopotential as a base state and a perturbation, and potential temperature less 300 K. Archives
 * often keep the whole, even under WRF's name. These split it again.
 */
import { type Box, product, textAttribute, type Variable } from '../../netcdf/dataset.js';
import { THETA_OFFSET } from '../../physics/constants.js';
import { exner } from '../../physics/thermodynamics.js';
import { along, type FieldVariable, type BoxReader, scaled } from './computed.js';

export const BASE_OF: Readonly<Record<string, string | undefined>> = { P: 'PB', PH: 'PHB' };
export const PERTURBATION_OF: Readonly<Record<string, string | undefined>> = { PB: 'P', PHB: 'PH' };

/** In the lowest level, no perturbation of pressure (Pa) or of potential temperature (K) is so large. */
export const LEAST_WHOLE = { P: 20_000, T: 150 } as const;

export function describedAs({ attributes }: Variable): string {
  const texts = ['description', 'long_name', 'standard_name'].map((name) => textAttribute(attributes, name) ?? '');
  return texts.join(' ').toLowerCase();
}

/** A whole pressure needs no base. That of a whole geopotential is its value at the ground, where `PH` must be zero. */
export function baseOf(field: string, whole: FieldVariable, read: BoxReader): FieldVariable {
  async function compute(box: Box): Promise<Float64Array> {
    const values = new Float64Array(product(box.count));
    if (field === 'P') return values;
    const ground = await read(whole, along(box, -3, 0, 1));
    return values.map((_, n) => ground[n % ground.length]);
  }
  return { ...whole, compute };
}

export function perturbationOf(field: string, whole: FieldVariable, read: BoxReader): FieldVariable {
  if (field === 'P') return whole;
  const base = baseOf(field, whole, read);
  async function compute(box: Box): Promise<Float64Array> {
    const under = await read(base, box);
    return (await read(whole, box)).map((value, n) => value - under[n]);
  }
  return { ...whole, compute };
}

/** WRF's `T` from a whole temperature, which is potential or not as its name or description says. */
export function perturbedTheta(
  whole: FieldVariable,
  pressure: readonly (FieldVariable | undefined)[],
  read: BoxReader,
): FieldVariable {
  const described = whole.name === 'TK' ? 'temperature' : `${whole.name} ${describedAs(whole)}`.toLowerCase();
  if (described.includes('perturbation') || !/temp|theta/.test(described)) {
    const problem = 'is too large for a perturbation, and its description does not say which temperature it is';
    return { ...whole, problem };
  }
  if (/pot|theta/.test(described)) return scaled(whole, 1, -THETA_OFFSET, read);
  const [p, pb] = pressure;
  if (!p || !pb || [p, pb].some((part) => part.problem || part.shape.join() !== whole.shape.join()))
    return { ...whole, problem: `is kept as the temperature ${whole.name}, which needs the pressure in the same file` };
  const compute = async (box: Box): Promise<Float64Array> => {
    const perturbation = await read(p, box);
    const base = await read(pb, box);
    return (await read(whole, box)).map((kelvin, n) => kelvin / exner(perturbation[n] + base[n]) - THETA_OFFSET);
  };
  return { ...whole, compute };
}

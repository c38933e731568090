/** What a file of an archive says of its field, whichever program wrote it. */
import type { Header } from '../check/archive/header.js';
import type { Blueprint } from '../cordex/blueprint.js';
import type { Axis } from '../diagnostics/framework/record.js';
import { type Attributes, type Dataset, readValues, textAttribute, type Variable } from '../netcdf/dataset.js';
import type { Period } from '../time/periods.js';

/** They tell of the file's other variables, or of how its values are stored. */
const OF_THE_FILE = /^(_.*|coordinates|grid_mapping|bounds|missing_value|ancillary_variables|CDI_.*)$/;

/** Metres or pascals in each unit. */
const HEIGHT_UNITS = new Map(Object.entries({ m: 1, meter: 1, meters: 1, metre: 1, metres: 1 }));
const PRESSURE_UNITS = new Map(Object.entries({ Pa: 1, hPa: 100, mbar: 100, millibar: 100, millibars: 100 }));

type Scalars = Pick<Blueprint, 'height' | 'pressure' | 'areaType'>;

function textsOf(attributes: Attributes): Record<string, string> {
  const texts = Object.entries(attributes).filter(
    ([name, value]) => typeof value === 'string' && !OF_THE_FILE.test(name),
  );
  return Object.fromEntries(texts) as Record<string, string>;
}

/** Undefined for a coordinate that is no single height, pressure or area type. */
async function scalarOf(file: Dataset, variable: Variable): Promise<Scalars | undefined> {
  const { name, type, shape, attributes } = variable;
  const meaning = textAttribute(attributes, 'standard_name') ?? name;
  if (type === 'text') return meaning === 'area_type' ? { areaType: (await file.readText(variable))[0] } : undefined;
  if (shape.some((size) => size !== 1)) return undefined;
  const units = textAttribute(attributes, 'units') ?? '';
  const metres = meaning === 'height' ? HEIGHT_UNITS.get(units) : undefined;
  const pascals = PRESSURE_UNITS.get(units);
  if (metres) return { height: metres * (await readValues(file, variable))[0] };
  return pascals ? { pressure: pascals * (await readValues(file, variable))[0] } : undefined;
}

async function axisOf(file: Dataset, name: string, length: number): Promise<Axis> {
  const variable = await file.variable(name);
  if (!variable || variable.type === 'text' || String(variable.shape) !== String(length))
    return { name, values: Array.from({ length }, (_, n) => n + 1), attributes: { long_name: name, units: '1' } };
  const values = [...(await readValues(file, variable))];
  const axis = { name, values, attributes: textsOf(variable.attributes) };
  const ends = await file.variable(textAttribute(variable.attributes, 'bounds') ?? '');
  if (!ends || String(ends.shape) !== `${length},2`) return axis;
  const pairs = await readValues(file, ends);
  return { ...axis, bounds: values.map((_, n) => [pairs[2 * n], pairs[2 * n + 1]] as const) };
}

/** A height or a pressure is a scalar here, also where the file has it as a dimension of one, as CDO writes it. */
export async function blueprintOf(header: Header, frequency: Blueprint['frequency']): Promise<Blueprint> {
  const { file, field, isInstant } = header;
  const inner = field.dimensions.slice(header.axis ? 1 : 0, -2);
  const listed = textAttribute(field.attributes, 'coordinates')?.split(/\s+/) ?? [];
  const scalars: Scalars = {};
  const axes: Axis[] = [];
  for (const name of new Set([...inner, ...listed])) {
    const variable = await file.variable(name);
    const scalar = variable && (await scalarOf(file, variable));
    if (scalar) Object.assign(scalars, scalar);
    else if (inner.includes(name)) axes.push(await axisOf(file, name, field.shape[field.dimensions.indexOf(name)]));
  }
  const attributes = { long_name: field.name, units: '', ...textsOf(field.attributes) };
  const timing = isInstant ? 'point' : 'bounds';
  return { name: field.name, frequency, timing: frequency === 'fx' ? 'fixed' : timing, attributes, axes, ...scalars };
}

/** The file's own bounds are kept, so a day from 06 to 06 UTC stays one. */
export function periodsIn({ axis, isInstant, periods }: Header): readonly Period[] {
  const { bounds } = axis ?? {};
  if (!bounds || isInstant || !(bounds[1] > bounds[0])) return periods;
  return periods.map((_, n) => ({ start: bounds[2 * n], end: bounds[2 * n + 1] }));
}

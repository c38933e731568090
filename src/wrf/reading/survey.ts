/** Finds the shape of each field of a run, and the streams that hold it. */
import { CordexError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import type { Attributes, Variable } from '../../netcdf/dataset.js';
import { guessRecord, ON_INTERFACES } from '../fields/fields-of-run.js';
import { type FieldRecord, FIELDS, isField } from '../fields/fields.js';
import type { Facts, FieldShape, StoredField } from '../fields/inventory.js';
import { coarser, precisionOf } from '../fields/precision.js';
import { baseName, type FileScan } from '../files/scan.js';
import type { Timeline } from '../files/timeline.js';
import type { FieldVariable } from '../processed/computed.js';

type Find = (file: FileScan, field: string) => Promise<FieldVariable | undefined>;

/** Why a stored variable cannot be the field, or undefined if it can. */
export function misfit(
  field: string,
  { axes }: FieldRecord,
  variable: FieldVariable | undefined,
  shape: FieldShape,
): string | undefined {
  if (!variable || variable.type === 'text') return `${field} is missing`;
  if (variable.problem) return `${field} ${variable.problem}`;
  const expected = [
    ...(axes.startsWith('z') ? [shape.planes] : []),
    ...(axes.length >= 2 ? [shape.rows, shape.columns] : []),
  ];
  const extra = variable.shape.length - expected.length;
  if (extra < 0 || extra > 1 || expected.some((size, d) => size === 0 || variable.shape[extra + d] !== size)) {
    return `${field} has the shape ${variable.shape.join(' x ')} where ${expected.join(' x ')} is expected`;
  }
  return undefined;
}

/** Those of the first frame come first. An auxiliary stream lacks many, the buckets' sizes among them. */
function attributesOf({ frames, files }: Timeline): Attributes {
  const sources = [
    ...frames[0].parts.map(({ file }) => file),
    ...files.filter(({ role, simulation }) => role === 'history' && simulation !== undefined),
    ...files.filter(({ role }) => role === 'static'),
  ];
  return Object.assign({}, ...[...new Set(sources.map((file) => file.attributes))].reverse());
}

function inputNameOf({ streams, frames }: Timeline): string {
  const { name } = frames[0].parts[0].file.input;
  if (streams.length === 0)
    return `${baseName(name)}, which like any wrfinput, geo_em or met_em gives only fixed fields`;
  return streams.length === 1 ? name : 'any file of the input';
}

function shapeOf({ axes }: FieldRecord, variable: Variable | undefined, file: FileScan): FieldShape {
  const planes = axes.startsWith('z') ? (variable?.shape.at(-axes.length) ?? 0) : 1;
  if (planes > LIMITS.levels + 1) {
    throw new CordexError('input', `${file.input.name}: ${planes} levels exceed the limit of ${LIMITS.levels}`);
  }
  const size = (letter: string, cells: number): number => {
    if (axes.includes(letter.toUpperCase())) return cells + 1;
    return axes.includes(letter) ? cells : 1;
  };
  return { planes, rows: size('y', file.rows), columns: size('x', file.columns) };
}

/** The field, or why it cannot be used. A total's precision is the coarsest among the first and last files of its streams. */
async function surveyField(field: string, timeline: Timeline, find: Find): Promise<StoredField | string> {
  const holding = timeline.streams.filter(({ fields, files }) => fields.has(field) || files[0].fields.has(field));
  const file = timeline.files.find(({ fields }) => fields.has(field))!;
  const variable = await find(file, field);
  const record = isField(field) ? FIELDS[field] : variable && guessRecord(variable, file, file.times.length);
  if (!record) return `${field} does not lie on the grid's cells in ${file.input.name}`;
  const shape = shapeOf(record, variable, file);
  const problem = misfit(field, record, variable, shape);
  if (problem) return variable?.problem ? `in ${file.input.name}, ${problem}` : `${problem} in ${file.input.name}`;
  let precision = precisionOf(variable!);
  const ends = record.axes === 'yx' && !record.fixed ? holding.flatMap(({ files }) => [files[0], files.at(-1)!]) : [];
  for (const other of new Set(ends)) {
    const own = other === file ? undefined : await find(other, field);
    if (own) precision = coarser(precision, precisionOf(own));
  }
  const streams = holding.map((stream) => timeline.streams.indexOf(stream));
  return { ...shape, record, precision, streams, note: variable?.note };
}

/** Returns the number of model levels. A field whose levels do not match the others', as after a careless crop, is dropped. */
function checkLevels(stored: Map<string, StoredField>, problems: Map<string, string>): number {
  const vertical = [...stored].filter(([, { record }]) => record.axes.startsWith('z'));
  const layers = ([field, { planes }]: [string, StoredField]): number => planes - Number(ON_INTERFACES.includes(field));
  const air = vertical.filter(([field, { record }]) => !record.levels && isField(field));
  const lead = air.find(([field]) => ['P', 'T', 'QVAPOR'].includes(field)) ?? air.at(-1);
  // A subset of WRF-Chem may have none of WRF's own.
  const own = vertical.filter(([, { record }]) => !record.levels).map(([, { planes }]) => planes);
  const levels = lead ? layers(lead) : (own.toSorted((a, b) => a - b).at(0) ?? 0);
  const counts = {
    soil: stored.get('DZS')?.planes,
    pressure: stored.get('P_PL')?.planes,
    height: stored.get('Z_ZL')?.planes,
    category: undefined,
  };
  for (const entry of vertical) {
    const [field, { planes, record }] = entry;
    const expected = record.levels ? (counts[record.levels] ?? planes) : levels || planes;
    const mayBeStaggered = field === 'TKE_PBL' || !isField(field);
    if (layers(entry) === expected || (mayBeStaggered && planes === expected + 1)) continue;
    stored.delete(field);
    problems.set(field, `${field} has ${planes} levels, which does not fit the ${expected} of the other fields`);
  }
  return levels;
}

/** What the headers tell. The soil, the reach of the levels and the derivations need values, and are left open. */
export async function survey(timeline: Timeline, find: Find): Promise<Facts> {
  const stored = new Map<string, StoredField>();
  const problems = new Map<string, string>();
  const fieldSets = new Set(timeline.files.map(({ fields }) => fields));
  const names = new Set([...fieldSets].flatMap((fields) => [...fields]));
  const inOrder = [
    ...Object.keys(FIELDS).filter((field) => names.has(field)),
    ...[...names].filter((field) => !isField(field)),
  ];
  for (const field of inOrder) {
    const found = await surveyField(field, timeline, find);
    if (typeof found === 'string') problems.set(field, found);
    else stored.set(field, found);
  }
  const [{ columns, rows }] = timeline.files;
  return {
    attributes: attributesOf(timeline),
    columns,
    rows,
    moving: timeline.moving,
    streams: timeline.streams.length,
    levels: checkLevels(stored, problems),
    soil: [],
    reach: { topPressure: 0, groundPressure: Infinity, topHeight: Infinity, lowestHeight: 0 },
    stored,
    problems,
    warnings: [],
    inputName: inputNameOf(timeline),
    derivations: new Map(),
  };
}

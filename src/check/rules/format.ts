/** The way that a file is stored. What ESGF's checker (cc-plugin-wcrp) rates High is an error. */
import { FILL_VALUE } from '../../netcdf/chunk-codec.js';
import { numberAttribute, textAttribute, type Variable } from '../../netcdf/dataset.js';
import { findCoordinate } from '../archive/grid.js';
import type { Header } from '../archive/header.js';
import { placeOf, type Series } from '../archive/survey.js';
import { error, type Fault, type Findings, note, warning } from '../findings.js';
import { plural, quoted } from '../words.js';

const TIME_UNITS = /^days since 1[89]50-(1-1|01-01( 00:00:00|T00:00:00Z?)?)$/;

/** The attributes that the tables give each coordinate. `axis` is asked only of a dimension's own. */
const COORDINATES: ReadonlyMap<string, Readonly<Record<string, string>>> = new Map(
  Object.entries<Record<string, string>>({
    time: { standard_name: 'time', axis: 'T' },
    lon: { standard_name: 'longitude', units: 'degrees_east', axis: 'X' },
    lat: { standard_name: 'latitude', units: 'degrees_north', axis: 'Y' },
    rlon: { standard_name: 'grid_longitude', units: 'degrees', axis: 'X' },
    rlat: { standard_name: 'grid_latitude', units: 'degrees', axis: 'Y' },
    x: { standard_name: 'projection_x_coordinate', axis: 'X' },
    y: { standard_name: 'projection_y_coordinate', axis: 'Y' },
    height: { standard_name: 'height', units: 'm', positive: 'up' },
    plev: { standard_name: 'air_pressure', units: 'Pa', positive: 'down' },
  }),
);

function storageProblems({ file, field }: Header): string[] {
  const isFill = (key: string): boolean =>
    Math.abs((numberAttribute(field.attributes, key) ?? 0) / FILL_VALUE - 1) < 1e-6;
  const problems: string[] = [];
  // netCDF marks the classic model with this attribute.
  if (file.format !== 'NetCDF-4' || file.attributes._nc3_strict === undefined)
    problems.push(
      `The format is ${file.format}, and must be NetCDF-4 in the classic model, as nccopy -k nc7 writes it.`,
    );
  if (field.type !== 'float32') problems.push(`The field is stored as ${field.type}, and must be float32.`);
  if (!isFill('_FillValue') || !isFill('missing_value'))
    problems.push('_FillValue and missing_value must both be 1e20.');
  return problems;
}

function timeProblems({ axis }: Header): string[] {
  if (!axis) return [];
  const problems: string[] = [];
  if (!TIME_UNITS.test(axis.units))
    problems.push(`Time is in ${quoted(axis.units)}, and must be in days since 1950-01-01 or 1850-01-01.`);
  if (axis.calendarName === undefined) problems.push('Time has no calendar attribute.');
  if (axis.calendarName === 'gregorian') problems.push('The calendar "gregorian" must be called "standard".');
  return problems;
}

function attributeProblems({ name, attributes }: Variable, { field }: Header): string[] {
  const wanted = Object.entries(COORDINATES.get(name) ?? {});
  const wrong = wanted.filter(
    ([key, text]) => textAttribute(attributes, key) !== text && (key !== 'axis' || field.dimensions.includes(name)),
  );
  if (wrong.length === 0) return [];
  return [`The coordinate ${name} must have ${wrong.map(([key, text]) => `${key} = "${text}"`).join(', ')}.`];
}

async function coordinateProblems(header: Header): Promise<string[]> {
  const { file, field } = header;
  const lookUp = async (names: readonly string[]): Promise<Variable[]> =>
    (await Promise.all([...new Set(names)].map((name) => file.variable(name)))).filter((own) => !!own);
  const listed = textAttribute(field.attributes, 'coordinates')?.split(/\s+/).filter(Boolean) ?? [];
  const places = [await findCoordinate(header, 'lon'), await findCoordinate(header, 'lat')].filter((own) => !!own);
  const own = await lookUp([...field.dimensions, ...listed, ...places.map(({ name }) => name), 'height', 'plev']);
  const boundsNames = own.flatMap(({ attributes }) => textAttribute(attributes, 'bounds') ?? []);
  const all = [...own, ...(await lookUp(boundsNames))];

  const absent = [...listed, ...boundsNames].filter((name) => !all.some((variable) => variable.name === name));
  const unlisted = own.filter(({ name }) => !field.dimensions.includes(name) && !listed.includes(name));
  // An ocean grid may number its cells with whole numbers.
  const narrow = all.filter(({ type, name }) => type !== 'float64' && type !== 'text' && !/^[ij]$/.test(name));
  const namesOf = (variables: readonly Variable[]): string => variables.map(({ name }) => name).join(', ');
  const problems = own.flatMap((variable) => attributeProblems(variable, header));
  if (absent.length > 0)
    problems.push(`The file names coordinates or bounds that it lacks: ${quoted(absent.join(' '))}.`);
  if (unlisted.length > 0) problems.push(`The field's attribute coordinates must list ${namesOf(unlisted)}.`);
  if (narrow.length > 0) problems.push(`Coordinates must be float64, and these are not: ${namesOf(narrow)}.`);
  return problems;
}

export async function formatFaults(header: Header): Promise<Fault[]> {
  return [
    ...storageProblems(header).map((problem) => error('format', problem)),
    ...timeProblems(header).map((problem) => error('time', problem)),
    ...(await coordinateProblems(header)).map((problem) => error('attribute', problem)),
  ];
}

/** kerchunk joins the files of a series by their chunks. It stops if those differ, but not if one is only part full. */
export function checkChunks({ files }: Series, findings: Findings): void {
  const [{ chunk }] = files;
  const other = files.find((entry) => String(entry.chunk) !== String(chunk));
  if (other) {
    findings.add(
      note('format', 'The chunks differ from file to file, so kerchunk cannot join the series.'),
      placeOf(other),
    );
    return;
  }
  const length = chunk?.[0] ?? 1;
  for (const entry of files.slice(0, -1).filter(({ records, calendar }) => calendar && records % length !== 0)) {
    const cause = `Chunks of ${plural(length, 'record')} do not divide the file.`;
    const effect = "Joined by kerchunk, as ESGF's publisher may do, the series gives other times' values.";
    findings.add(warning('format', `${cause} ${effect} nccopy -c time/1 mends that.`), placeOf(entry));
  }
}

/** The isolines and the arrows of `plot`, from other variables than the one that is coloured. */
import { CordexError } from '../../errors.js';
import { conversionOf, convert, convertAll, type UnitChoice } from '../../physics/units.js';
import { automaticInterval, MOST_ISOLINES } from '../contours.js';
import { levelLabel, recordLabel, valueLabel } from '../labels.js';
import { widened } from '../palette.js';
import type { Isolines, Range, Wind } from '../scene.js';
import { fastestOf, windLevel } from '../wind.js';
import { type FieldFile, readPlane, readSheet } from './field-file.js';
import { meaningOf } from './meaning.js';
import { type Match, matchAt, neighboursNamed } from './neighbours.js';
import { datesOf } from './records.js';

/** What is coloured. */
export interface Shown {
  readonly file: FieldFile;
  readonly records: readonly number[];
  readonly levels: readonly number[];
}

/** On the whole grid, and on one scale for all records. Undefined at a record that the variable does not have. */
export type Overlay<T> = (record: number) => Promise<T | undefined>;

/** The map's own level where the variable has that axis. */
function levelsOf({ variable, axes }: FieldFile, { file, levels }: Shown): number[] {
  return axes.map((axis) => {
    const own = file.axes.findIndex(({ name }) => name === axis.name);
    if (own < 0 && axis.values.length === 1) return 0;
    const index = own < 0 ? -1 : axis.values.indexOf(file.axes[own].values[levels[own]]);
    if (index >= 0) return index;
    throw new CordexError('usage', `${variable.name} has a value for each ${axis.name}, and none is the map's level.`);
  });
}

interface Layer extends Match {
  readonly values: Float32Array;
  /** Its time if that is not the map's, after a comma. */
  readonly when: string;
}

function layersOf(files: readonly FieldFile[], shown: Shown): Overlay<Layer> {
  const matchOf = (record: number): Match | undefined => matchAt(files, shown.file.records?.periods[record]);
  if (!shown.records.some(matchOf)) {
    const { start, end } = datesOf(shown.file.records!, shown.records[0]);
    const time = shown.records.length > 1 ? "the map's times" : recordLabel({ start, end });
    throw new CordexError('input', `${files[0].variable.name} has no record for ${time}.`);
  }
  return async (record) => {
    const match = matchOf(record);
    if (!match) return undefined;
    const { file, isSameTime } = match;
    const values = await readPlane(file, await readSheet(file, match.record), match.record, levelsOf(file, shown));
    const when = file.records && !isSameTime ? `, ${recordLabel(datesOf(file.records, match.record))}` : '';
    return { ...match, values, when };
  };
}

const levelWords = (file: FieldFile, shown: Shown): string[] =>
  levelsOf(file, shown).map((index, n) => levelLabel(file.axes[n], index));

/** `interval` is in the units that are shown. Undefined if there is no value to draw a line through. */
export async function isolinesFrom(
  files: readonly FieldFile[],
  shown: Shown,
  choice: UnitChoice,
  interval: number | undefined,
): Promise<Overlay<Isolines> | undefined> {
  const layerAt = layersOf(files, shown);
  let extent: Range | undefined;
  for (const record of shown.records) extent = widened(extent, (await layerAt(record))?.values ?? []);
  if (!extent) return undefined;
  const { subject, hasTrueUnits } = meaningOf(files[0], extent);
  const conversion = conversionOf(subject, hasTrueUnits ? choice : 'file', extent[0]);
  const { units } = conversion;
  const [low, high] = extent.map((value) => convert(value, conversion));
  const step = interval ?? automaticInterval([low, high], units);
  if ((high - low) / step > MOST_ISOLINES) {
    const span = `${subject.name} spans ${valueLabel(high - low, units)}`;
    throw new CordexError('usage', `${span}, so --interval ${step} would give more than ${MOST_ISOLINES} lines.`);
  }
  return async (record) => {
    const layer = await layerAt(record);
    const label = layer && [subject.name, ...levelWords(layer.file, shown)].join(', ') + layer.when;
    return label ? { label, units, values: convertAll(layer.values, conversion), interval: step } : undefined;
  };
}

/** `given` are the eastward and the northward wind, as paths or names. Default: those of the map's level. */
export async function windFrom(shown: Shown, given: readonly string[] | undefined): Promise<Overlay<Wind>> {
  const names = given ?? windLevel(shown.file, shown.levels[0]).names;
  const east = await neighboursNamed(shown.file, names[0]);
  const north = await neighboursNamed(shown.file, names[1]);
  for (const [{ variable }, wrong] of [
    [east[0], /northward|^[xy]_wind/],
    [north[0], /eastward|^[xy]_wind/],
  ] as const) {
    const { units, standard_name: standardName } = variable.attributes;
    if (!/^m[ .]?(s(\^|\*\*)?-1|\/s)$/.test(String(units)) || wrong.test(String(standardName))) {
      throw new CordexError(
        'usage',
        `Arrows need an eastward and then a northward wind in m s-1, which ${variable.name} is not.`,
      );
    }
  }
  const [eastAt, northAt] = [east, north].map((files) => layersOf(files, shown));
  const { words } = windLevel(east[0], levelsOf(east[0], shown)[0]);
  const saysLevel = !given || east[0].axes.length > 0 || (east[0].pressure ?? east[0].height) !== undefined;
  const level = saysLevel ? words : `(${east[0].variable.name}, ${north[0].variable.name})`;
  const windAt = async (record: number): Promise<Omit<Wind, 'fastest'> | undefined> => {
    const u = await eastAt(record);
    const v = await northAt(record);
    return u && v && u.when === v.when ? { eastward: u.values, northward: v.values, label: level + u.when } : undefined;
  };
  let fastest = 0;
  for (const record of shown.records) {
    const wind = await windAt(record);
    if (wind) fastest = Math.max(fastest, fastestOf(wind.eastward, wind.northward));
  }
  return async (record) => {
    const wind = await windAt(record);
    return wind && { ...wind, fastest };
  };
}

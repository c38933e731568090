/** Records of a file, ready to draw. They share their colours, isolines and arrows' scale. */
import { CordexError } from '../../errors.js';
import { textAttribute } from '../../netcdf/dataset.js';
import { conversionOf, convert, convertAll, type UnitChoice, unitsOfLimits } from '../../physics/units.js';
import { hasOwnIsolines } from '../contours.js';
import { detailsOf } from '../labels.js';
import { outlinesOf } from '../outlines/outlines.js';
import { automaticRange, isSigned, widened } from '../palette.js';
import type { Coast, Outlines, Range, Scene } from '../scene.js';
import { readAtlas } from './atlas-file.js';
import { chooseLevels, chooseRecords, type When } from './choose.js';
import { type FieldFile, moves, openField, readPlane, readSheet } from './field-file.js';
import { cut, type Trimmed, trimmed } from './margin.js';
import { type Meaning, meaningOf } from './meaning.js';
import { neighboursNamed, readLandMask } from './neighbours.js';
import { isolinesFrom, type Shown, windFrom } from './overlays.js';
import { datesOf } from './records.js';

export interface SceneOptions extends When {
  /** The field, in a file that has several. */
  readonly var?: string;
  readonly level?: readonly number[];
  /** Default: the common ones, unless `range` is in the file's. */
  readonly units?: UnitChoice;
  readonly range?: Range;
  readonly title?: string;
  readonly colours?: string;
  /** A path, the name of a variable nearby, or `none`. Default: those of a field that has its own. */
  readonly isolines?: string;
  readonly interval?: number;
  readonly arrows?: boolean;
  /** The paths or names of the arrows' components. */
  readonly wind?: readonly string[];
  /** The path of an `sftlf` file. */
  readonly land?: string;
  readonly coast?: Coast;
}

export interface Scenes {
  readonly count: number;
  /** Why they differ from what a user would expect. */
  readonly notes: readonly string[];
  at(index: number): Promise<Scene>;
}

const MOST_FRAMES = 2000;

/** The extremes of all records, and 1 for each cell that has a value in any. */
async function survey({ file, records, levels }: Shown): Promise<{ extent?: Range; isKnown: Uint8Array }> {
  const sheet = await readSheet(file, records[0]);
  const isKnown = new Uint8Array(sheet.grid.columns * sheet.grid.rows);
  let extent: Range | undefined;
  for (const record of records) {
    const values = await readPlane(file, sheet, record, levels);
    extent = widened(extent, values);
    for (let n = 0; n < values.length; n++) if (!Number.isNaN(values[n])) isKnown[n] = 1;
  }
  return { extent, isKnown };
}

/** On the model's own grid an empty edge is missing data, such as the soil of the sea. */
const isRegridded = ({ coordinates, dataset }: FieldFile): boolean =>
  coordinates?.isRegular === true || /remap/.test(textAttribute(dataset.attributes, 'history') ?? '');

function chooseUnits({ subject, hasTrueUnits }: Meaning, { units, range }: SceneOptions, extent?: Range): UnitChoice {
  if (!hasTrueUnits) return 'file';
  return units ?? (range ? unitsOfLimits(subject, range, extent?.[0]) : 'common');
}

async function isolineFiles(file: FieldFile, { subject }: Meaning, options: SceneOptions): Promise<FieldFile[]> {
  const { isolines, interval } = options;
  if (isolines === 'none') return [];
  if (isolines === undefined) return interval !== undefined || hasOwnIsolines(subject, file.axes) ? [file] : [];
  return isolines === subject.name ? [file] : neighboursNamed(file, isolines);
}

/** All the records of a span, or with `isStill` only its first. */
export async function readScenes(path: string, options: SceneOptions, isStill: boolean): Promise<Scenes> {
  const file = await openField(path, options.var);
  const { name, attributes } = file.variable;
  const records = chooseRecords(file, options).slice(0, isStill ? 1 : undefined);
  if (records.length > MOST_FRAMES) {
    const advice = `An animation takes up to ${MOST_FRAMES}: choose them with --from and --to.`;
    throw new CordexError('usage', `${name} has ${records.length} records. ${advice}`);
  }
  const levels = chooseLevels(name, file.axes, options.level);
  const shown = { file, records, levels };
  const { extent, isKnown } = await survey(shown);
  const meaning = meaningOf(file, extent);
  const conversion = conversionOf(meaning.subject, chooseUnits(meaning, options, extent), extent?.[0]);
  const subject = { ...meaning.subject, units: conversion.units };
  const range =
    extent &&
    (options.range ?? automaticRange(subject, [convert(extent[0], conversion), convert(extent[1], conversion)]));

  const lined = await isolineFiles(file, meaning, options);
  const lineUnits = lined[0] === file ? chooseUnits(meaning, options, extent) : (options.units ?? 'common');
  const isolinesAt = lined.length > 0 ? await isolinesFrom(lined, shown, lineUnits, options.interval) : undefined;
  const windAt = options.arrows || options.wind ? await windFrom(shown, options.wind) : undefined;

  const mask = await readLandMask(file, options.land);
  mask?.forEach((share, n) => (isKnown[n] |= Number(!Number.isNaN(share))));
  const placeAt = async (record: number): Promise<{ part: Trimmed; outlines?: Outlines }> => {
    const sheet = await readSheet(file, record);
    const part = isRegridded(file) ? trimmed(sheet, isKnown) : { grid: sheet.grid };
    // The mask is that of the first record.
    const land = mask && !(moves(file) && record > 0) ? cut(part, mask) : undefined;
    return { part, outlines: await outlinesOf(part.grid, land, options.coast ?? 'auto', readAtlas) };
  };
  const first = await placeAt(records[0]);
  const sheet = await readSheet(file, records[0]);

  const at = async (index: number): Promise<Scene> => {
    const record = records[index];
    const { part, outlines } = moves(file) && index > 0 ? await placeAt(record) : first;
    const isolines = await isolinesAt?.(record);
    const wind = await windAt?.(record);
    const period = file.records && datesOf(file.records, record);
    return {
      subject,
      title: options.title,
      details: detailsOf(period, file.axes, levels, (key) => textAttribute(attributes, key), meaning.statistic),
      grid: part.grid,
      margin: part.margin,
      values: convertAll(cut(part, await readPlane(file, sheet, record, levels)), conversion),
      range,
      colours: options.colours ?? (meaning.isSpread && !isSigned(subject) ? 'YlOrRd' : undefined),
      outlines,
      isolines: isolines && { ...isolines, values: cut(part, isolines.values) },
      wind: wind && { ...wind, eastward: cut(part, wind.eastward), northward: cut(part, wind.northward) },
    };
  };
  const isHeldBack =
    options.units !== 'file' &&
    !meaning.hasTrueUnits &&
    conversionOf(meaning.subject, 'common', extent?.[0]).units !== subject.units;
  const notes = isHeldBack
    ? [
        `The file's history has arithmetic that may have outdated its units, ${subject.units}, so the values are not converted.`,
      ]
    : [];
  return { count: records.length, notes, at };
}

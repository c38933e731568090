/**
 * A file as WRF would have written it, whatever NCO, CDO or xarray did to it since: with WRF's names, axes, units and
 * staggering. A variable that needs none of that is the stored one, and is read as fast.
 */
import {
  type Attributes,
  type Box,
  checkBox,
  type Dataset,
  denseTarget,
  product,
  type Target,
  type Variable,
  type WordFormat,
} from '../../netcdf/dataset.js';
import { forEachRow } from '../../netcdf/transfer.js';
import { GRAVITY } from '../../physics/constants.js';
import { ON_INTERFACES } from '../fields/fields-of-run.js';
import { FIELDS, type FieldName, type FieldRecord, isField } from '../fields/fields.js';
import { beneath, type FieldVariable, scaled } from './computed.js';
import { type FileForm, ProcessedLayout } from './layout.js';
import { isCommonName, isOfWrf, storedName } from './names.js';
import { mayBeRotated, unrotated } from './rotated-pole.js';
import { extrapolatedGround, type FirstFaces, restaggered } from './stagger.js';
import { isOfAnInstant, statisticIn } from './statistics.js';
import { conversionOf, isLength, isRate, unitsOf } from './units.js';
import {
  BASE_OF,
  baseOf,
  describedAs,
  LEAST_WHOLE,
  PERTURBATION_OF,
  perturbationOf,
  perturbedTheta,
} from './wholes.js';
import { gridRelative, isEarthRelative, OTHER_COMPONENT } from './winds.js';

type Found = Promise<FieldVariable | undefined>;

/** Fields that lie at the cells' centres in any file, and so show the names of the unstaggered axes. */
const AT_CENTRES = ['T', 'THM', 'P', 'PB', 'QVAPOR', 'ZNU', 'XLAT', 'T2', 'HGT', 'PSFC'];

/** Fields that a file may hold with no variable of their own. */
const MADE_FROM_OTHERS = ['PB', 'PHB', 'XLAT', 'XLONG'];

/** The axis, from the end, along which WRF staggers a field of the air. */
function staggeredAxis(field: string): number | undefined {
  if (field === 'U') return -1;
  if (field === 'V') return -2;
  return field !== 'ZNW' && ON_INTERFACES.includes(field) ? -3 : undefined;
}

const isCoordinate = (field: string): boolean => field === 'XLAT' || field === 'XLONG';

function cached<T>(known: Map<string, T>, key: string, make: () => T): T {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}

export class AsWritten implements Dataset {
  readonly name: string;
  readonly format: string;
  readonly attributes: Attributes;
  /** As stored. `has` knows the fields. */
  readonly names: ReadonlySet<string>;
  readonly wholeRecords?: number;
  private readonly layout: ProcessedLayout;
  private readonly fields = new Map<string, Found>();
  private readonly converted = new Map<string, Found>();

  /** `stream` is any one object that the files of a stream share. */
  constructor(
    readonly stored: Dataset,
    form: FileForm = {},
    stream?: object,
  ) {
    this.name = stored.name;
    this.format = stored.format;
    this.attributes = stored.attributes;
    this.names = stored.names;
    this.wholeRecords = stored.wholeRecords;
    this.layout = new ProcessedLayout(stored, form, stream);
  }

  /** The fields of the vocabulary that it holds, among them the base state of a whole pressure or geopotential. */
  async fieldsHeld(): Promise<FieldName[]> {
    const held: FieldName[] = [];
    for (const field of Object.keys(FIELDS) as FieldName[]) {
      const name = storedName(this.stored, field);
      const isSure = name !== undefined && !isCommonName(field, name);
      const isPossible = name !== undefined || MADE_FROM_OTHERS.includes(field);
      if (isSure || (isPossible && (await this.variable(field)))) held.push(field);
    }
    return held;
  }

  variable(field: string): Found {
    return cached(this.fields, field, () => this.restore(field));
  }

  async read(variable: FieldVariable, box: Box, target: Target): Promise<void> {
    if (!variable.compute) return this.stored.read(variable, box, target);
    checkBox(variable, box);
    if (product(box.count) === 0) return undefined;
    const values = await variable.compute(box);
    return forEachRow(box.count, denseTarget(values, box.count), target, (from, to, length) =>
      target.values.set(values.subarray(from, from + length), to),
    );
  }

  copy(variable: FieldVariable, box: Box, target: Float32Array): Promise<WordFormat> | undefined {
    return variable.compute ? undefined : this.stored.copy?.(variable, box, target);
  }

  readText(variable: Variable): Promise<string[]> {
    return this.stored.readText(variable);
  }

  private async restore(field: string): Found {
    const { read } = this.layout;
    const part = PERTURBATION_OF[field] ?? field;
    const whole = (await this.isWhole(part)) ? await this.onFaces(part, true) : undefined;
    if (!whole) return this.onFaces(field, false);
    if (whole.problem) return whole;
    if (field === 'T') return perturbedTheta(whole, [await this.variable('P'), await this.variable('PB')], read);
    return part === field ? perturbationOf(part, whole, read) : baseOf(part, whole, read);
  }

  private async source(field: string): Found {
    const { stored } = this;
    const name = storedName(stored, field);
    if (name !== undefined) return stored.variable(name);
    return isCoordinate(field) && mayBeRotated(stored) && isOfWrf(stored) ? unrotated(stored, field) : undefined;
  }

  /** As `plain`, with a wind along the grid's axes. */
  private async alongGrid(field: string): Found {
    const variable = await this.plain(field);
    const other = OTHER_COMPONENT[field];
    if (!variable || !other || variable.problem || !isEarthRelative(variable)) return variable;
    const others = [await this.plain(other), await this.plain('SINALPHA'), await this.plain('COSALPHA')];
    return gridRelative(variable, others, this.layout.read);
  }

  /** A field on WRF's axes and in its units. */
  private plain(field: string): Found {
    return cached(this.converted, field, async () => {
      const stored = await this.source(field);
      if (!stored || stored.type === 'text') return stored;
      if (isCommonName(field, stored.name) && !isTheField(field, stored)) return undefined;
      const arranged = await this.layout.arrange(field, stored);
      const problem = arranged.problem ?? (await this.problemOf(field, stored));
      if (problem) return { ...arranged, problem };
      const conversion = conversionOf(field, stored);
      return conversion ? scaled(arranged, ...conversion, this.layout.read) : arranged;
    });
  }

  private async problemOf(field: string, variable: Variable): Promise<string | undefined> {
    if (isCoordinate(field) && isLength(unitsOf(variable))) return 'is in metres, not degrees';
    if (isRate(field, variable)) return `is a rate (${variable.attributes.units}), and not WRF's total since the start`;
    const record: FieldRecord | undefined = isField(field) ? FIELDS[field] : undefined;
    const isOfAir = record?.axes.length === 3 && !record.levels;
    for (const dimension of isOfAir
      ? variable.dimensions.filter((own) => !/^(Time|[a-z]+_[a-z]+(_stag)?)$/.test(own))
      : []) {
      const axis = await this.stored.variable(dimension);
      const units = axis ? unitsOf(axis) : '';
      const isVertical = /^(h?pa|mb|mbar|millibars?)$/.test(units) || (isLength(units) && !/^[xy]/i.test(dimension));
      if (isVertical) return `was interpolated to the levels ${dimension}, and is not on the model's own`;
    }
    return record && isOfAnInstant(field) ? statisticIn(this.stored, variable) : undefined;
  }

  /** True if `P`, `PH` or `T` holds the whole quantity. NCO leaves the old description on a sum, so the values decide. */
  private async isWhole(field: string): Promise<boolean> {
    const variable = field === 'T' || BASE_OF[field] ? await this.plain(field) : undefined;
    if (!variable || variable.type === 'text') return false;
    if (variable.name !== field) return true;
    if (variable.problem || variable.shape.length < 3) return false;
    const [first, second] = await this.layout.sample(field, variable);
    const isSaid = (): boolean => /total|full|\+ ?ph?b/.test(describedAs(variable));
    if (field === 'P' || field === 'T') return Number.isNaN(first) ? isSaid() : first > LEAST_WHOLE[field];
    const base = await this.plain('PHB');
    const [under, over] =
      base && !base.problem && base.shape.length > 2 ? await this.layout.sample('PHB', base) : [NaN, NaN];
    const share = (second - first) / (over - under);
    return Number.isNaN(share) ? isSaid() : share > 0.5;
  }

  /** A field that was averaged to the cells' centres shares its axis with one that always lies there. */
  private async isAtCentres({ dimensions, shape }: FieldVariable, axis: number): Promise<boolean> {
    const dimension = dimensions.at(axis) ?? '';
    if (dimension === '' || dimension.endsWith('_stag')) return false;
    if (/^(bottom_top|south_north|west_east)$/.test(dimension)) return true;
    for (const field of AT_CENTRES) {
      const other = await this.plain(field);
      if (other?.dimensions.includes(dimension)) return true;
      // CDO numbers the axes of the grids that it brings to one.
      if (axis > -3 && other && other.shape.length > 1) return other.shape.at(axis) === shape.at(axis);
    }
    return false;
  }

  private async onFaces(field: string, isWhole: boolean): Found {
    const variable = await this.alongGrid(field);
    const axis = staggeredAxis(field);
    if (!variable || variable.problem || axis === undefined || !(await this.isAtCentres(variable, axis)))
      return variable;
    const { read } = this.layout;
    const note = `${field} was averaged to the cells' centres, so its values on their faces are estimates`;
    if (field === 'PH' && !isWhole)
      return restaggered(variable, axis, read, async ({ count }) => new Float64Array(product(count.slice(-2))));
    if (!field.startsWith('PH')) return { ...restaggered(variable, axis, read), note };
    const terrain = await this.plain('HGT');
    if (!terrain || terrain.problem || terrain.shape.slice(-2).join() !== variable.shape.slice(-2).join()) {
      const guessed = `${field} was averaged to the levels, and without HGT in its file the ground is extrapolated`;
      return { ...restaggered(variable, axis, read, extrapolatedGround), note: guessed };
    }
    const ground: FirstFaces = async (box) =>
      (await read(terrain, beneath(terrain, box))).map((metres) => GRAVITY * metres);
    return restaggered(variable, axis, read, ground);
  }
}

/** Whether a variable of a common name is what that name means in WRF's files. */
function isTheField(field: string, variable: Variable): boolean {
  if (field === 'ZNU' || field === 'ZNW') return describedAs(variable).includes('eta');
  if (isCoordinate(field)) return !/rotated|grid_l/.test(describedAs(variable));
  return variable.shape.length >= 3 && (variable.name !== 'Z' || isLength(unitsOf(variable)));
}

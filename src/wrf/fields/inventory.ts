/** Which fields a run has, and what they are like. It is made of plain data, so that a worker thread can have it too. */
import type { Window } from '../../engine/tiles.js';
import { type Attributes, numberAttribute } from '../../netcdf/dataset.js';
import { DERIVATIONS } from './derived.js';
import type { Derivation } from './derivation.js';
import { isFixed } from './fields-of-run.js';
import { BUCKETS, type FieldName, type FieldRecord, FIELDS } from './fields.js';
import type { Precision } from './precision.js';
import { type Filling, fillingOf } from './schemes.js';

export interface FieldShape {
  readonly planes: number;
  readonly rows: number;
  readonly columns: number;
}

export interface StoredField extends FieldShape {
  readonly record: FieldRecord;
  /** The streams that hold it, by their index. None for a field that only a wrfinput, geo_em or met_em has. */
  readonly streams: readonly number[];
  readonly precision: Precision;
  /** The values of a vertical coordinate that variables are chosen by. */
  readonly coordinate?: readonly number[];
  /** An approximation that its values rest on, in a file that another program has changed. */
  readonly note?: string;
}

/** How far the model's levels reach, in Pa and in m above the ground. Each errs towards keeping a level. */
export interface Reach {
  readonly topPressure: number;
  readonly groundPressure: number;
  readonly topHeight: number;
  readonly lowestHeight: number;
}

export interface ColumnCut {
  /** The lowest levels are absent. */
  readonly below: boolean;
  /** The highest are. The column then ends at about this pressure, in Pa, or at an unknown one if it is Infinity. */
  readonly above?: number;
  /** Levels in between are. */
  readonly within: boolean;
}

/** The frames of a simulation from the first at which the model's state is NaN. */
export interface BlowUp {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

export interface Facts {
  readonly attributes: Attributes;
  readonly columns: number;
  readonly rows: number;
  readonly moving: boolean;
  readonly streams: number;
  readonly levels: number;
  /** The thickness of each soil layer, m. */
  readonly soil: readonly number[];
  readonly reach: Reach;
  /** The cells that a two-way nest feeds its values back to, as far as they are known. */
  readonly nests?: readonly Window[];
  readonly blowUps?: readonly BlowUp[];
  readonly stored: ReadonlyMap<string, StoredField>;
  /** Why a field that the input has cannot be used. */
  readonly problems: ReadonlyMap<string, string>;
  /** What another program did to the input that bears on all its variables. */
  readonly warnings: readonly string[];
  /** Which of the model's levels the input lacks, if it lacks any. */
  readonly cut?: ColumnCut;
  /** What the messages about an absent field name. */
  readonly inputName: string;
  /** For each field, the indices of its derivations that suit the run. */
  readonly derivations: ReadonlyMap<string, readonly number[]>;
}

export type Supply =
  | { readonly kind: 'stored' }
  | { readonly kind: 'derived'; readonly derivation: Derivation }
  /** `writable` is true if WRF would write a true field on request. */
  | { readonly kind: 'absent'; readonly reason: string; readonly writable: boolean };

/** Tells which of the stored fields that vary in time may be used. */
export type Scope = (field: string) => boolean;

/** Given the streams that hold each of some fields: a field that is wherever another one is decides nothing. */
export function narrowest<T>(holders: readonly (readonly T[])[]): (readonly T[])[] {
  const kept: (readonly T[])[] = [];
  for (const streams of holders.toSorted((a, b) => a.length - b.length)) {
    if (!kept.some((other) => other.every((stream) => streams.includes(stream)))) kept.push(streams);
  }
  return kept;
}

const EVERYTHING: Scope = () => true;

export class Inventory {
  /** Totals that the data shows to be untrue, with the reasons. */
  readonly distrusted: Map<string, string> = new Map();

  constructor(public facts: Facts) {}

  get attributes(): Attributes {
    return this.facts.attributes;
  }

  get grid(): { readonly columns: number; readonly rows: number } {
    return this.facts;
  }

  get levels(): number {
    return this.facts.levels;
  }

  get soil(): readonly number[] {
    return this.facts.soil;
  }

  record(field: FieldName): FieldRecord {
    return this.facts.stored.get(field)?.record ?? FIELDS[field] ?? { axes: 'yx' };
  }

  /** True if any one file can supply the field for the whole run. */
  isConstant(field: string): boolean {
    return isFixed(field) && !this.facts.moving;
  }

  filling(field: FieldName): Filling {
    return fillingOf(field, this.attributes);
  }

  private falsehood(field: FieldName): string | undefined {
    const filling = this.filling(field);
    return filling.is === 'false' ? filling.reason : this.distrusted.get(field);
  }

  /** What a constant field is derived from may come from any record, even a wrfinput's. */
  supply(field: FieldName, scope: Scope = EVERYTHING, anyRecord: boolean = false): Supply {
    const { stored, derivations, problems, inputName } = this.facts;
    const own = stored.get(field);
    const constant = this.isConstant(field);
    const falsehood = this.falsehood(field);
    const inFrames = own !== undefined && own.streams.length > 0;
    if (own && !falsehood && (constant || anyRecord || (inFrames && scope(field)))) return { kind: 'stored' };
    for (const index of derivations.get(field) ?? []) {
      const derivation = DERIVATIONS[field]![index];
      const isMet = (need: FieldName): boolean => this.supply(need, scope, anyRecord || constant).kind !== 'absent';
      if (derivation.needs.every(isMet)) return { kind: 'derived', derivation };
    }
    const reason = falsehood ?? problems.get(field);
    if (reason) return { kind: 'absent', reason, writable: false };
    if (inFrames) return { kind: 'absent', reason: `${field} is not in the same frames`, writable: false };
    return { kind: 'absent', reason: `${this.record(field).instead ?? field} is not in ${inputName}`, writable: true };
  }

  has(field: FieldName, scope?: Scope): boolean {
    return this.supply(field, scope).kind !== 'absent';
  }

  shape(field: FieldName): FieldShape {
    const { stored, rows, columns, levels } = this.facts;
    const own = stored.get(field);
    if (own) return { planes: own.planes, rows: own.rows, columns: own.columns };
    const record = this.record(field);
    if (record.axes !== 'z')
      return { planes: 1, rows: rows + Number(record.axes === 'Yx'), columns: columns + Number(record.axes === 'yX') };
    const soil = [...stored.values()].find((other) => other.record.levels === 'soil');
    return { planes: record.levels === 'soil' ? (soil?.planes ?? 0) : levels, rows: 1, columns: 1 };
  }

  /** The same for all sets of stored fields that are in the same frames. Empty in a run of one stream. */
  groupOf(fields: Iterable<string>): string {
    const { stored, streams } = this.facts;
    const holders = [...fields].map((field) => stored.get(field)!.streams).filter(({ length }) => length < streams);
    return narrowest(holders).map(String).sort().join('&');
  }

  /** True if a nest spoils an accumulator in some cells, as wrf/reading/nests.ts tells. */
  isSpoiltByNest(field: FieldName): boolean {
    return (this.facts.nests ?? []).length > 0 && this.isEmptied(field);
  }

  /** WRF empties the buckets of radiation only if rain has buckets too. */
  isEmptied(field: FieldName): boolean {
    return this.bucket(field) > 0 && (numberAttribute(this.attributes, 'BUCKET_MM') ?? 1) > 0;
  }

  /** The size of an accumulator's bucket in a file, or 0 if it is never emptied. */
  bucket(field: FieldName, attributes: Attributes = this.attributes): number {
    return Math.max(numberAttribute(attributes, BUCKETS[field] ?? '') ?? 0, 0);
  }
}

/** What a diagnostic may ask about the input while it makes its recipe. The answers that it uses are recorded. */
import { makeProbe, type Probe } from '../../engine/plan.js';
import { numberAttribute, textAttribute } from '../../netcdf/dataset.js';
import type { OptionName, ResolvedSettings } from '../../settings/options.js';
import { DAY, HOUR } from '../../time/calendar.js';
import { DERIVATIONS } from '../../wrf/fields/derived.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import type { Inventory, Scope } from '../../wrf/fields/inventory.js';
import type { Filling } from '../../wrf/fields/schemes.js';
import { judgeCut } from './cut-column.js';
import type { Accumulation, HostRead, KernelField, Need, SuppliedField, WrfKernel } from './reads.js';

/** The input cannot give a variable. `fields` are those that WRF would have to write. */
export class Unavailable extends Error {
  constructor(
    message: string,
    readonly fields: readonly string[] = [],
  ) {
    super(message);
  }
}

/** Values that WRF or CDXWRF made inside the model, and that a variable can be taken from in place of our own. */
export const LENDERS = ['wrfxtrm', 'wrfcdx', 'wrfpress', 'PREC_ACC'] as const;
export type Lender = (typeof LENDERS)[number];

/** One of the ways to make a variable from an input. It is plain data, which the saved state keeps. */
export interface Way {
  /** The stored fields that it may use, besides the constant ones. Default: all. */
  readonly fields?: readonly string[];
  readonly lender?: Lender;
  /** The seconds of the periods that it is made for. Default: a day. */
  readonly span?: number;
}

export class Context {
  /** The stored fields, the options and the approximations that the recipe rests on. */
  readonly sources = new Set<FieldName>();
  readonly options = new Map<OptionName, unknown>();
  readonly notes = new Set<string>();
  /** Of the notes, those that change values so much that the summary has them too. */
  readonly warnings = new Set<string>();
  /** The sources that vary in time, and so decide its frames. */
  readonly timed = new Set<FieldName>();
  /** Of those, the ones that only check others. */
  readonly witnesses = new Set<FieldName>();
  /** Terms of a sum that the run has, but these frames do not. */
  readonly lacking = new Set<FieldName>();
  readonly supplied = new Map<FieldName, SuppliedField>();
  /** What the recipe has made use of, of its way. */
  readonly used = { lender: false, span: false };
  /** The last edition of the methods that changed the recipe's values without a change of its options. */
  edition: number = 0;
  private readonly scope?: Scope;

  constructor(
    readonly store: Inventory,
    /** For a kernel that several variables share. What a variable itself depends on goes through `option`. */
    readonly settings: ResolvedSettings,
    readonly way: Way = {},
  ) {
    const fields = way.fields && new Set(way.fields);
    this.scope = fields && ((field) => fields.has(field));
  }

  /** No model level lies above this pressure, and no cell's ground below this one. */
  get topPressure(): number {
    return this.store.facts.reach.topPressure;
  }

  get groundPressure(): number {
    return this.store.facts.reach.groundPressure;
  }

  /** No model level lies higher above the ground than this, and none lower than this. */
  get topHeight(): number {
    return this.store.facts.reach.topHeight;
  }

  get lowestHeight(): number {
    return this.store.facts.reach.lowestHeight;
  }

  get span(): number {
    this.used.span = true;
    return this.way.span ?? DAY;
  }

  /** True if the recipe is to take its values from this lender. */
  borrowsFrom(lender: Lender): boolean {
    this.used.lender ||= this.way.lender === lender;
    return this.way.lender === lender;
  }

  option<K extends OptionName>(name: K, otherwise?: ResolvedSettings[K]): ResolvedSettings[K] {
    const value = this.settings[name] ?? otherwise;
    this.options.set(name, value);
    return value as ResolvedSettings[K];
  }

  optionsNamed<K extends OptionName>(names: readonly K[]): Pick<ResolvedSettings, K> {
    return Object.fromEntries(names.map((name) => [name, this.option(name)])) as Pick<ResolvedSettings, K>;
  }

  number(attribute: string): number | undefined {
    return numberAttribute(this.store.attributes, attribute);
  }

  text(attribute: string): string | undefined {
    return textAttribute(this.store.attributes, attribute);
  }

  /** True if the field is there or can be derived. An accumulator needs its bucket's counter too. */
  has(field: FieldName): boolean {
    return this.withCounter(field).every((own) => this.store.has(own, this.scope));
  }

  /** What the run's physics puts in a field. */
  filling(field: FieldName): Filling {
    return this.store.filling(field);
  }

  /** A saved run of an earlier edition then says from when its values are the corrected ones. */
  correctedIn(edition: number): void {
    this.edition = Math.max(this.edition, edition);
  }

  note(text: string): void {
    this.notes.add(text);
  }

  warn(text: string): void {
    this.note(text);
    this.warnings.add(text);
  }

  /** Passes on what the run's physics gives cause to say of a field. */
  noteCaveat(field: FieldName): void {
    const filling = this.filling(field);
    if (filling.is !== 'filled' || !filling.note) return;
    if (filling.warns) this.warn(filling.note);
    else this.note(filling.note);
  }

  /** The terms of a sum that are there. One that the run has but these frames lack is noted. */
  terms(fields: readonly FieldName[]): FieldName[] {
    for (const field of fields.filter((own) => !this.has(own))) {
      const { is } = this.filling(field);
      if (is === 'filled' || (is === 'unknown' && this.store.has(field))) this.lacks(field);
    }
    return fields.filter((field) => this.has(field));
  }

  lacks(field: FieldName): void {
    this.lacking.add(field);
    this.note(`the sum lacks ${field}, which is not in these frames`);
  }

  /** Has the host make a field for the kernels. */
  supply(supplied: SuppliedField): void {
    this.supplied.set(supplied.field, supplied);
  }

  /** Supplies `RAIN_RATE`, in mm/h over the interval that ends at the frame. */
  set rain(rain: Accumulation) {
    const compute: SuppliedField['compute'] = ({ rises: [rise], seconds }) => rise.map((mm) => (mm * HOUR) / seconds);
    this.supply({ field: 'RAIN_RATE', totals: [rain], compute });
  }

  private withCounter(field: FieldName): FieldName[] {
    return this.store.bucket(field) > 0 ? [field, `I_${field}` as FieldName] : [field];
  }

  private refuse(fields: readonly FieldName[]): void {
    const absent = [...new Set(fields)].flatMap((field) => {
      const supply = this.store.supply(field, this.scope);
      return supply.kind === 'absent' ? { field: this.store.record(field).instead ?? field, ...supply } : [];
    });
    if (absent.length === 0) return;
    // A field that the physics does not fill is the first thing to know, as writing the others would not help.
    const lead = absent.find(({ writable }) => !writable) ?? absent[0];
    const others = absent.filter((other) => other.writable && other.field !== lead.field).map(({ field }) => field);
    const also = others.length > 0 ? `; it also needs ${others.join(', ')}` : '';
    throw new Unavailable(lead.reason + also, lead.writable ? [lead.field, ...others] : []);
  }

  /** The stored fields behind some fields. `timed` gets those that each frame must hold. */
  private trace(fields: readonly FieldName[], timed: Set<FieldName> | undefined): void {
    for (const field of fields.flatMap((own) => this.withCounter(own))) {
      const supply = this.store.supply(field, this.scope, !timed);
      const constant = this.store.isConstant(field);
      if (supply.kind === 'derived') {
        if (supply.derivation.note) this.note(supply.derivation.note);
        this.trace(supply.derivation.needs, constant ? undefined : timed);
        continue;
      }
      this.noteCaveat(field);
      const { note } = this.store.facts.stored.get(field) ?? {};
      if (note) this.note(note);
      this.sources.add(field);
      if (!constant) timed?.add(field);
    }
  }

  /** Throws unless all the fields can be had. Returns the stored fields behind them that vary in time. */
  require(fields: readonly FieldName[]): Set<FieldName> {
    this.refuse(fields.flatMap((field) => this.withCounter(field)));
    const timed = new Set<FieldName>();
    this.trace(fields, timed);
    for (const field of timed) this.timed.add(field);
    return timed;
  }

  read(field: FieldName, total: boolean): HostRead {
    this.require([field]);
    return { key: field, field, total };
  }

  /** A sample that checks a total. What standing in for it would note is not noted. */
  witness(field: FieldName): HostRead {
    const notes = [...this.notes];
    const known = new Set(this.timed);
    for (const own of this.require([field])) if (!known.has(own)) this.witnesses.add(own);
    for (const note of [...this.notes].filter((own) => !notes.includes(own))) {
      this.notes.delete(note);
      this.warnings.delete(note);
    }
    return { key: field, field, total: false };
  }

  probe(kernel: WrfKernel, output: string, needs: readonly Need[], planes: number = 1): Probe {
    const nameOf = (need: Need): KernelField => need.replace('?', '') as KernelField;
    const fieldOf = (name: KernelField): FieldName => (kernel.aliases?.[name] ?? name) as FieldName;
    const isThere = (field: FieldName): boolean => this.supplied.has(field) || this.has(field);
    const lacking = (need: Need): boolean => need.endsWith('?') && !isThere(fieldOf(nameOf(need)));
    const absent = needs.filter(lacking).map(nameOf);
    let fields = needs.filter((need) => !lacking(need)).map(nameOf);
    const stored = fields.map(fieldOf).filter((field) => !this.supplied.has(field));
    const { cut } = this.store.facts;
    const isOfAir = (field: FieldName): boolean =>
      this.store.record(field).axes.length === 3 && !this.store.record(field).levels;
    const { refusal, note } =
      cut && stored.some(isOfAir) ? judgeCut(cut, { kernel, output, fields: stored, planes }) : {};
    if (refusal) throw new Unavailable(refusal);
    if (note) this.note(note);
    const timed = this.require(stored);
    if ((stored.includes('P') || stored.includes('PH')) && this.store.levels < 2) {
      throw new Unavailable('the input has fewer than two model levels');
    }

    // Without `T`, kernels take `THM`: as it is if it is dry, and with the vapour if it is moist.
    const supply = this.store.supply('T', this.scope);
    const dry = supply.kind === 'derived' && supply.derivation === DERIVATIONS.T![0];
    if (supply.kind === 'derived' && !dry) fields = fields.flatMap((name) => (name === 'T' ? ['THM', 'QVAPOR'] : name));
    const aliased = dry ? { ...kernel, aliases: { ...kernel.aliases, T: 'THM' } } : kernel;
    return makeProbe({ kernel: aliased, output, planes, fields, absent, group: this.store.groupOf(timed) });
  }
}

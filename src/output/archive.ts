/**
 * The output files. Records are appended to parts in the work folder. A part gets its name only after a saved state
 * says that it will, so a kill at any moment leaves either the old state or the new one, and no file in between.
 */
import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync, statSync, truncateSync, unlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Blueprint, planesOf, withDoubts } from '../cordex/blueprint.js';
import { dateLabel, fileSpan, folderOf, stemOf } from '../cordex/names.js';
import { refusals } from '../cordex/publication.js';
import { fileSchema } from '../cordex/schema.js';
import { allFinished, CordexError } from '../errors.js';
import type { ChunkEncoder } from '../netcdf/chunk-codec.js';
import { textAttribute } from '../netcdf/dataset.js';
import { openDataset } from '../netcdf/open.js';
import { DATA_START, finishFile } from '../netcdf/writer.js';
import { fileSource } from '../node/source.js';
import { encodePlanes } from '../pipeline/library/field.js';
import type { OutputRecord } from '../pipeline/pass/track.js';
import type { Profile } from '../profile.js';
import { formatTime } from '../time/calendar.js';
import { type Period, periodAt } from '../time/periods.js';
import type { Grid } from '../wrf/grid.js';
import { copyBytes, flush, onDisk, rename, withFile, writeAround, writeParts } from './disk.js';
import {
  addDoubts,
  dataEnd,
  type Draft,
  type OutputState,
  type Packing,
  type ProductState,
  sum,
  type WrittenFile,
} from './draft.js';
import { Listings } from './listings.js';
import { isPacked, pack, unpack } from './packing.js';

const FILES_AT_ONCE = 3;
/** Where the superblock goes once the file is complete. */
const BLANK_HEAD = new Uint8Array(DATA_START);

/** A complete file in the work folder. */
interface Finished {
  readonly part: string;
  readonly bytes: number;
  readonly sizes: number[];
  readonly packing?: Packing;
}

export interface OutputOptions {
  readonly output: string;
  /** The work folder of this run or shard. */
  readonly folder: string;
  /** Wait for the disk at each checkpoint, so that the state survives a power cut too. */
  readonly durable: boolean;
  readonly encode: ChunkEncoder;
  readonly profile: Profile;
  /** A shard keeps all its parts, for a merge to make files of them. */
  readonly isShard: boolean;
  /** Puts the whole state on the disk, in one step. */
  save(): void;
}

export class Archive {
  readonly written: WrittenFile[] = [];
  private readonly unflushed = new Set<string>();
  /** The parts that the state on the disk refers to, and those of them that the next one will not. */
  private savedParts = new Set<string>();
  private readonly spentParts: string[] = [];
  private listings = new Listings();
  private missingPlane?: Promise<Uint8Array>;

  constructor(
    private readonly state: OutputState,
    private readonly options: OutputOptions,
  ) {}

  private drafts(): Draft[] {
    return Object.values(this.state.products).flatMap((product) => product.drafts);
  }

  private openParts(): Set<string> {
    return new Set(this.drafts().flatMap((draft) => (draft.published ? [] : draft.part)));
  }

  /** Says which of the run's files ESGF would refuse. */
  warnings(): string[] {
    const blueprints = Object.values(this.state.products).map(({ blueprint }) => blueprint);
    return refusals(this.state.site, blueprints);
  }

  /**
   * Brings the disk to the state: does the moves that it promised, and drops what was written after it. A draft whose
   * file is gone or changed is an error, unless `onLost` is given.
   */
  recover(onLost?: (draft: Draft) => void): void {
    const { folder, output } = this.options;
    onDisk(folder, () => mkdirSync(folder, { recursive: true }));
    this.move();
    this.savedParts = this.openParts();
    for (const name of readdirSync(folder)) {
      if (name !== 'state' && !this.savedParts.has(name)) rmSync(join(folder, name), { force: true });
    }
    for (const draft of this.drafts()) {
      const path = draft.published ? join(output, draft.published.path) : join(folder, draft.part);
      const size = statSync(path, { throwIfNoEntry: false })?.size ?? -1;
      const isWhole = draft.published ? size === draft.published.bytes : size >= dataEnd(draft);
      if (isWhole && !draft.published) onDisk(path, () => truncateSync(path, dataEnd(draft)));
      if (isWhole) continue;
      if (!onLost) throw this.lost(path, draft);
      onLost(draft);
    }
  }

  private lost(path: string, { bounds }: Draft): CordexError {
    const redo = `--redo ${formatTime(bounds[0], this.state.site.calendar)}`;
    const message = `${path} belongs to the run that is resumed, but is gone or changed. Put it back, or add ${redo}.`;
    return new CordexError('output', message);
  }

  private pathOf({ blueprint }: ProductState, dates: string): string {
    const { metadata, tag } = this.state.site;
    return join(...folderOf(blueprint, metadata), `${stemOf(blueprint, metadata, tag)}${dates}.nc`);
  }

  /**
   * True for an instant that would open a new file, after earlier ones. As the last of the input it only ends the
   * intervals before it, and has no file of its own.
   */
  private opensFile({ frequency, timing }: Blueprint, time: number): boolean {
    const { start, calendar } = this.state.site;
    if (timing !== 'point' || frequency === 'fx' || fileSpan(time, frequency, calendar).start !== time) return false;
    return start <= (frequency === 'native' ? time - 1 : periodAt(time - 1, frequency, calendar).start);
  }

  /** The files of other runs that hold a part of what a product is about to get. */
  existing(product: ProductState, { start, end }: Period): string[] {
    const { blueprint } = product;
    const { frequency } = blueprint;
    const { output } = this.options;
    const { calendar } = this.state.site;
    let last = end - 1;
    if (end < Infinity && frequency !== 'fx') {
      const lastStart = frequency === 'native' ? last : periodAt(last, frequency, calendar).start;
      if (this.opensFile(blueprint, lastStart)) last = lastStart - 1;
    }
    if (last < start) return [];
    const own = product.drafts.flatMap(({ published, replaces }) => published?.path ?? replaces ?? []);
    const from = dateLabel(start, frequency, calendar);
    const to = end < Infinity ? dateLabel(last, frequency, calendar) : undefined;
    return this.listings
      .like(join(output, this.pathOf(product, '')))
      .filter(({ dates }) => !dates || (dates[1] >= from && (to === undefined || dates[0] <= to)))
      .map(({ path }) => path)
      .filter((path) => !own.some((relative) => join(output, relative) === path));
  }

  /** Throws if a file that is in the way is of another domain, as under the same metadata. No option replaces that. */
  async checkDomainOf(path: string): Promise<void> {
    const { domain, metadata } = this.state.site;
    if (!metadata || !domain) return;
    const file = await openDataset(fileSource(path, this.options.profile)).catch(() => undefined);
    const other = file && textAttribute(file.attributes, 'wrf_domain');
    if (other === undefined || other === domain) return;
    const advice = 'Give each domain a domain_id of its own in the metadata, or a folder of its own.';
    throw new CordexError(
      'output',
      `${path} holds WRF's domain ${other}, and this run of ${domain} would get the same names. ${advice}`,
    );
  }

  private newPart({ name, frequency }: Blueprint): string {
    return `${name}_${frequency}.${this.state.parts++}.part`;
  }

  /** Copies a published file to a new part, so that the file stays whole until a longer one takes its place. */
  private async reopen({ blueprint }: ProductState, draft: Draft): Promise<Draft> {
    const { folder, output, encode } = this.options;
    const { path, packing } = draft.published!;
    const part = this.newPart(blueprint);
    const from = join(output, path);
    const to = join(folder, part);
    if (packing) {
      const sizes = await unpack({ from, to, blueprint, site: this.state.site, encode }, draft, packing);
      Object.assign(draft, { sizes, joined: undefined });
    } else {
      onDisk(to, () => {
        copyFileSync(from, to);
        truncateSync(to, dataEnd(draft));
      });
    }
    return Object.assign(draft, { part, replaces: path, published: undefined });
  }

  /** The draft that a record starting at this time goes into. A new one has no part until it is first written to. */
  private async draftFor(product: ProductState, start: number): Promise<Draft> {
    const last = product.drafts.at(-1);
    if (last && start < last.span.end) return last.published ? this.reopen(product, last) : last;
    if (!this.options.isShard) {
      if (last && !last.published) await this.complete(product, last);
      product.drafts = [];
    }
    const span = fileSpan(start, product.blueprint.frequency, this.state.site.calendar);
    const draft: Draft = { part: this.newPart(product.blueprint), span, bounds: [], sizes: [], gaps: 0 };
    product.drafts.push(draft);
    return draft;
  }

  private append(draft: Draft, chunks: readonly Uint8Array[]): void {
    const path = join(this.options.folder, draft.part);
    const isNew = draft.sizes.length === 0;
    const sizes = chunks.map(({ length }) => length);
    this.options.profile.time('write', sum(sizes), () =>
      withFile(path, isNew ? 'w' : 'a', (fd) => writeParts(fd, isNew ? [BLANK_HEAD, ...chunks] : chunks)),
    );
    this.unflushed.add(path);
    draft.sizes.push(...sizes);
  }

  /** Appends the records of a shard's draft, whose part is at `path`. */
  async adopt(product: ProductState, from: Draft, path: string): Promise<void> {
    const draft = await this.draftFor(product, from.bounds[0]);
    const target = join(this.options.folder, draft.part);
    await copyBytes(path, DATA_START, sum(from.sizes), target, dataEnd(draft));
    this.unflushed.add(target);
    for (const size of from.sizes) draft.sizes.push(size);
    for (const time of from.bounds) draft.bounds.push(time);
    draft.gaps += from.gaps;
    addDoubts(draft, from.doubts);
  }

  private encodeRecord({ product: { blueprint }, values }: OutputRecord): Promise<Uint8Array>[] {
    const { site } = this.state;
    const cells = site.grid.columns * site.grid.rows;
    const { encode } = this.options;
    if (values) return encodePlanes(values, cells, site.deflate, encode);
    const missing = (this.missingPlane ??= encode(new Float32Array(cells).fill(NaN), site.deflate));
    return Array.from({ length: planesOf(blueprint) }, () => missing);
  }

  /** `moved` is the grid of these records, for a moving nest. */
  async write(records: readonly OutputRecord[], moved?: Grid): Promise<void> {
    const { encode } = this.options;
    const { deflate } = this.state.site;
    const places = moved?.longitude ? [moved.longitude, moved.latitude!] : [];
    const coordinates = records.length > 0 ? places.map((values) => encode(values, deflate)) : [];
    const unknown = (): Promise<Uint8Array>[] =>
      places.map((values) =>
        encode(
          values.map(() => NaN),
          deflate,
        ),
      );
    const encoded = await allFinished(
      records.map((record) =>
        allFinished([...this.encodeRecord(record), ...(record.values ? coordinates : unknown())]),
      ),
    );
    for (const [n, { product, start, end, values, doubts }] of records.entries()) {
      const draft = await this.draftFor(this.state.products[product.key], start);
      this.append(draft, encoded[n]);
      draft.bounds.push(start, end);
      draft.gaps += Number(!values);
      addDoubts(draft, doubts);
    }
  }

  /** Puts the metadata after the chunks, which makes the part itself the file. */
  private async finishInPlace(blueprint: Blueprint, draft: Draft): Promise<Finished> {
    const { folder, encode, profile } = this.options;
    const { head, tail } = await finishFile(fileSchema(blueprint, this.state.site, draft.bounds), draft.sizes, encode);
    const started = performance.now();
    await writeAround(join(folder, draft.part), head, tail, dataEnd(draft));
    const added = sum(tail.map(({ length }) => length));
    profile.add('write', performance.now() - started, added);
    return { part: draft.part, bytes: dataEnd(draft) + added, sizes: draft.sizes };
  }

  private async finishPacked(blueprint: Blueprint, draft: Draft): Promise<Finished> {
    const { folder, encode, profile } = this.options;
    const part = `${draft.part}.packed`;
    const from = join(folder, draft.part);
    const started = performance.now();
    const packed = await pack({ from, to: join(folder, part), blueprint, site: this.state.site, encode }, draft);
    profile.add('write', performance.now() - started, packed.bytes);
    this.unflushed.delete(from);
    if (this.savedParts.has(draft.part)) this.spentParts.push(from);
    else onDisk(from, () => unlinkSync(from));
    return { part, ...packed };
  }

  /** Makes a draft a NetCDF file, to be moved at the next checkpoint. */
  private async complete(product: ProductState, draft: Draft): Promise<void> {
    const { site } = this.state;
    const { folder, output } = this.options;
    const blueprint = withDoubts(product.blueprint, draft.doubts);
    const { name, frequency, timing } = blueprint;
    const { part, bytes, sizes, packing } = await (isPacked(site, draft)
      ? this.finishPacked(blueprint, draft)
      : this.finishInPlace(blueprint, draft));
    this.unflushed.add(join(folder, part));
    const label = ([from, to]: readonly number[]): string => dateLabel((from + to) / 2, frequency, site.calendar);
    const path = this.pathOf(
      product,
      timing === 'fixed' ? '' : `_${label(draft.bounds)}-${label(draft.bounds.slice(-2))}`,
    );
    this.state.moves.push({ part, path, replaces: draft.replaces });
    this.written.push({
      path: join(output, path),
      variable: name,
      frequency,
      records: draft.bounds.length / 2,
      gaps: draft.gaps,
      bytes,
    });
    Object.assign(draft, { published: { path, bytes, packing }, sizes, joined: undefined, replaces: undefined });
  }

  /** A closing instant waits in its part for a later run to extend it. */
  private isClosing({ blueprint }: ProductState, { bounds }: Draft): boolean {
    return bounds.length === 2 && this.opensFile(blueprint, bounds[0]);
  }

  /** Completes the files that can get no more records, or all of them. */
  async completeFiles(all: boolean): Promise<void> {
    if (this.options.isShard) return;
    const products = Object.values(this.state.products).values();
    const work = async (): Promise<void> => {
      for (const product of products) {
        const [draft] = product.drafts;
        const full = draft && (product.next >= draft.span.end || product.blueprint.timing === 'fixed');
        if (draft && !draft.published && (full || (all && !this.isClosing(product, draft))))
          await this.complete(product, draft);
        if (full) product.drafts = [];
      }
    };
    await allFinished(Array.from({ length: FILES_AT_ONCE }, work));
    this.written.sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  /** `onSaved` is called between saving the state and moving the files. */
  checkpoint(onSaved?: () => void): void {
    const { durable, profile, save } = this.options;
    profile.time('write', 0, () => {
      for (const path of durable ? this.unflushed : []) flush(path);
      this.unflushed.clear();
      save();
      onSaved?.();
      this.savedParts = this.openParts();
      this.move();
      for (const path of this.spentParts.splice(0)) onDisk(path, () => rmSync(path, { force: true }));
    });
  }

  private move(): void {
    const { folder, output } = this.options;
    for (const { part, path, replaces } of this.state.moves) {
      const [from, to] = [join(folder, part), join(output, path)];
      onDisk(to, () => {
        if (existsSync(from)) {
          mkdirSync(dirname(to), { recursive: true });
          rename(from, to);
        }
        if (replaces && replaces !== path) rmSync(join(output, replaces), { force: true });
      });
    }
    for (const path of this.state.drops ?? []) onDisk(path, () => rmSync(join(output, path), { force: true }));
    this.state.moves = [];
    this.state.drops = undefined;
    this.listings = new Listings();
  }
}

/** Throws unless `overwrite` is set or the output is free. Returns the files that are in the way. */
export async function checkFree(
  archive: Archive,
  ranges: readonly (readonly [ProductState, Period])[],
  overwrite: boolean,
): Promise<string[]> {
  const existing = ranges.flatMap(([product, range]) => archive.existing(product, range));
  if (existing.length > 0) await archive.checkDomainOf(existing[0]);
  if (overwrite || existing.length === 0) return existing;
  const others = existing.length > 1 ? `, and so do ${existing.length - 1} more` : '';
  throw new CordexError('output', `${existing[0]} exists${others}. Give --overwrite to replace output.`);
}

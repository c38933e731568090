/** The input files that a job has read, as its state keeps them, and whether they are still the same. */
import { groupBy } from '../../group.js';
import { baseName, type FileScan, type InputFile, type Stamp } from '../../wrf/files/scan.js';
import { emptyFingerprint, extend, fieldsIn, type Fingerprint, matches } from './fingerprint.js';

export interface ReadFile extends Stamp {
  /** The time of its last record that was read. State before format 3 had only the stamp. */
  readonly last?: number;
  readonly print?: Fingerprint;
  /** It was empty, or some of its records could not be used. */
  readonly isDamaged?: true;
}

export interface LedgerState {
  /** By `keyOf`. */
  inputs: Record<string, ReadFile>;
  /** The fields of which the fingerprints are taken. */
  readonly sampled: readonly string[];
}

/** `unproven` is a file of the same size and another age, of which no fingerprint was kept. */
export type Likeness = 'same' | 'changed' | 'unproven' | 'new';

/** A file keeps this key when its folder moves. */
export const keyOf = (file: FileScan): string => `${baseName(file.input.name)} ${file.times[0]}`;
export const nameIn = (key: string): string => key.slice(0, key.lastIndexOf(' '));
/** NaN for a file without times. */
export const timeIn = (key: string): number => Number(key.slice(key.lastIndexOf(' ') + 1));

const isSame = (a: Stamp, b: Stamp): boolean => a.size === b.size && a.modified === b.modified;

export class Ledger {
  private damaged?: Set<string>;
  private byTime?: Map<number, string[]>;

  constructor(private readonly state: LedgerState) {}

  /** False for a file of which the job reads nothing. */
  matters(file: FileScan): boolean {
    return fieldsIn(file, this.state.sampled).length > 0;
  }

  /** Returns a test, which needs no look inside, for a file that has been read and has not been written to since. */
  untouched(): (file: InputFile) => boolean {
    const { inputs } = this.state;
    const byName = groupBy(Object.keys(inputs), nameIn);
    return ({ name, stamp }) =>
      stamp !== undefined && (byName.get(baseName(name)) ?? []).some((key) => isSame(inputs[key], stamp));
  }

  /** Takes note of a file's records up to a time. */
  async note(file: FileScan, upTo: number): Promise<void> {
    const { inputs, sampled } = this.state;
    const { stamp } = file.input;
    const records = file.role === 'static' ? 1 : file.times.findLastIndex((time) => time <= upTo) + 1;
    const before: ReadFile | undefined = inputs[keyOf(file)];
    const isDamaged = file.warning === undefined ? undefined : true;
    if (stamp && isDamaged && file.times.length === 0) inputs[keyOf(file)] = { ...stamp, isDamaged };
    const isNoted =
      file.role === 'static' ? before?.print !== undefined : (before?.last ?? -Infinity) >= file.times[records - 1];
    if (!stamp || records === 0 || isNoted) return;
    // The pass may not have needed a record that is damaged. Then the stamp must do.
    const print = await extend(before?.print ?? emptyFingerprint(file), file, fieldsIn(file, sampled), records).catch(
      () => undefined,
    );
    // The older stamp stays, so that a file which was written to meanwhile is compared before it is trusted.
    const { size, modified } = before?.print ? before : stamp;
    inputs[keyOf(file)] = { size, modified, last: file.times[records - 1], print, isDamaged };
  }

  /** A file that is found the same is known by its new name and stamp from then on. */
  async compare(file: FileScan): Promise<Likeness> {
    const { inputs, sampled } = this.state;
    const { stamp } = file.input;
    const before: ReadFile | undefined = inputs[keyOf(file)];
    if (!stamp || (before && isSame(before, stamp)) || !this.matters(file)) return 'same';
    if (before && !before.print) {
      if (stamp.size < before.size) return 'changed';
      inputs[keyOf(file)] = { ...before, ...stamp };
      return stamp.size === before.size ? 'unproven' : 'same';
    }
    for (const key of before ? [keyOf(file)] : this.startingWith(file)) {
      const known: ReadFile | undefined = inputs[key];
      if (!known?.print || !(await matches(known.print, file, fieldsIn(file, sampled)))) continue;
      // One with further records is looked at again, until those have been read too.
      inputs[keyOf(file)] = file.times.length > known.print.records ? known : { ...known, ...stamp };
      return 'same';
    }
    return before ? 'changed' : 'new';
  }

  /** The times of a file that are not known to have been read. */
  unreadTimes(file: FileScan): readonly number[] {
    const known: ReadFile | undefined = this.state.inputs[keyOf(file)];
    return known ? file.times.filter((time) => time > (known.last ?? Infinity)) : file.times;
  }

  /** True for a sound file in the place of one that was found damaged. */
  isRepaired({ input, warning }: FileScan): boolean {
    const damaged = (): string[] =>
      Object.entries(this.state.inputs).flatMap(([key, own]) => (own.isDamaged ? nameIn(key) : []));
    this.damaged ??= new Set(damaged());
    return warning === undefined && this.damaged.has(baseName(input.name));
  }

  /** A copy may have another name, as where colons are not allowed. */
  private startingWith(file: FileScan): string[] {
    this.byTime ??= groupBy(Object.keys(this.state.inputs), timeIn);
    return this.byTime.get(file.times[0] ?? NaN) ?? [];
  }

  /** Forgets the files that were read at this time or later, and that those of the `sound` names were ever empty. */
  forgetFrom(time: number, sound: ReadonlySet<string>): void {
    const kept = Object.entries(this.state.inputs).filter(([key, { last = timeIn(key), isDamaged }]) =>
      Number.isNaN(last) ? !(isDamaged && sound.has(nameIn(key))) : last < time,
    );
    this.state.inputs = Object.fromEntries(kept);
  }

  /** Adds what a shard has read. Of a file that two have read, the longer record counts. */
  join(other: LedgerState): void {
    const { inputs } = this.state;
    for (const [key, file] of Object.entries(other.inputs))
      if ((file.print?.records ?? 0) >= (inputs[key]?.print?.records ?? 0)) inputs[key] = file;
  }
}

/**
 * What a run keeps in `DIR/.wrf-cordex/<part>/state`. docs/production.md describes the format. Every release must read
 * the versions before it: a change to these types needs a new version and a migration.
 */
import { createHash } from 'node:crypto';
import { closeSync, existsSync, fstatSync, fsyncSync, openSync } from 'node:fs';
import { join } from 'node:path';
import type { OutputState } from '../output/draft.js';
import { CordexError, messageOf } from '../errors.js';
import { readFully } from '../node/threads/tasks.js';
import type { Way } from '../diagnostics/framework/context.js';
import type { Role, SkippedFrequency } from '../pipeline/choose/products.js';
import type { Skipped } from '../pipeline/choose/variables.js';
import type { StreamMemory } from '../wrf/files/streams.js';
import { fromVersion1 } from './state-1.js';
import type { Stamp } from '../wrf/files/scan.js';
import { flush, rename, withFile, writeParts } from '../output/disk.js';
import type { SavedProgress } from './old-progress.js';
import type { Shard } from './options.js';

const VERSION = 2;

/** How a product is made, as the first input decided it. */
export interface SavedChoice {
  /** The time of its first frame. */
  readonly first: number;
  readonly ingredients: readonly {
    readonly role: Role;
    readonly name: string;
    readonly way: Way;
    readonly step?: number;
  }[];
  /** It is from state of format 1, whose recipes may have read other fields. */
  readonly old?: boolean;
}

export interface State extends OutputState {
  /** The options that decide the output. */
  readonly options: Readonly<Record<string, unknown>>;
  /** Each stream as far as it has been used, and the interval of the wrfxtrm records. */
  streams: readonly StreamMemory[];
  readonly extremesStep?: number;
  /** Longitude and latitude of the grid's first cell, and its columns, rows and levels, before trimming. */
  readonly place: readonly number[];
  readonly choices: Readonly<Record<string, SavedChoice>>;
  readonly skipped: readonly Skipped[];
  readonly skippedFrequencies: readonly SkippedFrequency[];
  /** The time of the last frame that has been used, and the files that held such frames. */
  reached?: number;
  inputs: Record<string, Stamp>;
  /** Kept by a run that was told to resume or to watch. Without it, open periods are computed again. */
  progress?: SavedProgress;
  /** `frames` is the first time, the last and the count of the whole input. */
  readonly shard?: Shard & { readonly frames: readonly number[] };
  /** Of a shard: all its frames are done. Of a merge: the shards are no longer needed. */
  finished?: boolean;
}

const ARRAYS = { Float32Array, Float64Array };
const LENGTH_BYTES = 64;

export function saveState(folder: string, state: State, durable: boolean): void {
  const arrays: Uint8Array[] = [];
  const places = new Map<unknown, number>();
  const json = JSON.stringify(state, (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    if (places.has(value)) return { $same: places.get(value) };
    places.set(value, arrays.length);
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return { $array: value.constructor.name, bytes: value.byteLength };
  });
  const body = [Buffer.from(json), ...arrays];
  const head = Buffer.from(`${`wrf-cordex state ${VERSION} ${body[0].length}`.padEnd(LENGTH_BYTES - 1)}\n`);
  const digest = body.reduce((hash, part) => hash.update(part), createHash('sha256')).digest();
  const [temporary, path] = [join(folder, 'state.new'), join(folder, 'state')];
  withFile(temporary, 'w', (fd) => {
    writeParts(fd, [head, ...body, digest]);
    if (durable) fsyncSync(fd);
  });
  rename(temporary, path);
  if (durable) flush(folder, true);
}

/** Earlier releases said only in words that a product is exact. */
function nameExactOrigins(state: State): State {
  for (const { blueprint } of Object.values(state.products)) {
    const [, exactFrom] = /^exact: every model step, from (.*)/.exec(blueprint.attributes.sampling ?? '') ?? [];
    Object.assign(blueprint, { exactFrom });
  }
  return state;
}

function readState(fd: number): State {
  const { size } = fstatSync(fd);
  const hash = createHash('sha256');
  let position = 0;
  const take = (length: number): Uint8Array<ArrayBuffer> => {
    if (!(length >= 0 && position + length <= size)) throw new Error('it is cut');
    const bytes = new Uint8Array(length);
    readFully(fd, bytes, 0, length, position);
    position += length;
    return bytes;
  };
  const hashed = (length: number): Uint8Array<ArrayBuffer> => {
    const bytes = take(length);
    hash.update(bytes);
    return bytes;
  };
  const decoder = new TextDecoder();
  const [, version, length] = /^wrf-cordex state (\d+) (\d+)/.exec(decoder.decode(take(LENGTH_BYTES))) ?? [];
  if (!(Number(version) >= 1 && Number(version) <= VERSION))
    throw new Error(Number(version) > VERSION ? 'a later release wrote it' : 'it is not a state file');
  const arrays: unknown[] = [];
  const state = JSON.parse(decoder.decode(hashed(Number(length))), (_, value) => {
    if (value?.$array) arrays.push(new ARRAYS[value.$array as keyof typeof ARRAYS](hashed(value.bytes).buffer));
    return value?.$array ? arrays.at(-1) : (arrays[value?.$same] ?? value);
  });
  if (!hash.digest().equals(take(32))) throw new Error('its checksum does not match');
  return nameExactOrigins(Number(version) === 1 ? fromVersion1(state) : state);
}

export function loadState(folder: string): State | undefined {
  const path = join(folder, 'state');
  if (!existsSync(path)) return undefined;
  let fd: number | undefined;
  try {
    return readState((fd = openSync(path, 'r')));
  } catch (error) {
    throw new CordexError(
      'output',
      `${path} cannot be used: ${messageOf(error)}. To start again, give --overwrite without --resume.`,
    );
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

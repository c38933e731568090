/** Saves and loads a run's state, in the format of docs/reference/production.md. */
import { createHash } from 'node:crypto';
import { closeSync, existsSync, fstatSync, fsyncSync, openSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { CordexError, messageOf } from '../errors.js';
import { readFully } from '../node/threads/tasks.js';
import { fromVersion1 } from './state-1.js';
import { fromVersion2 } from './state-2.js';
import { flush, readBytes, rename, withFile, writeParts } from '../output/disk.js';
import type { State } from './state-shape.js';

const VERSION = 3;

const ARRAYS = { Float32Array, Float64Array };

/** Stands for a typed array in the JSON. */
interface ArrayMark {
  readonly $array?: keyof typeof ARRAYS;
  readonly bytes?: number;
  readonly $same?: number;
}

const LENGTH_BYTES = 64;
const HEAD = /^wrf-cordex state (\d+) (\d+)/;

export function saveState(folder: string, state: State, durable: boolean): void {
  const arrays: Uint8Array[] = [];
  const places = new Map<unknown, number>();
  const { inputs, ...rest } = state;
  const withArrays = JSON.stringify(rest, (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    if (places.has(value)) return { $same: places.get(value) };
    places.set(value, arrays.length);
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return { $array: value.constructor.name, bytes: value.byteLength };
  });
  // A century has some 100,000 inputs, and a replacer is slow.
  const json = `${withArrays.slice(0, -1)},"inputs":${JSON.stringify(inputs)}}`;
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
  const [, version, length] = HEAD.exec(decoder.decode(take(LENGTH_BYTES))) ?? [];
  if (!(Number(version) >= 1 && Number(version) <= VERSION))
    throw new Error(Number(version) > VERSION ? 'a later release wrote it' : 'it is not a state file');
  const arrays: unknown[] = [];
  /** Puts the arrays in their places, in the order in which they were written. */
  const fill = (holder: Record<string, unknown>): void => {
    for (const [key, value] of Object.entries(holder)) {
      if (typeof value !== 'object' || value === null) continue;
      const { $array: type, $same: index, bytes = NaN } = value as ArrayMark;
      if (type !== undefined) arrays.push((holder[key] = new ARRAYS[type](hashed(bytes).buffer)));
      else if (index !== undefined) holder[key] = arrays[index];
      else fill(value as Record<string, unknown>);
    }
  };
  const state = JSON.parse(decoder.decode(hashed(Number(length))));
  fill({ ...state, inputs: undefined });
  if (!hash.digest().equals(take(32))) throw new Error('its checksum does not match');
  if (Number(version) === VERSION) return state;
  return fromVersion2(Number(version) === 1 ? fromVersion1(state) : state);
}

/** True if the folder holds a state of an earlier format. */
export function isOlderState(folder: string): boolean {
  const path = join(folder, 'state');
  if (!((statSync(path, { throwIfNoEntry: false })?.size ?? 0) >= LENGTH_BYTES)) return false;
  return Number(HEAD.exec(new TextDecoder().decode(readBytes(path, 0, LENGTH_BYTES)))?.[1]) < VERSION;
}

/** The options lead the state, and the domain comes before those that may be long. */
const OPTIONS_BYTES = 2 ** 16;

/** The domain of the state in a folder, without reading all of it. */
export function domainOfState(folder: string): number | undefined {
  const path = join(folder, 'state');
  try {
    const head = readBytes(path, 0, Math.min(statSync(path).size, OPTIONS_BYTES));
    const [, domain] = /"--domain":(\d+)/.exec(new TextDecoder().decode(head)) ?? [];
    return domain === undefined ? undefined : Number(domain);
  } catch {
    return undefined;
  }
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

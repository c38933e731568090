/**
 * Memory that all the threads see. Dawn does not upload from a SharedArrayBuffer, and V8 copies to and from one word by
 * word. So where the C library can be called, the main thread sees that memory through a plain ArrayBuffer.
 */
import { plainView } from '../system/libc.js';

type Values = Float32Array | Float64Array | Uint8Array;

/** An entry also keeps the memory behind a plain buffer alive, as that buffer does not own it. */
const behind = new WeakMap<ArrayBufferLike, SharedArrayBuffer>();

let allocatedBytes = 0;

/** For arrays that are sent to other threads as they are. */
export function allocateShared(length: number): Float32Array {
  allocatedBytes += 4 * length;
  return new Float32Array(new SharedArrayBuffer(4 * length));
}

/** True once for each `bytes` or more that have been allocated. */
export function hasAllocated(bytes: number): boolean {
  if (allocatedBytes < bytes) return false;
  allocatedBytes = 0;
  return true;
}

/** For arrays that go to other threads through `asShared`. */
export function allocate(length: number): Float32Array {
  const shared = allocateShared(length);
  const plain = length > 0 ? plainView(shared) : undefined;
  if (!plain) return shared;
  behind.set(plain, shared.buffer as SharedArrayBuffer);
  return new Float32Array(plain);
}

export function allocateForDevice(length: number): Float32Array {
  const values = allocate(length);
  return values.buffer instanceof SharedArrayBuffer ? new Float32Array(length) : values;
}

/** The same values as another thread can see them, or undefined if it cannot. */
export function asShared<T extends Values>(values: T): T | undefined {
  if (values.buffer instanceof SharedArrayBuffer) return values;
  const buffer = behind.get(values.buffer);
  const Kind = values.constructor as new (buffer: SharedArrayBuffer, offset: number, length: number) => T;
  return buffer && new Kind(buffer, values.byteOffset, values.length);
}

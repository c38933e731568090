/**
 * Where a tile's input lies on the device. llvmpipe loads from a buffer one invocation at a time, and from a storage
 * texture for all at once, which is four times as fast. Other devices get a buffer.
 */
import type { Run } from './backend.js';
import { joinPlanes } from './planes.js';

export interface InputWords {
  readonly resource: GPUBindingResource;
  /** Copies `length` words, from `offset` in `words` to the same offset on the device. */
  write(words: Float32Array, offset: number, length: number): void;
  destroy(): void;
}

export interface InputForm {
  readonly entry: Pick<GPUBindGroupLayoutEntry, 'buffer' | 'storageTexture'>;
  /** Declares the variable, after its group and binding, and the function `<name>_word`. */
  declare(name: string): string;
  mostBytes(limits: GPUSupportedLimits): number;
  create(device: GPUDevice, words: number): InputWords;
}

/** `GPUBufferUsage` and `GPUTextureUsage` for storage that is copied to, which are not globals in Node. */
const USAGE = { buffer: 128 | 8, texture: 8 | 2 };

export const IN_BUFFER: InputForm = {
  entry: { buffer: { type: 'read-only-storage' } },
  declare: (name) => `var<storage, read> ${name}: array<u32>;
fn ${name}_word(index: i32) -> u32 { return ${name}[index]; }`,
  mostBytes: (limits) => Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize),
  create(device, count) {
    const buffer = device.createBuffer({ size: 4 * count, usage: USAGE.buffer });
    return {
      resource: { buffer },
      write: (words, offset, length) =>
        device.queue.writeBuffer(buffer, 4 * offset, words as Float32Array<ArrayBuffer>, offset, length),
      destroy: () => buffer.destroy(),
    };
  },
};

/** Every device allows textures of this width. */
const WIDTH = 4096;

export const IN_TEXTURE: InputForm = {
  entry: { storageTexture: { access: 'read-only', format: 'r32uint' } },
  declare: (name) => `var ${name}: texture_storage_2d<r32uint, read>;
fn ${name}_word(index: i32) -> u32 { return textureLoad(${name}, vec2u(u32(index) % ${WIDTH}, u32(index) / ${WIDTH})).x; }`,
  mostBytes: (limits) => Math.min(4 * WIDTH * limits.maxTextureDimension2D, IN_BUFFER.mostBytes(limits)),
  create(device, count) {
    const size = [WIDTH, Math.ceil(count / WIDTH)];
    const texture = device.createTexture({ size, format: 'r32uint', usage: USAGE.texture });
    /** The rest of a row, then whole rows, then the start of a row. */
    const write = (words: Float32Array, offset: number, length: number): void => {
      for (const end = offset + length; offset < end;) {
        const column = offset % WIDTH;
        const columns = Math.min(WIDTH - column, end - offset);
        const rows = columns === WIDTH ? Math.floor((end - offset) / WIDTH) : 1;
        const part = words.subarray(offset, offset + rows * columns) as Float32Array<ArrayBuffer>;
        const origin = [column, Math.floor(offset / WIDTH)];
        device.queue.writeTexture({ texture, origin }, part, { bytesPerRow: 4 * WIDTH }, [columns, rows]);
        offset += rows * columns;
      }
    };
    return { resource: texture.createView(), write, destroy: () => texture.destroy() };
  },
};

/** Widens runs to whole rows of the texture, up to `count` words, and joins those that meet. Each write costs as much as a few rows. */
export function inWholeRows(runs: readonly Run[], count: number): (readonly [first: number, end: number])[] {
  return joinPlanes(
    runs.map(({ offset, length }) => [
      offset - (offset % WIDTH),
      Math.min(Math.ceil((offset + length) / WIDTH) * WIDTH, count),
    ]),
  );
}

export const inputFormFor = (deviceName: string): InputForm => (/llvmpipe/i.test(deviceName) ? IN_TEXTURE : IN_BUFFER);

/** A small DAP2 client, and servers that end with their test. */
import { onTestFinished } from 'vitest';
import { serveRun } from '../../src/index.js';

const ARRAYS = { Float32: [4, 'getFloat32'], Float64: [8, 'getFloat64'], Int32: [4, 'getInt32'] };

export async function served(inputs, options = {}) {
  const warnings = [];
  const server = await serveRun(inputs, {
    backend: 'cpu',
    port: 0,
    onWarning: (text) => warnings.push(text),
    ...options,
  });
  onTestFinished(() => server.close());
  return { ...server, warnings };
}

export const textAt = async (url) => (await fetch(url)).text();

/** Each variable of a structure, with its dimensions as `time=3`. */
export function parseStructure(text) {
  const found = {};
  for (const [, type, name, sizes] of text.matchAll(/^ +(\w+) ([^[;]+)(.*);$/gm)) {
    const dimensions = [...sizes.matchAll(/\[(\S+) = (\d+)\]/g)];
    found[decodeURIComponent(name)] = {
      type,
      dimensions: dimensions.map(([, dimension, size]) => `${dimension}=${size}`),
      count: dimensions.reduce((count, [, , size]) => count * size, 1),
    };
  }
  return found;
}

export const structureOf = async (dataset) => parseStructure(await textAt(`${dataset}.dds`));

/** The values of each variable, with NaN for the fill value. */
export async function valuesOf(dataset, constraint) {
  const response = await fetch(`${dataset}.dods?${encodeURIComponent(constraint)}`);
  const bytes = Buffer.from(await response.arrayBuffer());
  if (!response.ok) throw new Error(bytes.toString());
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  let at = bytes.indexOf('\nData:\n') + 7;
  const values = {};
  for (const [name, { type, dimensions, count }] of Object.entries(parseStructure(bytes.toString('utf8', 0, at)))) {
    const [size, get] = ARRAYS[type];
    if (dimensions.length > 0) at += 8;
    const numbers = Array.from({ length: count }, (_, n) => view[get](at + n * size));
    values[name] = numbers.map((value) => (value === Math.fround(1e20) ? NaN : value));
    at += count * size;
  }
  if (at !== bytes.length) throw new Error(`${bytes.length - at} bytes are left over`);
  return values;
}

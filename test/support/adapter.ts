/** Runs before all tests. Where the system has no adapter, it gives SwiftShader to the tests and to what they start. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { searchDevice } from '../../src/node/gpu/device.js';
import { HAS_SWIFTSHADER, unpackSwiftShader } from './swiftshader.js';

export default async function provideAdapter() {
  const { found, search } = await searchDevice();
  if ('device' in found) return found.device.destroy();
  if (!search || !HAS_SWIFTSHADER) return console.warn(`The GPU tests will fail, as ${found.reason}.`);

  const folder = mkdtempSync(join(tmpdir(), 'wrf-cordex-swiftshader-'));
  Object.assign(process.env, await unpackSwiftShader(folder));
  console.log('This system has no WebGPU adapter, so the GPU tests use SwiftShader from node_modules.');
  return () => rmSync(folder, { recursive: true });
}

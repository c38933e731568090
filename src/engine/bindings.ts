/** What a kernel is bound to. One TypeGPU schema gives the byte layout and the WGSL declarations. */
import { d, tgpu, writeToArrayBuffer } from 'typegpu';
import type { TileJob } from './backend.js';
import type { Step } from './plan.js';
import type { Geometry } from './tiles.js';

const MOST_FIELDS = 24;
const MOST_PARAMETERS = 12;

const Placement = d
  .struct({
    base: d.i32,
    column: d.i32,
    row: d.i32,
    plane: d.i32,
    planes: d.i32,
    bigEndian: d.u32,
    fill: d.u32,
    unused: d.u32,
  })
  .$name('Placement');

const Job = d
  .struct({
    column: d.i32,
    row: d.i32,
    columns: d.i32,
    cells: d.i32,
    gridColumns: d.i32,
    gridRows: d.i32,
    levels: d.i32,
    firstPlane: d.i32,
    parameters: d.arrayOf(d.vec4f, MOST_PARAMETERS / 4),
    fields: d.arrayOf(Placement, MOST_FIELDS),
  })
  .$name('Job');

/** Compatibility mode has no storage buffers in the vertex stage, where TypeGPU makes them visible by default. */
const layout = tgpu.bindGroupLayout({
  job: { uniform: Job, visibility: ['compute'] },
  inputs: { storage: d.arrayOf(d.u32), access: 'readonly', visibility: ['compute'] },
  results: { storage: d.arrayOf(d.u32), access: 'mutable', visibility: ['compute'] },
});

export const DECLARATIONS: string = tgpu.resolve([layout.$idx(0)], { names: 'strict' });

/** Uniform bindings start at multiples of 256 bytes. */
export const JOB_BYTES: number = Math.ceil(d.sizeOf(Job) / 256) * 256;

export function bindGroupLayout(device: GPUDevice): GPUBindGroupLayout {
  // TypeGPU reads this global, which Node lacks.
  Object.assign(globalThis, { GPUShaderStage: globalThis.GPUShaderStage ?? { VERTEX: 1, FRAGMENT: 2, COMPUTE: 4 } });
  return tgpu.initFromDevice({ device }).unwrap(layout);
}

const UNUSED = { base: 0, column: 0, row: 0, plane: 0, planes: 0, bigEndian: 0, fill: 0, unused: 0 };
const asFloat = new Float32Array(1);
const asBits = new Uint32Array(asFloat.buffer);

export function writeJob(buffer: ArrayBuffer, startOffset: number, step: Step, job: TileJob, geometry: Geometry): void {
  const values = Object.values(step.kernel.parameters ?? {});
  if (step.fields.size > MOST_FIELDS || values.length > MOST_PARAMETERS) {
    throw new Error(`the kernel ${step.kernel.shader} has too many fields or parameters`);
  }
  const fields = [...step.fields.values()].map((field) => {
    const place = job.fields.get(field)!;
    asFloat[0] = place.fill;
    return { ...place, bigEndian: Number(place.bigEndian), fill: asBits[0], unused: 0 };
  });
  while (fields.length < MOST_FIELDS) fields.push(UNUSED as (typeof fields)[number]);
  const { column, row, columns, rows } = job.tile;
  const [cells, { firstPlane }, { levels }] = [columns * rows, step, geometry];
  const grid = { gridColumns: geometry.columns, gridRows: geometry.rows, levels };
  const parameters = Float32Array.from({ length: MOST_PARAMETERS }, (_, n) => values[n] ?? 0);
  const data = { column, row, columns, cells, ...grid, firstPlane, parameters, fields };
  writeToArrayBuffer(buffer, Job, data, { startOffset, endOffset: startOffset + d.sizeOf(Job) });
}

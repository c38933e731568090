/** What a kernel is bound to. One TypeGPU schema gives the byte layout and the WGSL declarations. */
import * as d from 'typegpu/data';
import type { LoadedTile } from './backend.js';
import { levelOf, type Step } from './plan.js';
import type { Geometry } from './tiles.js';

const MOST_FIELDS = 32;
const MOST_PARAMETERS = 16;
/** The levels of a family in one dispatch. llvmpipe ends an invocation's loops at 65,535 iterations. */
export const MOST_MEMBERS = 24;

const Placement = d.struct({
  base: d.i32,
  column: d.i32,
  row: d.i32,
  plane: d.i32,
  planes: d.i32,
  bigEndian: d.u32,
  fill: d.u32,
  unused: d.u32,
});

/** One step of a dispatch: where its results go, its level, and the model levels that are known to lie around that. */
const Member = d.struct({ firstPlane: d.i32, level: d.f32, below: d.i32, above: d.i32 });

const Dispatch = d.struct({
  column: d.i32,
  row: d.i32,
  columns: d.i32,
  cells: d.i32,
  gridColumns: d.i32,
  gridRows: d.i32,
  levels: d.i32,
  memberCount: d.i32,
  parameters: d.arrayOf(d.vec4f, MOST_PARAMETERS / 4),
  fields: d.arrayOf(Placement, MOST_FIELDS),
  members: d.arrayOf(Member, MOST_MEMBERS),
});

const STRUCTS = new Map<d.AnyWgslStruct, string>([
  [Placement, 'Placement'],
  [Member, 'Member'],
  [Dispatch, 'Dispatch'],
]);

function typeOf(schema: d.BaseData): string {
  if (d.isWgslArray(schema)) return `array<${typeOf(schema.elementType)}, ${schema.elementCount}>`;
  return d.isWgslStruct(schema) ? STRUCTS.get(schema)! : schema.type;
}

/** `tgpu.resolve` would give the same, but loading it takes longer than all the rest of the engine. */
function declareStruct(name: string, { propTypes }: d.AnyWgslStruct): string {
  const members = Object.entries(propTypes).map(([member, schema]) => `${member}: ${typeOf(schema)}`);
  return `struct ${name} { ${members.join(', ')} }`;
}

/** The WGSL of the bindings. The second group has a tile's lasting fields. */
export function declarations(): string {
  return `${[...STRUCTS].map(([struct, name]) => declareStruct(name, struct)).join('\n')}
@group(0) @binding(0) var<uniform> uniforms: Dispatch;
@group(0) @binding(1) var<storage, read> input: array<u32>;
fn input_word(index: i32) -> u32 { return input[index]; }
@group(0) @binding(2) var<storage, read_write> results: array<u32>;
@group(1) @binding(0) var<storage, read> lasting: array<u32>;
fn lasting_word(index: i32) -> u32 { return lasting[index]; }`;
}

/** Uniform bindings start at multiples of 256 bytes. */
export const DISPATCH_BYTES: number = Math.ceil(d.sizeOf(Dispatch) / 256) * 256;

/** `GPUShaderStage.COMPUTE`, which is not a global in Node. */
const COMPUTE = 4;

export function bindGroupLayouts(device: GPUDevice): GPUBindGroupLayout[] {
  const groups: Pick<GPUBindGroupLayoutEntry, 'buffer'>[][] = [
    [{ buffer: { type: 'uniform' } }, { buffer: { type: 'read-only-storage' } }, { buffer: { type: 'storage' } }],
    [{ buffer: { type: 'read-only-storage' } }],
  ];
  return groups.map((kinds) =>
    device.createBindGroupLayout({
      entries: kinds.map((kind, binding) => ({ ...kind, binding, visibility: COMPUTE })),
    }),
  );
}

const float = new Float32Array(1);
const bits = new Int32Array(float.buffer);

function bitsOf(value: number): number {
  float[0] = value;
  return bits[0];
}

type Scalars = Readonly<Record<string, d.AnyData>>;

/** Writes the members of a struct of 32-bit scalars, in the schema's order, and returns where it ends. */
function writeScalars(
  view: DataView,
  start: number,
  schema: Scalars,
  values: Readonly<Record<string, number>>,
): number {
  let at = start;
  for (const name in schema) {
    const { type } = schema[name];
    if (type === 'array') break;
    if (type === 'f32') view.setFloat32(at, values[name], true);
    else view.setInt32(at, values[name] ?? 0, true);
    at += 4;
  }
  return at;
}

/** `members` are one step, or the levels of a family. */
export function writeDispatch(
  view: DataView,
  start: number,
  members: readonly Step[],
  loaded: LoadedTile,
  geometry: Geometry,
): void {
  const [{ kernel, fields }] = members;
  const parameters = Object.values(kernel.parameters ?? {});
  if (fields.size > MOST_FIELDS || parameters.length > MOST_PARAMETERS) {
    throw new Error(`the kernel ${kernel.shader} has too many fields or parameters`);
  }
  const { column, row, columns, rows } = loaded.tile;
  const { levels } = geometry;
  const sizes = {
    column,
    row,
    columns,
    cells: columns * rows,
    gridColumns: geometry.columns,
    gridRows: geometry.rows,
    levels,
  };
  const parametersAt = writeScalars(view, start, Dispatch.propTypes, { ...sizes, memberCount: members.length });
  parameters.forEach((value, n) => view.setFloat32(parametersAt + 4 * n, value, true));
  const fieldsAt = parametersAt + d.sizeOf(Dispatch.propTypes.parameters);
  let at = fieldsAt;
  for (const field of fields.values()) {
    const place = loaded.fields.get(field)!;
    at = writeScalars(view, at, Placement.propTypes, {
      ...place,
      bigEndian: Number(place.bigEndian),
      fill: bitsOf(place.fill),
    });
  }
  at = fieldsAt + d.sizeOf(Dispatch.propTypes.fields);
  for (const step of members) {
    const bracket = loaded.brackets.get(step) ?? { below: -1, above: levels };
    const level = kernel.level ? levelOf(step.kernel) : 0;
    at = writeScalars(view, at, Member.propTypes, { firstPlane: step.firstPlane, level, ...bracket });
  }
}

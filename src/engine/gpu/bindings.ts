/** What a kernel is bound to. The schemas give the buffers' bytes, the bind group layouts and the WGSL declarations. */
import tgpu from 'typegpu';
import * as d from 'typegpu/data';
import type { LoadedTile } from '../backend.js';
import { levelOf, MOST_MEMBERS, type Step } from '../plan.js';
import type { Geometry } from '../tiles.js';

const MOST_FIELDS = 32;
const MOST_PARAMETERS = 16;

const Placement = d
  .struct({ base: d.i32, row: d.i32, plane: d.i32, planes: d.i32, bigEndian: d.u32, fill: d.size(12, d.u32) })
  .$name('Placement');

/** One step of a dispatch: where its results go, its level, and the model levels that are known to lie around that. */
const Member = d.struct({ firstPlane: d.i32, level: d.f32, below: d.i32, above: d.i32 }).$name('Member');

export const Dispatch = d
  .struct({
    parameters: d.arrayOf(d.vec4f, MOST_PARAMETERS / 4),
    fields: d.arrayOf(Placement, MOST_FIELDS),
    members: d.arrayOf(Member, MOST_MEMBERS),
    column: d.i32,
    row: d.i32,
    columns: d.i32,
    cells: d.i32,
    gridColumns: d.i32,
    gridRows: d.i32,
    levels: d.i32,
    memberCount: d.i32,
    /** Its place among the dispatches of a submission, and that submission's number. */
    place: d.i32,
    serial: d.u32,
  })
  .$name('Dispatch');

export const words = d.arrayOf(d.u32);

/** Compatibility mode refuses storage that the vertex stage may see. */
const visibility: ['compute'] = ['compute'];

export const TILE_LAYOUT = tgpu
  .bindGroupLayout({
    dispatch: { uniform: Dispatch, visibility },
    input: { storage: words, access: 'readonly', visibility },
    results: { storage: words, access: 'mutable', visibility },
    receipts: { storage: words, access: 'mutable', visibility },
  })
  .$idx(0);

/** The fields of a tile that stay on the device. */
export const LASTING_LAYOUT = tgpu
  .bindGroupLayout({ lasting: { storage: words, access: 'readonly', visibility } })
  .$idx(1);

export const DECLARATIONS: string = tgpu.resolve([TILE_LAYOUT, LASTING_LAYOUT], { names: 'strict' });

const padded = <T>(some: readonly T[], length: number, filler: T): T[] =>
  Array.from({ length }, (_, n) => some[n] ?? filler);
const bitsOf = (value: number): number => new Uint32Array(Float32Array.of(value).buffer)[0];

/** `members` are one step, or the levels of a family. */
export function dispatchOf(
  members: readonly Step[],
  loaded: LoadedTile,
  geometry: Geometry,
): Omit<d.Infer<typeof Dispatch>, 'place' | 'serial'> {
  const [{ kernel, fields }] = members;
  const parameters = Object.values(kernel.parameters ?? {});
  if (fields.size > MOST_FIELDS || parameters.length > MOST_PARAMETERS) {
    throw new Error(`the kernel ${kernel.shader} has too many fields or parameters`);
  }
  const { column, row, columns, rows } = loaded.tile;
  const { levels } = geometry;
  const places = [...fields.values()].map((field) => {
    const place = loaded.fields.get(field)!;
    return { ...place, bigEndian: Number(place.bigEndian), fill: bitsOf(place.fill) };
  });
  const steps = members.map((step) => ({
    firstPlane: step.firstPlane,
    level: levelOf(step.kernel),
    ...(loaded.brackets.get(step) ?? { below: -1, above: levels }),
  }));
  const all = padded(parameters, MOST_PARAMETERS, 0);
  return {
    parameters: [0, 4, 8, 12].map((n) => d.vec4f(all[n], all[n + 1], all[n + 2], all[n + 3])),
    fields: padded<d.Infer<typeof Placement>>(places, MOST_FIELDS, Placement()),
    members: padded(steps, MOST_MEMBERS, Member()),
    column,
    row,
    columns,
    cells: columns * rows,
    gridColumns: geometry.columns,
    gridRows: geometry.rows,
    levels,
    memberCount: members.length,
  };
}

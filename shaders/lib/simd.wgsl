// A kernel's entry in WebAssembly, for one row of a tile. decode.wgsl has made the fields' words values, with NaN for
// missing ones. src/engine/simd/tile.ts fills `dispatch`.

struct Placement {
  base: i32,
  row: i32,
  plane: i32,
  planes: i32,
}

struct Member {
  firstPlane: i32,
  level: f32,
  below: i32,
  above: i32,
}

struct Dispatch {
  column: i32,
  row: i32,
  columns: i32,
  // The words from one plane of the results to the next.
  pitch: i32,
  gridColumns: i32,
  gridRows: i32,
  levels: i32,
  memberCount: i32,
  parameters: array<f32, PARAMETER_SLOTS>,
  fields: array<Placement, FIELD_SLOTS>,
  members: array<Member>,
}

@group(0) @binding(0) var<storage, read> dispatch: Dispatch;
@group(0) @binding(1) var<storage, read> input: array<f32>;
@group(0) @binding(2) var<storage, read_write> results: array<u32>;

fn parameter(index: i32) -> f32 {
  return dispatch.parameters[index];
}

// A field that has no missing value in this tile needs no screening.
fn load(field: i32, index: i32) -> Fetched {
  let value = input[index];
  return Fetched(value, (((SCREENED_FIELDS >> u32(field)) & 1) != 0) & (value != value));
}

fn store(plane: i32, word: u32) {
  results[plane * dispatch.pitch + cell_index] = word;
}

@compute @workgroup_size(8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  compute_column(vec2i(id.xy));
}

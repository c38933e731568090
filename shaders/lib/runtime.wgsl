// What every kernel builds on: the entry point, and the functions of `Column` in src/engine/column.ts.
// A kernel defines `compute`, reads fields as F_<name>, and writes outputs as OUT_<name>.
//
// llvmpipe runs both arms of every branch. So methods and wanted outputs are constants, which the compiler folds away.

const ABSENT = -1;
const UNDECLARED = -2;
// NaN is undefined at run time, so values are screened and written as bits.
const HUGE_BITS = 0x5f800000u;
const NAN_BITS = 0x7fc00000u;

// Within a loop, llvmpipe loads a uniform once for each invocation, which costs more than a field's value does. So `main`
// copies what loops need into these.
struct Sizes {
  cells: i32,
  gridColumns: i32,
  gridRows: i32,
  levels: i32,
  memberCount: i32,
}
var<private> dispatch: Sizes;
var<private> places: array<Placement, FIELD_SLOTS>;
var<private> parameters: array<f32, PARAMETER_SLOTS>;

struct Fetched {
  value: f32,
  missing: bool,
}
var<private> surfaces: array<Fetched, FIELD_SLOTS>;

var<private> cell: vec2i;
var<private> cell_index: i32;
// The step of the dispatch that is computed. The levels of a family come from the ground up.
var<private> member: Member;
var<private> tainted: bool;
var<private> common_taint: bool = true;

fn has(field: i32) -> bool {
  return field >= 0;
}

fn planes(field: i32) -> i32 {
  return select(0, places[max(field, 0)].planes, has(field));
}

fn fetch(field: i32, index: i32) -> Fetched {
  var fetched = Fetched(0, field == UNDECLARED);
  if (has(field)) {
    var stored: u32;
    if (((LASTING_FIELDS >> u32(field)) & 1) != 0) {
      stored = lasting_word(index);
    } else {
      stored = input_word(index);
    }
    let swapped = (stored << 24) | ((stored & 0xff00) << 8) | ((stored >> 8) & 0xff00) | (stored >> 24);
    let word = select(stored, swapped, places[field].bigEndian != 0);
    let missing = ((word & 0x7fffffff) >= HUGE_BITS) | (word == places[field].fill);
    fetched = Fetched(bitcast<f32>(select(word, 0x3f800000u, missing)), missing);
  }
  return fetched;
}

fn take(fetched: Fetched) -> f32 {
  tainted |= fetched.missing;
  return fetched.value;
}

fn index_of(field: i32, di: i32, dj: i32, k: i32) -> i32 {
  let n = max(field, 0);
  return (places[n].base + cell.y * places[n].row + cell.x) + dj * places[n].row + di + k * places[n].plane;
}

fn near(field: i32, di: i32, dj: i32, k: i32) -> f32 {
  return take(fetch(field, index_of(field, di, dj, k)));
}

// Of a field that is the same in every column. Neighbouring invocations share such a load.
fn in_profile(field: i32, k: i32) -> f32 {
  return take(fetch(field, places[max(field, 0)].base + k));
}

fn at(field: i32, k: i32) -> f32 {
  return near(field, 0, 0, k);
}

// The lowest plane. It is fetched once, however often it is asked for, so `field` must be spelt out as F_<name>.
fn surface(field: i32) -> f32 {
  var fetched = Fetched(0, field == UNDECLARED);
  if (has(field)) {
    fetched = surfaces[field];
  }
  return take(fetched);
}

fn given(index: i32) -> f32 {
  return select(parameters[index], member.level, index == LEVEL_PARAMETER);
}

fn separate() {
  common_taint = tainted;
}

fn wants(output: i32) -> bool {
  return output >= 0;
}

fn put_plane(output: i32, plane: i32, value: f32, defined: bool) {
  if (wants(output)) {
    let word = select(NAN_BITS, bitcast<u32>(value), defined & !tainted);
    results[(member.firstPlane + output + plane) * dispatch.cells + cell_index] = word;
  }
  tainted &= common_taint;
}

fn put_if(output: i32, value: f32, defined: bool) {
  put_plane(output, 0, value, defined);
}

fn put(output: i32, value: f32) {
  put_plane(output, 0, value, true);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  dispatch = Sizes(uniforms.cells, uniforms.gridColumns, uniforms.gridRows, uniforms.levels, uniforms.memberCount);
  // Spare invocations repeat the last cell, and store the same bits again.
  cell_index = min(i32(id.x), dispatch.cells - 1);
  let row = i32(u32(cell_index) / u32(uniforms.columns));
  cell = vec2i(uniforms.column + cell_index - row * uniforms.columns, uniforms.row + row);
  prepare();
  if (LEVEL_PARAMETER < 0) {
    member = uniforms.members[0];
    compute();
  } else {
    for (var n = 0; n < dispatch.memberCount; n++) {
      member = uniforms.members[n];
      tainted = false;
      common_taint = true;
      compute();
    }
  }
}

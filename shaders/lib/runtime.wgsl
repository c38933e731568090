// What every kernel builds on: the functions of `Column` in src/engine/column.ts. A kernel defines `compute`, reads fields
// as F_<name>, and writes outputs as OUT_<name>. Methods and wanted outputs are constants, so the others cost nothing.
//
// gpu.wgsl or simd.wgsl adds the entry point, `dispatch`, `parameter`, `load` and `store`.

// A field that the input lacks reads as zero if it is optional, and as missing if the kernel's `mayLack` has it.
const ABSENT = -1;
const LACKING = -2;
// NaN is undefined at run time, so values are screened and written as bits.
const NAN_BITS = 0x7fc00000u;

struct Fetched {
  value: f32,
  missing: bool,
}

var<private> cell: vec2i;
// The cell's place in its tile.
var<private> cell_index: i32;
// The step of the dispatch that is computed. The levels of a family come from the ground up.
var<private> member: Member;
var<private> tainted: bool;
var<private> common_taint: bool = true;

fn has(field: i32) -> bool {
  return field >= 0;
}

fn planes(field: i32) -> i32 {
  return select(0, dispatch.fields[max(field, 0)].planes, has(field));
}

// A shader is refused as it is built if any of its outputs depends on this.
fn undeclared(field: i32) -> f32 {
  return 1;
}

fn read_word(field: i32, index: i32) -> f32 {
  var fetched = Fetched(0, field == LACKING);
  if (has(field)) {
    fetched = load(field, index);
  } else if (field < LACKING) {
    fetched = Fetched(undeclared(field), undeclared(field) != 0);
  }
  tainted |= fetched.missing;
  return select(fetched.value, 1, fetched.missing);
}

fn near(field: i32, di: i32, dj: i32, k: i32) -> f32 {
  let place = dispatch.fields[max(field, 0)];
  return read_word(field, (place.base + (cell.y + dj) * place.row) + (cell.x + di) + k * place.plane);
}

// Of a field that is the same in every column.
fn in_profile(field: i32, k: i32) -> f32 {
  return read_word(field, dispatch.fields[max(field, 0)].base + k);
}

fn at(field: i32, k: i32) -> f32 {
  return near(field, 0, 0, k);
}

fn surface(field: i32) -> f32 {
  return near(field, 0, 0, 0);
}

fn given(index: i32) -> f32 {
  return select(parameter(index), member.level, index == LEVEL_PARAMETER);
}

fn separate() {
  common_taint = tainted;
}

fn wants(output: i32) -> bool {
  return output >= 0;
}

fn put_plane(output: i32, plane: i32, value: f32, defined: bool) {
  if (wants(output)) {
    store(member.firstPlane + output + plane, select(NAN_BITS, bitcast<u32>(value), defined & !tainted));
  }
  tainted &= common_taint;
}

fn put_if(output: i32, value: f32, defined: bool) {
  put_plane(output, 0, value, defined);
}

fn put(output: i32, value: f32) {
  put_plane(output, 0, value, true);
}

// `place` counts from the corner of the tile.
fn compute_column(place: vec2i) {
  cell = vec2i(dispatch.column, dispatch.row) + place;
  cell_index = place.y * dispatch.columns + place.x;
  if (LEVEL_PARAMETER < 0) {
    member = dispatch.members[0];
    compute();
  } else {
    for (var n = 0; n < dispatch.memberCount; n++) {
      member = dispatch.members[n];
      tainted = false;
      common_taint = true;
      compute();
    }
  }
}

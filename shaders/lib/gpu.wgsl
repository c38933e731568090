// A kernel's entry through WebGPU. src/engine/gpu/bindings.ts declares the buffers. The fields lie as the file has them.

const HUGE_BITS = 0x5f800000u;

fn parameter(index: i32) -> f32 {
  return dispatch.parameters[index >> 2][index & 3];
}

fn load(field: i32, index: i32) -> Fetched {
  var stored: u32;
  if (((LASTING_FIELDS >> u32(field)) & 1) != 0) {
    stored = lasting[index];
  } else {
    stored = input[index];
  }
  let swapped = (stored << 24) | ((stored & 0xff00) << 8) | ((stored >> 8) & 0xff00) | (stored >> 24);
  let word = select(stored, swapped, dispatch.fields[field].bigEndian != 0);
  let missing = ((word & 0x7fffffff) >= HUGE_BITS) | (word == dispatch.fields[field].fill);
  return Fetched(bitcast<f32>(select(word, 0u, missing)), missing);
}

fn store(plane: i32, word: u32) {
  results[plane * dispatch.cells + cell_index] = word;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let index = i32(id.x);
  if (index >= dispatch.cells) {
    return;
  }
  compute_column(vec2i(index % dispatch.columns, index / dispatch.columns));
  // A device that drops a dispatch reports no error, so the last column signs it.
  if (index == dispatch.cells - 1) {
    receipts[dispatch.place] = dispatch.serial;
  }
}

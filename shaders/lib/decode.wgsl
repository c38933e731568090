// Makes a field's words values where they lie: in the machine's byte order, with NaN for missing ones. It runs only in
// WebAssembly, where `swap_bytes` is one instruction.

struct Notes {
  fill: f32,
  has_missing: u32,
}

@group(0) @binding(0) var<storage, read> given: Notes;
@group(0) @binding(1) var<storage, read_write> found: Notes;
@group(0) @binding(2) var<storage, read_write> words: array<u32>;

@compute @workgroup_size(4)
fn main(@builtin(global_invocation_id) id: vec3u) {
  var word = words[id.x];
  if (IS_BIG_ENDIAN) {
    word = swap_bytes(word);
    words[id.x] = word;
  }
  let value = bitcast<f32>(word);
  if (!(abs(value) < HUGE) | (value == given.fill)) {
    words[id.x] = 0x7fc00000u;
    found.has_missing = 1;
  }
}

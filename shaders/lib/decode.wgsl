// Makes the words of a few rows of a field values, where they lie: in the machine's byte order, with NaN for missing
// ones. It runs only in WebAssembly, where `swap_bytes` is one instruction.

struct Rows {
  fill: f32,
  // The words of the rows, and from one plane to the next.
  length: u32,
  plane: u32,
  planes: u32,
}

struct Found {
  missing: u32,
  touched: u32,
}

@group(0) @binding(0) var<storage, read> rows: Rows;
@group(0) @binding(1) var<storage, read_write> found: Found;
@group(0) @binding(2) var<storage, read_write> words: array<u32>;

// WebAssembly cannot prefetch. A load from each cache line, with nothing between, has many misses under way at once.
fn touch() {
  var touched = 0u;
  for (var k = 0u; k < rows.planes; k++) {
    for (var at = k * rows.plane; at < k * rows.plane + rows.length; at += 16) {
      touched |= words[at];
    }
  }
  found.touched = touched;
}

fn decode(at: u32, is_inside: bool) {
  var word = words[at];
  if (IS_BIG_ENDIAN) {
    word = select(word, swap_bytes(word), is_inside);
    words[at] = word;
  }
  let value = bitcast<f32>(word);
  if (is_inside & !((abs(value) < HUGE) & (value != rows.fill))) {
    words[at] = 0x7fc00000u;
    found.missing = 1;
  }
}

// The eight invocations take eight words at a time.
@compute @workgroup_size(8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  touch();
  let whole = rows.length & ~7u;
  for (var k = 0u; k < rows.planes; k++) {
    let start = k * rows.plane;
    for (var first = start; first < start + whole; first += 8) {
      decode(first + id.x, true);
    }
    decode(start + whole + id.x, whole + id.x < rows.length);
  }
}

// WGSL's built-in functions of floats, for the compiler to WebAssembly. A GPU has its own. They use only operations that
// IEEE 754 fixes, so every processor gives the same bits. The polynomials are minimax fits of the relative error.

// Adding 1.5 x 2^23 rounds to a whole number, which the sum's lowest bits then hold.
// ln 2 is taken in two parts, of which the first times n is exact. Results below 2^-125.5 are 0.
fn exp(x: f32) -> f32 {
  let within = clamp(x, -87.3, 89.5);
  let shifted = within * 1.44269504 + 12582912.0;
  let n = shifted - 12582912.0;
  let r = (within - n * 0.693359375) + n * 2.12194440e-4;
  let r2 = r * r;
  let tail = (0.99999987 + 0.333330414 * r) + r2 * ((0.0833367748 + 0.0167374197 * r) + r2 * 0.00276292262);
  // Twice the series, times 2^(n - 1), so that n = 128 does not overflow early.
  return (2 + (2 * r + r2 * tail)) * bitcast<f32>((bitcast<u32>(shifted) + 126u) << 23u);
}

// x is 2^n m, with m within a factor of sqrt 2 of 1, and ln m = 2 artanh s. Zero counts as 2^-127.
fn log(x: f32) -> f32 {
  let n = (bitcast<i32>(x) - 0x3f3504f3) >> 23u;
  let m = bitcast<f32>(bitcast<i32>(x) - (n << 23u));
  let s = (m - 1) / (m + 1);
  let s2 = s * s;
  let series = 2 * s + (s * s2) * (0.666667764 + s2 * (0.399775416 + s2 * 0.298717279));
  // All bits set are NaN.
  return bitcast<f32>(bitcast<u32>(f32(n) * 0.693147181 + series) | select(0xffffffffu, 0u, x >= 0));
}

fn pow(x: f32, y: f32) -> f32 {
  return select(exp(y * log(x)), 0, (x == 0) & (y > 0));
}

fn exp2(x: f32) -> f32 {
  return exp(x * 0.693147181);
}

fn log2(x: f32) -> f32 {
  return log(x) * 1.44269504;
}

fn inverseSqrt(x: f32) -> f32 {
  return 1 / sqrt(x);
}

// The sine of x less so many half turns, which must leave at most a quarter turn. Pi is taken in two parts.
fn sine_less(x: f32, half_turns: f32) -> f32 {
  let r = (x - half_turns * 3.140625) - half_turns * 9.67653590e-4;
  let r2 = r * r;
  return r + r * r2 * (-0.166666605 + r2 * (0.00833308817 + r2 * (-0.000198111127 + r2 * 2.60893266e-6)));
}

fn sin(x: f32) -> f32 {
  let n = round(x * 0.318309886);
  return sine_less(x, n) * (1 - 4 * fract(n / 2));
}

fn cos(x: f32) -> f32 {
  let n = round(x * 0.318309886 + 0.5);
  return sine_less(x, n - 0.5) * (1 - 4 * fract(n / 2));
}

fn tan(x: f32) -> f32 {
  return sin(x) / cos(x);
}

fn atan2(y: f32, x: f32) -> f32 {
  let t = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), 1e-37);
  let t2 = t * t;
  let high = 0.0999545569 + t2 * (-0.0606097811 + t2 * (0.0250354485 - t2 * 0.00490985195));
  let acute = t + t * t2 * (-0.333324631 + t2 * (0.199756084 + t2 * (-0.14050376 + t2 * high)));
  let from_axis = select(acute, 1.57079633 - acute, abs(y) > abs(x));
  let angle = select(from_axis, 3.14159265 - from_axis, x < 0);
  return select(angle, -angle, y < 0);
}

fn atan(x: f32) -> f32 {
  return atan2(x, 1);
}

fn asin(x: f32) -> f32 {
  return atan2(x, sqrt((1 - x) * (1 + x)));
}

fn acos(x: f32) -> f32 {
  return atan2(sqrt((1 - x) * (1 + x)), x);
}

fn degrees(x: f32) -> f32 {
  return x * 57.2957795;
}

fn radians(x: f32) -> f32 {
  return x * 0.0174532925;
}

fn fract(x: f32) -> f32 {
  return x - floor(x);
}

fn saturate(x: f32) -> f32 {
  return clamp(x, 0, 1);
}

fn step(edge: f32, x: f32) -> f32 {
  return f32(edge <= x);
}

fn smoothstep(low: f32, high: f32, x: f32) -> f32 {
  let t = saturate((x - low) / (high - low));
  return t * t * (3 - 2 * t);
}

fn mix(a: f32, b: f32, weight: f32) -> f32 {
  return a * (1 - weight) + b * weight;
}

fn fma(a: f32, b: f32, c: f32) -> f32 {
  return a * b + c;
}

// WGSL's log has only absolute accuracy near 1, and its atan may be off by 4096 ULP.

fn log1p(x: f32) -> f32 {
  let s = x / (2 + x);
  let s2 = s * s;
  let series = 2 * s * (1 + s2 * (1.0 / 3 + s2 * (1.0 / 5 + s2 * (1.0 / 7 + s2 / 9))));
  return select(log(1 + x), series, abs(x) < 0.4);
}

fn expm1(x: f32) -> f32 {
  let series = x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5 * (1 + x / 6 * (1 + x / 7))))));
  return select(exp(x) - 1, series, abs(x) < 0.3);
}

// Halving the angle twice leaves a short Taylor series.
fn arctan(x: f32) -> f32 {
  let half = x / (1 + sqrt(1 + x * x));
  let quarter = half / (1 + sqrt(1 + half * half));
  let q2 = quarter * quarter;
  var series = 0.0;
  for (var n = 17.0; n > 0; n -= 2) {
    series = 1 / n - q2 * series;
  }
  return 4 * quarter * series;
}

// Exact where a and b are equal, which the built-in mix need not be.
fn lerp(a: f32, b: f32, weight: f32) -> f32 {
  return a + (b - a) * weight;
}

fn square(x: f32) -> f32 {
  return x * x;
}

// The temperature of the cloud's top. See src/diagnostics/storms/cloud-top.ts.
//#include column/species

fn absorption(k: i32, p: f32) -> f32 {
  let cloud = max(at(F_QCLOUD, k), 0);
  if (has(F_QICE)) {
    return 145 * cloud + 272 * max(stored_ice(k), 0);
  }
  return cloud * select(145.0, 272.0, theta(k) * exner(p) < FREEZING);
}

fn compute() {
  var k = dispatch.levels - 1;
  var here = pressure(k);
  // The differences of pressure to the levels above and below.
  var steps = vec2f(pressure(k - 1) - here);
  var depth = 0.0;
  var own = 0.0;
  loop {
    own = absorption(k, here) * (steps.x + steps.y) / (2 * GRAVITY);
    if ((depth + own >= 1) | (k == 0)) {
      break;
    }
    depth += own;
    k--;
    let next = here + steps.y;
    steps = vec2f(steps.y, select(pressure(max(k - 1, 0)) - next, steps.y, k == 0));
    here = next;
  }

  let cloudy = depth + own >= 1;
  // How far the cloud's top is below level k, in pressure.
  let offset = lerp(-steps.x, steps.y, saturate((1 - depth) / max(own, 1e-20))) / 2;
  let other = select(k, clamp(select(k + 1, k - 1, offset > 0), 0, dispatch.levels - 1), cloudy);
  let weight = abs(offset) / max(select(steps.x, steps.y, offset > 0), 1e-6);
  if (cloudy | FILLS_CLEAR) {
    put(OUT_ctt, lerp(temperature(k), temperature(other), weight));
  } else {
    put_if(OUT_ctt, 0, false);
  }
}

// Temperatures that follow from the pressure, temperature and vapour of a point. See src/diagnostics/levels/moist-air.ts.
//#include column/interpolation

const DRIEST_AIR = 1e-15;

struct Point {
  pressure: f32,
  temperature: f32,
  mixing_ratio: f32,
  // ln(1000 hPa / p), and the logarithm of the vapour pressure in hPa.
  lift: f32,
  log_vapour: f32,
}

fn point_of(p: f32, t: f32, r: f32, lift: f32) -> Point {
  let held = max(r, DRIEST_AIR);
  return Point(p, t, r, lift, log(held * p / (100 * (EPSILON + held))));
}

fn point_at(k: i32) -> Point {
  let p = pressure(k);
  let lift = log(REFERENCE_PRESSURE / p);
  return point_of(p, theta(k) * exp(-POISSON * lift), vapour(k), lift);
}

fn lower_point(b: Bracket) -> Point {
  if (b.anchored) {
    let p = max(surface(F_PSFC), 1);
    return point_of(p, max(surface(F_T2), 100), vapour_2m(), log(REFERENCE_PRESSURE / p));
  }
  return point_at(b.lower);
}

// The logarithm of equivalent potential temperature over temperature.
fn theta_e_gain(lift: f32, r: f32, condensation: f32) -> f32 {
  return POISSON * (1 - 0.279 * r) * lift + (3376 / condensation - 2.54) * r * (1 + 0.81 * r);
}

fn own_theta_e_gain(point: Point) -> f32 {
  let condensation = 2840 / (3.5 * log(point.temperature) - point.log_vapour - 4.805) + 55;
  return theta_e_gain(point.lift, point.mixing_ratio, condensation);
}

fn theta_e_of(point: Point) -> f32 {
  return point.temperature * exp(own_theta_e_gain(point));
}

fn bolton_saturation(t: f32, p: f32) -> f32 {
  return mixing_ratio_of(611.2 * exp(17.67 * (t - FREEZING) / (t - 29.65)), p);
}

// WGSL has no NaN, so what is made from `dew_point_of` is written only where this holds.
fn has_dew_point(point: Point) -> bool {
  return point.mixing_ratio > DRIEST_AIR;
}

fn dew_point_of(point: Point) -> f32 {
  return (243.5 * point.log_vapour - 440.8) / (19.48 - point.log_vapour) + FREEZING;
}

// Newton's method from the air's temperature. The function is convex, so the steps come from one side.
fn wet_bulb_of(point: Point) -> f32 {
  let goal = own_theta_e_gain(point);
  var t = point.temperature;
  for (var round = 0; round < 30; round++) {
    let r = bolton_saturation(t, point.pressure);
    let r_by_t = r * (1 + r / EPSILON) * (17.67 * (FREEZING - 29.65)) / square(t - 29.65);
    let by_r = (3376 / t - 2.54) * (1 + 1.62 * r) - POISSON * 0.279 * point.lift;
    let slope = 1 / t - 3376 * r * (1 + 0.81 * r) / (t * t) + by_r * r_by_t;
    let step = (log1p(t / point.temperature - 1) + theta_e_gain(point.lift, r, t) - goal) / slope;
    t = max(t - clamp(step, -20, 20), 50);
    if (abs(step) < 0.02) {
      break;
    }
  }
  return t;
}

fn virtual_temperature_of(point: Point) -> f32 {
  return virtual_temperature(point.temperature, point.mixing_ratio);
}

fn omega_of(point: Point, upward: f32) -> f32 {
  return -GRAVITY * air_density(point.pressure, point.temperature, point.mixing_ratio) * upward;
}

fn wants_moist_air() -> bool {
  return wants(OUT_thetae) | wants(OUT_td) | wants(OUT_twb) | wants(OUT_tv);
}

fn lower_theta(b: Bracket) -> f32 {
  if (b.anchored) { return surface(F_T2) / exner(max(surface(F_PSFC), 1)); }
  return theta(b.lower);
}

fn put_moist_air(b: Bracket, weight: f32, defined: bool) {
  if (wants(OUT_theta)) {
    put_if(OUT_theta, lerp(lower_theta(b), theta(b.upper), weight), defined);
  }
  if (wants_moist_air()) {
    let lower = lower_point(b);
    let upper = point_at(b.upper);
    let usable = defined & !tainted;
    let moist = has_dew_point(lower) & has_dew_point(upper);
    put_if(OUT_thetae, lerp(theta_e_of(lower), theta_e_of(upper), weight), usable);
    put_if(OUT_td, lerp(dew_point_of(lower), dew_point_of(upper), weight), usable & moist);
    put_if(OUT_tv, lerp(virtual_temperature_of(lower), virtual_temperature_of(upper), weight), usable);
    if (wants(OUT_twb)) {
      put_if(OUT_twb, lerp(wet_bulb_of(lower), wet_bulb_of(upper), weight), usable);
    }
  }
}

fn put_omega(b: Bracket, weight: f32, defined: bool) {
  if (wants(OUT_wap)) {
    let below = omega_of(point_at(b.lower), lower_vertical_wind(b));
    put_if(OUT_wap, lerp(below, omega_of(point_at(b.upper), vertical_wind(b.upper)), weight), defined);
  }
}

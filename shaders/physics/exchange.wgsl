// Surface exchange coefficients. Each vec2f is (momentum, heat). See src/physics/exchange.ts for the sources.
//#include physics/coare
//#include physics/ecume
//#include physics/similarity
//#include physics/thermodynamics

const LEAST_WIND = 0.1;

struct SurfaceState {
  height: f32,
  wind_speed: f32,
  // Temperature less the surface's. Near 300 K float32 resolves 3e-5 K, which in calm air is 1e-3 of Ri.
  contrast: f32,
  humidity: f32,
  pressure: f32,
  surface_pressure: f32,
  surface_temperature: f32,
  surface_humidity: f32,
  roughness: f32,
  orographic_roughness: f32,
  sea: bool,
}

fn air_temperature(s: SurfaceState) -> f32 {
  return s.surface_temperature + s.contrast;
}

fn without_orography(s: SurfaceState) -> SurfaceState {
  var local = s;
  local.orographic_roughness = 0;
  return local;
}

struct Exchange {
  coefficients: vec2f,
  neutral: vec2f,
  moisture: f32,
  gust_factor: f32,
  richardson: f32,
}

const MASCART = mat4x4f(
  6.8741, 2.6933, -0.3601, 0.0154,
  0.5233, -0.0815, 0.0135, -0.001,
  3.2165, 4.3431, 0.536, -0.0781,
  0.5802, -0.1571, 0.0327, -0.0026,
);
const ARPEGE = mat4x4f(
  7.5, 2.39, -0.2858, 0.01074,
  0.5, -0.07028, 0.01023, -0.00067,
  5, 4.513, 0.3401, -0.0533,
  0.5, -0.09421, 0.01463, -0.00099,
);

// The four cubic fits: the factor and the power for momentum, then for heat.
fn fits(table: mat4x4f, roughness: vec2f) -> vec4f {
  let mu = clamp(log(roughness.x / roughness.y), -0.5, 6);
  return vec4f(1, mu, mu * mu, mu * mu * mu) * table;
}

// The contrast of the air when it is brought down to the surface.
fn potential_contrast(s: SurfaceState) -> f32 {
  return s.contrast + GRAVITY * s.height / (CP_DRY + (CP_VAPOUR - CP_DRY) * s.humidity);
}

// The difference in virtual temperature at which Ri is 1.
fn richardson_scale(s: SurfaceState) -> f32 {
  let air = (s.surface_temperature + potential_contrast(s)) * (1 + VIRTUAL * s.humidity);
  return square(max(s.wind_speed, LEAST_WIND)) * air / (GRAVITY * s.height);
}

fn bulk_richardson(s: SurfaceState) -> f32 {
  let warmer = potential_contrast(s);
  let excess = warmer + VIRTUAL * (warmer * s.humidity + s.surface_temperature * (s.humidity - s.surface_humidity));
  return excess / richardson_scale(s);
}

fn louis_unstable(ri: f32, b: vec2f, c: vec2f) -> vec2f {
  return 1 - b * ri / (1 + b * c * sqrt(-ri));
}

fn louis_stable(ri: f32) -> vec2f {
  let root = sqrt(1 + 5 * ri);
  return 1 / vec2f(1 + 10 * ri / root, 1 + 15 * ri * root);
}

fn atke(ri: f32) -> vec2f {
  const neutral = pow(5.87, -1.0 / 3);
  const spread = 2 / PI * (1.5 - neutral);
  const fall = 2 / PI * 0.4;
  let mixing = select(max(0, neutral * (1 - ri / 0.25)), spread * arctan(-ri * neutral / (spread * 0.25)) + neutral, ri < 0);
  let prandtl = 0.8 + select(5 * ri, fall * arctan(ri * 5 / fall), ri < 0);
  return max(mixing * sqrt(mixing * 5.87 * (1 - ri / prandtl)), given(GIVEN_stability_floor)) / vec2f(1, prandtl);
}

fn lmdz_stable(ri: f32) -> vec2f {
  if (STABLE_IS_LOUIS79) { return vec2f(1 / square(1 + 4.7 * ri)); }
  if (STABLE_IS_LI) { return vec2f(1 / (1 + 10 * ri * (1 + 8 * ri))); }
  if (STABLE_IS_KING) { return vec2f(select(square(0.0625 / max(ri, 0.125)), square(1 - 4 * ri), ri < 0.125)); }
  if (STABLE_IS_MONIN_OBUKHOV) { return vec2f(square(max(1 - 5 * ri, 0))); }
  if (STABLE_IS_ATKE) { return atke(ri); }
  return louis_stable(ri);
}

fn lmdz_unstable(ri: f32, z: f32, roughness: vec2f, neutral: vec2f) -> vec2f {
  if (UNSTABLE_IS_LI) { return vec2f(sqrt(1 - 18 * ri)); }
  if (UNSTABLE_IS_ATKE) { return atke(ri); }
  if (UNSTABLE_IS_LOUIS79) {
    let fit = fits(MASCART, roughness);
    return louis_unstable(ri, vec2f(9.4), neutral * vec2f(1, 0.42 / KARMAN) * fit.xz * pow(z / roughness, fit.yw));
  }
  return 1 - vec2f(10, 15) * ri / (1 + 75 * neutral.x * sqrt(-ri * (1 + z / roughness.x)));
}

fn free_convection(ri: f32, neutral_drag: f32, s: SurfaceState) -> f32 {
  let warmer_sea = max(-ri * richardson_scale(s), 1e-30);
  let free_over_forced = 0.0016 * pow(warmer_sea, 1.0 / 3) / (neutral_drag * max(s.wind_speed, LEAST_WIND));
  return pow(1 + pow(free_over_forced, 1.25), 0.8);
}

fn lmdz(ri: f32, s: SurfaceState, roughness: vec2f) -> vec2f {
  let z = s.height;
  let roots = KARMAN / vec2f(log1p(z / roughness.x), log1p(z / roughness.y));
  let neutral = roots.x * roots;
  var factor = select(lmdz_stable(clamp(ri, 0, 20)), lmdz_unstable(min(ri, 0), z, roughness, neutral), ri < 0);
  if (SEA_CONVECTION_IS_MILLER) {
    factor.y = select(factor.y, free_convection(ri, neutral.x, s), s.sea & (ri < 0));
  }
  let unlimited = vec2f(1, given(GIVEN_heat_factor)) * neutral * max(factor, vec2f(given(GIVEN_stability_floor)));
  return select(unlimited, min(unlimited, vec2f(given(GIVEN_sea_limit))), s.sea);
}

fn arpege_stable(ri: f32) -> vec2f {
  if (!HAS_CRITICAL_RI) {
    return louis_stable(ri);
  }
  let exponent = given(GIVEN_critical_ri_exponent);
  let limited = ri / pow(1 + exponent * given(GIVEN_inverse_critical_ri) * ri, 1 / exponent);
  return vec2f(louis_stable(ri).x, louis_stable(limited).y);
}

fn meteo_france(ri: f32, z: f32, roughness: vec2f, orography: f32) -> vec2f {
  // Without orography, for heat, and with orography.
  let lengths = vec3f(roughness, roughness.x + orography);
  let above = select(z / lengths, max(z / lengths - 1, vec3f(1)), EXCHANGE_IS_SURFEX);
  let ratios = 1 + above;
  let logs = vec3f(log1p(above.x), log1p(above.y), log1p(above.z));
  let neutral = KARMAN * KARMAN / vec2f(logs.z * logs.z, logs.x * logs.y);

  var table = ARPEGE;
  if (EXCHANGE_IS_SURFEX) {
    table = MASCART;
  }
  let fitted = select(2, 0, EXCHANGE_IS_ARPEGE_LS);
  let momentum = fits(table, vec2f(lengths[fitted], roughness.y)).xy;
  let heat = fits(table, roughness).zw;
  let shape = vec2f(momentum.x * pow(ratios[fitted], momentum.y - 0.5) * sqrt(ratios.z), heat.x * pow(ratios.y, heat.y));
  return neutral * select(arpege_stable(max(ri, 0)), louis_unstable(min(ri, 0), vec2f(10, 15), neutral * shape), ri < 0);
}

fn by_scheme(ri: f32, s: SurfaceState, roughness: vec2f) -> vec2f {
  if (EXCHANGE_IS_ARPEGE || EXCHANGE_IS_ARPEGE_LS || EXCHANGE_IS_SURFEX) {
    return meteo_france(ri, s.height, roughness, select(s.orographic_roughness, 0, s.sea));
  }
  return lmdz(ri, s, roughness);
}

fn sea_roughness(friction: f32) -> f32 {
  return 0.018 * friction * friction / GRAVITY + 0.11 * VISCOSITY / friction;
}

fn large_yeager(wind: f32) -> f32 {
  return 2.7e-3 / wind + 1.42e-4 + 7.64e-5 * wind;
}

fn from_10m(scale: f32, z: f32, psi: f32) -> f32 {
  return max(1 + scale / KARMAN * (log(z / 10) - psi), 0.1);
}

fn bulk_at_height(drag: f32, stanton: f32, z: f32, zeta: f32) -> vec2f {
  let shift = from_10m(sqrt(drag), z, dyer_momentum(zeta));
  let heat = select(stanton * sqrt(drag), 1e-3, SEA_EXCHANGE_IS_SMITH);
  return vec2f(drag / shift, heat / from_10m(stanton, z, dyer_heat(zeta))) / shift;
}

fn sea_contrast(s: SurfaceState) -> f32 {
  return s.contrast + GRAVITY * s.height / CP_DRY;
}

fn sea_bulk(s: SurfaceState, richardson: f32) -> Exchange {
  let speed = max(s.wind_speed, 0.5);
  let warmer = select(sea_contrast(s), s.contrast, SEA_CONTRAST_IS_ACTUAL);
  let stanton = select(0.0327, 0.018, warmer > 0);
  let first = select(large_yeager(speed), square(KARMAN / log(1e5)), SEA_EXCHANGE_IS_SMITH);
  let friction = speed * sqrt(first);
  let zeta = clamp(s.height * KARMAN * GRAVITY * warmer * stanton / (friction * friction * air_temperature(s)), -10, 10);
  let neutral_wind = max(speed / from_10m(sqrt(first), s.height, dyer_momentum(zeta)), 0.5);
  let drag = select(large_yeager(neutral_wind), square(KARMAN / log(10 / sea_roughness(friction))), SEA_EXCHANGE_IS_SMITH);
  let own = bulk_at_height(drag, stanton, s.height, zeta);
  let moisture = 0.0346 * sqrt(own.x) / from_10m(0.0346, s.height, dyer_heat(zeta));
  return Exchange(own, bulk_at_height(drag, stanton, s.height, 0), moisture, 1, richardson);
}

fn sea_iterated(s: SurfaceState, richardson: f32) -> Exchange {
  let differences = vec2f(sea_contrast(s), s.humidity - s.surface_humidity);
  let layer = SeaLayer(s.height, max(s.wind_speed, LEAST_WIND), air_temperature(s), s.humidity, differences);
  var found: SeaProfiles;
  if (SEA_EXCHANGE_IS_COARE) {
    found = coare(layer);
  } else {
    found = ecume(layer);
  }
  let own = KARMAN * KARMAN / (found.integrals.x * found.integrals);
  let neutral = KARMAN * KARMAN / (found.neutral.x * found.neutral);
  return Exchange(own.xy, neutral, own.z, found.speed / layer.wind_speed, richardson);
}

fn exchange(s: SurfaceState) -> Exchange {
  let ri = bulk_richardson(s);
  if ((SEA_EXCHANGE_IS_COARE || SEA_EXCHANGE_IS_ECUME) && s.sea) {
    return sea_iterated(s, ri);
  }
  if ((SEA_EXCHANGE_IS_LARGE_YEAGER || SEA_EXCHANGE_IS_SMITH) && s.sea) {
    return sea_bulk(s, ri);
  }
  var roughness = s.roughness * vec2f(1, given(GIVEN_heat_roughness));
  if (SEA_ROUGHNESS_IS_ITERATE) {
    for (var round = 0; round < 10 && s.sea; round++) {
      let friction = sqrt(by_scheme(ri, s, roughness).x) * max(s.wind_speed, LEAST_WIND);
      roughness = clamp(vec2f(sea_roughness(friction), 0.4 * VISCOSITY / friction), vec2f(1.5e-5), vec2f(0.1));
    }
  }
  let own = by_scheme(ri, s, roughness);
  return Exchange(own, by_scheme(select(0.0, -1e-20, ri < 0), s, roughness), own.y, 1, ri);
}

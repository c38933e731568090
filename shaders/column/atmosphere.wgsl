// The state of a column at level k, from WRF's fields. See src/diagnostics/column/atmosphere.ts.
//#include physics/thermodynamics
//#include column/search

fn pressure(k: i32) -> f32 {
  return at(F_P, k) + at(F_PB, k);
}

fn vapour(k: i32) -> f32 {
  return max(at(F_QVAPOR, k), 0);
}

fn theta(k: i32) -> f32 {
  if (has(F_T)) {
    return at(F_T, k) + THETA_OFFSET;
  }
  return (at(F_THM, k) + THETA_OFFSET) / (1 + R_VAPOUR / R_DRY * at(F_QVAPOR, k));
}

fn temperature(k: i32) -> f32 {
  return theta(k) * exner(pressure(k));
}

fn virtual_theta(k: i32) -> f32 {
  return virtual_temperature(theta(k), vapour(k));
}

fn humidity(k: i32) -> f32 {
  return relative_humidity(temperature(k), pressure(k), vapour(k));
}

fn interface_height(k: i32) -> f32 {
  return (at(F_PH, k) + at(F_PHB, k)) / GRAVITY;
}

fn altitude(k: i32) -> f32 {
  return (interface_height(k) + interface_height(k + 1)) / 2;
}

// Above the ground. The large base values are subtracted first, which keeps the low levels exact over high terrain.
fn height(k: i32) -> f32 {
  let ground = vec2f(surface(F_PHB), surface(F_PH));
  let rise = (vec2f(at(F_PHB, k), at(F_PH, k)) - ground) + (vec2f(at(F_PHB, k + 1), at(F_PH, k + 1)) - ground);
  return (rise.x + rise.y) / (2 * GRAVITY);
}

fn grid_wind(k: i32) -> vec2f {
  return vec2f(at(F_U, k) + near(F_U, 1, 0, k), at(F_V, k) + near(F_V, 0, 1, k)) / 2;
}

fn grid_wind_10m() -> vec2f {
  return vec2f(surface(F_U10), surface(F_V10));
}

fn to_earth(wind: vec2f) -> vec2f {
  let sine = surface(F_SINALPHA);
  let cosine = surface(F_COSALPHA);
  return vec2f(wind.x * cosine - wind.y * sine, wind.x * sine + wind.y * cosine);
}

fn vertical_wind(k: i32) -> f32 {
  return (at(F_W, k) + at(F_W, k + 1)) / 2;
}

fn vapour_2m() -> f32 {
  return max(surface(F_Q2), 0);
}

fn humidity_2m() -> f32 {
  return min(relative_humidity(surface(F_T2), surface(F_PSFC), vapour_2m()), 100);
}

fn vapour_pressure_2m() -> f32 {
  return vapour_pressure_of(min(vapour_2m(), saturation_mixing_ratio(surface(F_T2), surface(F_PSFC))), surface(F_PSFC));
}

fn column_mass(di: i32, dj: i32) -> f32 {
  return near(F_MU, di, dj, 0) + near(F_MUB, di, dj, 0);
}

fn layer_mass(mu: f32, k: i32) -> f32 {
  return -(in_profile(F_C1H, k) * mu + in_profile(F_C2H, k)) * in_profile(F_DNW, k) / GRAVITY;
}

fn is_land() -> bool {
  return surface(F_LAND) > 0.5;
}

// The pressure at the bottom of level k. The top one is taken as far above its level as the one beneath is below it.
fn interface_pressure(k: i32) -> f32 {
  let lower = pressure(clamp(k - 1, 0, dispatch.levels - 2));
  let upper = pressure(clamp(k, 1, dispatch.levels - 1));
  if (k == 0) {
    return max(surface(F_PSFC), lower + 1);
  }
  return select((lower + upper) / 2, max(upper - (lower - upper) / 2, 0), k == dispatch.levels);
}

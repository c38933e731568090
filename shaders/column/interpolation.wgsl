// A value between two levels, or between the surface and the lowest level. See src/diagnostics/column/interpolation.ts.
//#include column/species

struct Bracket {
  lower: i32,
  upper: i32,
  // The lower end is the surface, not the level `lower`.
  anchored: bool,
}

fn bracket_above(k: i32) -> Bracket {
  let lower = clamp(k, 0, dispatch.levels - 2);
  return Bracket(lower, select(lower + 1, 0, k < 0), k < 0);
}

fn lower_temperature(b: Bracket) -> f32 {
  if (b.anchored) { return surface(F_T2); }
  return temperature(b.lower);
}

fn lower_vapour(b: Bracket) -> f32 {
  if (b.anchored) { return vapour_2m(); }
  return vapour(b.lower);
}

fn lower_wind(b: Bracket) -> vec2f {
  if (b.anchored) { return grid_wind_10m(); }
  return grid_wind(b.lower);
}

fn lower_humidity(b: Bracket) -> f32 {
  if (b.anchored) { return humidity_2m(); }
  return humidity(b.lower);
}

fn lower_vertical_wind(b: Bracket) -> f32 {
  if (b.anchored) { return at(F_W, 0); }
  return vertical_wind(b.lower);
}

// A staggered field at the bracket's two ends, from the interfaces `lower`, `upper` and `upper` + 1.
fn ends_between(b: Bracket, interfaces: vec3f) -> vec2f {
  let means = (interfaces.xy + interfaces.yz) / 2;
  return vec2f(select(means.x, interfaces.x, b.anchored), means.y);
}

fn put_species(output: i32, kind: i32, b: Bracket, weight: f32, defined: bool) {
  if (wants(output)) {
    put_if(output, max(lerp(species(kind, b.lower), species(kind, b.upper), weight), 0), defined);
  }
}

// What is interpolated linearly whatever the options.
fn put_linear(b: Bracket, weight: f32, defined: bool) {
  if (wants(OUT_wa)) {
    let w = ends_between(b, vec3f(at(F_W, b.lower), at(F_W, b.upper), at(F_W, b.upper + 1)));
    put_if(OUT_wa, lerp(w.x, w.y, weight), defined);
  }
  put_species(OUT_qc, KIND_CLOUD, b, weight, defined);
  put_species(OUT_qr, KIND_RAIN, b, weight, defined);
  put_species(OUT_qs, KIND_SNOW, b, weight, defined);
  put_species(OUT_qi, KIND_ICE, b, weight, defined);
  put_species(OUT_qg, KIND_GRAUPEL, b, weight, defined);
  put_species(OUT_qh, KIND_HAIL, b, weight, defined);
}

fn put_humidity(b: Bracket, weight: f32, defined: bool) {
  if (wants(OUT_hus)) {
    put_if(OUT_hus, specific_humidity(lerp(lower_vapour(b), vapour(b.upper), weight)), defined);
  }
  if (wants(OUT_hur)) {
    put_if(OUT_hur, lerp(lower_humidity(b), humidity(b.upper), weight), defined);
  }
}

// Where an eastward and northward wind comes from, in degrees clockwise from north.
fn put_direction(output: i32, plane: i32, wind: vec2f, defined: bool) {
  let size = abs(wind);
  let acute = arctan(min(size.x, size.y) / max(max(size.x, size.y), 1e-20)) * (180 / PI);
  let off_meridian = select(acute, 90 - acute, size.x > size.y);
  let off_north = select(off_meridian, 180 - off_meridian, wind.y > 0);
  let direction = select(off_north, 360 - off_north, wind.x > 0);
  put_plane(output, plane, select(direction, 0, direction >= 360), defined & (length(wind) > 1e-6));
}

// `wind` is along the grid. `wind_tainted` is what reading it left, since four outputs share it.
fn put_wind(wind: vec2f, defined: bool) {
  let wind_tainted = tainted;
  put_if(OUT_ws, length(wind), defined);
  if (wants(OUT_ua) | wants(OUT_va) | wants(OUT_wd)) {
    let earth = to_earth(wind);
    let usable = defined & !wind_tainted & !tainted;
    put_if(OUT_ua, earth.x, usable);
    put_if(OUT_va, earth.y, usable);
    put_direction(OUT_wd, 0, earth, usable);
  }
}

fn wants_wind() -> bool {
  return wants(OUT_ua) | wants(OUT_va) | wants(OUT_ws) | wants(OUT_wd);
}

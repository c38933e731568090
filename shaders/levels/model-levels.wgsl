// The state on model levels.
//#include levels/moist-air

// Outputs that read the same fields share the loads.
fn put_wind_at(k: i32) {
  let wind = grid_wind(k);
  let has_wind = !tainted;
  put_plane(OUT_ws, k, length(wind), true);
  if (wants(OUT_ua) | wants(OUT_va) | wants(OUT_wd)) {
    let earth = to_earth(wind);
    let usable = has_wind & !tainted;
    put_plane(OUT_ua, k, earth.x, usable);
    put_plane(OUT_va, k, earth.y, usable);
    put_direction(OUT_wd, k, earth, usable);
  }
}

fn put_moist_air_at(k: i32) {
  let point = point_at(k);
  let usable = !tainted;
  put_plane(OUT_thetae, k, theta_e_of(point), usable);
  put_plane(OUT_td, k, dew_point_of(point), usable & has_dew_point(point));
  put_plane(OUT_tv, k, virtual_temperature_of(point), usable);
  if (wants(OUT_twb)) { put_plane(OUT_twb, k, wet_bulb_of(point), usable); }
  if (wants(OUT_wap)) { put_plane(OUT_wap, k, omega_of(point, vertical_wind(k)), usable); }
}

fn compute() {
  separate();
  for (var k = 0; k < dispatch.levels; k++) {
    if (wants(OUT_press)) { put_plane(OUT_press, k, pressure(k), true); }
    if (wants(OUT_ta)) { put_plane(OUT_ta, k, temperature(k), true); }
    if (wants(OUT_theta)) { put_plane(OUT_theta, k, theta(k), true); }
    if (wants(OUT_zg)) { put_plane(OUT_zg, k, altitude(k), true); }
    if (wants_wind()) { put_wind_at(k); }
    if (wants(OUT_wa)) { put_plane(OUT_wa, k, vertical_wind(k), true); }
    if (wants(OUT_hus)) { put_plane(OUT_hus, k, specific_humidity(vapour(k)), true); }
    if (wants(OUT_hur)) { put_plane(OUT_hur, k, humidity(k), true); }
    if (wants_moist_air() | wants(OUT_wap)) { put_moist_air_at(k); }
  }
}

// Exchange coefficients and screen-level values, between the surface and the lowest level.
//#include lib/atmosphere
//#include lib/screen

fn compute() {
  let s = SurfaceState(
    height(0),
    length(grid_wind(0)),
    temperature(0),
    specific_humidity(vapour(0)),
    pressure(0),
    surface(F_PSFC),
    surface(F_TSK),
    max(surface(F_QSFC), 0),
    max(surface(F_ZNT), 1e-7),
    (surface(F_LANDMASK) < 0.5) & (surface(F_SEAICE) < 0.5),
  );
  let e = exchange(s);
  put(OUT_cdx, e.coefficients.x);
  put(OUT_chx, e.coefficients.y);
  put(OUT_rib, e.richardson);

  let screen_height = given(GIVEN_screen_height);
  let wind_height = given(GIVEN_wind_height);
  var values: ScreenValues;
  if (METHOD_IS_SL) {
    values = screen_values(s, e, screen_height, wind_height);
  }
  if (METHOD_IS_HM) {
    var lowest = e.coefficients;
    if (has(F_CH)) {
      let speed = max(length(grid_wind_10m()), LEAST_WIND);
      lowest = vec2f(square(max(surface(F_UST), 1e-4) / max(s.wind_speed, LEAST_WIND)), max(surface(F_CH), 0) / speed);
    }
    values = hess_at(max(screen_height, 1e-6), s, lowest);
    values.wind_speed = hess_at(max(wind_height, 1e-6), s, lowest).wind_speed;
  }
  let below = screen_height <= s.height;
  put_if(OUT_tas, values.temperature, below);
  put_if(OUT_huss, values.humidity, below);
  let percent = relative_humidity(values.temperature, s.surface_pressure, values.humidity / (1 - values.humidity));
  put_if(OUT_hurs, min(percent, 100), below);
  put_if(OUT_sfcWind, values.wind_speed, wind_height <= s.height);
}

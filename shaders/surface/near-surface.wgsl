// Humidity at 2 m and wind at 10 m.
//#include column/atmosphere

fn wet_bulb(air: f32, percent: f32) -> f32 {
  let celsius = air - FREEZING;
  let fit = celsius * arctan(0.151977 * sqrt(percent + 8.313659)) + arctan(celsius + percent)
    - arctan(percent - 1.676331) + 0.00391838 * percent * sqrt(percent) * arctan(0.023101 * percent) - 4.686035;
  return min(fit, celsius) + FREEZING;
}

fn compute() {
  separate();
  if (wants(OUT_huss)) {
    put(OUT_huss, specific_humidity(vapour_2m()));
  }
  if (wants(OUT_hurs)) {
    put(OUT_hurs, humidity_2m());
  }
  if (wants(OUT_tds)) {
    var partial = vapour_pressure_2m();
    if (TDS_IS_MIXING_RATIO) {
      partial = humidity_2m() / 100 * saturation_pressure(surface(F_T2));
    }
    put_if(OUT_tds, dew_point(partial), partial > LEAST_VAPOUR);
  }
  if (wants(OUT_tws)) {
    put(OUT_tws, wet_bulb(surface(F_T2), humidity_2m()));
  }
  if (wants(OUT_uas)) {
    put(OUT_uas, to_earth(grid_wind_10m()).x);
  }
  if (wants(OUT_vas)) {
    put(OUT_vas, to_earth(grid_wind_10m()).y);
  }
  if (wants(OUT_sfcWind)) {
    put(OUT_sfcWind, length(grid_wind_10m()));
  }
}

// Humidex, in K.
//#include column/atmosphere

fn compute() {
  let dew = dew_point(vapour_pressure_2m());
  let hectopascals = 6.11 * exp(5417.753 / FREEZING * (dew - FREEZING) / dew);
  put(OUT_humidex, surface(F_T2) + 0.5555 * (hectopascals - 10));
}

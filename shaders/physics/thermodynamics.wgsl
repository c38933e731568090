// Moist air, in SI units. See src/physics/thermodynamics.ts for the sources.
//#include lib/math

fn exner(pressure: f32) -> f32 {
  return pow(pressure / REFERENCE_PRESSURE, POISSON);
}

fn specific_humidity(mixing_ratio: f32) -> f32 {
  return mixing_ratio / (1 + mixing_ratio);
}

fn virtual_temperature(temperature: f32, mixing_ratio: f32) -> f32 {
  return temperature * (1 + mixing_ratio * (1 / EPSILON)) / (1 + mixing_ratio);
}

fn air_density(pressure: f32, temperature: f32, mixing_ratio: f32) -> f32 {
  return pressure / (R_DRY * virtual_temperature(temperature, mixing_ratio));
}

fn mixing_ratio_of(vapour_pressure: f32, pressure: f32) -> f32 {
  let vapour = min(vapour_pressure, pressure / 2);
  return EPSILON * vapour / (pressure - vapour);
}

fn vapour_pressure_of(mixing_ratio: f32, pressure: f32) -> f32 {
  return mixing_ratio * pressure / (EPSILON + mixing_ratio);
}

fn saturation_pressure(temperature: f32) -> f32 {
  let celsius = temperature - FREEZING;
  return MAGNUS_A * exp(MAGNUS_B * celsius / (celsius + MAGNUS_C));
}

fn saturation_mixing_ratio(temperature: f32, pressure: f32) -> f32 {
  return mixing_ratio_of(saturation_pressure(temperature), pressure);
}

fn dew_point(vapour_pressure: f32) -> f32 {
  let gamma = log(max(vapour_pressure, LEAST_VAPOUR) / MAGNUS_A);
  return MAGNUS_C * gamma / (MAGNUS_B - gamma) + FREEZING;
}

fn relative_humidity(temperature: f32, pressure: f32, mixing_ratio: f32) -> f32 {
  return 100 * mixing_ratio / saturation_mixing_ratio(temperature, pressure);
}

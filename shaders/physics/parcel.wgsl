// A pseudoadiabatic parcel, after Bolton (1980). See src/physics/parcel.ts. The kernel defines ADIABAT_EXPONENT.
//#include physics/thermodynamics

struct Air {
  pressure: f32,
  temperature: f32,
  mixing_ratio: f32,
}

fn parcel_saturation(temperature: f32, pressure: f32) -> f32 {
  return mixing_ratio_of(612.2 * exp(17.67 * (temperature - FREEZING) / (temperature - 29.66)), pressure);
}

fn condensation_temperature(temperature: f32, humidity: f32) -> f32 {
  let cooled = 1 / (1 / (temperature - 55) - log(max(humidity, 1e-6)) / 2840) + 55;
  return select(cooled, temperature, humidity >= NEARLY_SATURATED);
}

fn saturation_ratio(air: Air) -> f32 {
  let saturated = parcel_saturation(air.temperature, air.pressure);
  return air.mixing_ratio * (EPSILON + saturated) / (saturated * (EPSILON + air.mixing_ratio));
}

// ln(1000 hPa / p).
fn log_lift(pressure: f32) -> f32 {
  return log(REFERENCE_PRESSURE / pressure);
}

// Less ln 256, which keeps it near zero, where float32 resolves it best.
fn log_theta_e(temperature: f32, lift: f32, r: f32, condensation: f32) -> f32 {
  return log(temperature * (1.0 / 256)) + ADIABAT_EXPONENT * (1 - 0.28 * r) * lift + (3376 / condensation - 2.54) * r * (1 + 0.81 * r);
}

// A point on a moist adiabat, with the slope of temperature against `lift` there.
struct Saturated {
  temperature: f32,
  mixing_ratio: f32,
  lift: f32,
  slope: f32,
}

// Newton's method from the tangent at the point before. Its error is under 0.03 times the last step squared, so one
// pass usually does.
fn moist_adiabat(goal: f32, pressure: f32, lift: f32, before: Saturated) -> Saturated {
  var point = Saturated(before.temperature + before.slope * (lift - before.lift), 0, lift, 0);
  for (var round = 0; round < 50; round++) {
    let t = max(point.temperature, 40);
    let r = parcel_saturation(t, pressure);
    let r_by_lift = r * (1 + r * (1 / EPSILON));
    let r_by_t = r_by_lift * (17.67 * (FREEZING - 29.66)) / square(t - 29.66);
    let latent = 3376 / t;
    let by_r = (latent - 2.54) * (1 + 1.62 * r) - ADIABAT_EXPONENT * 0.28 * lift;
    let inverse_by_t = t / (1 - latent * r * (1 + 0.81 * r) + t * by_r * r_by_t);
    let step = clamp((log_theta_e(t, lift, r, t) - goal) * inverse_by_t, -10, 10);
    point = Saturated(t - step, r - r_by_t * step, lift, -(ADIABAT_EXPONENT * (1 - 0.28 * r) + by_r * r_by_lift) * inverse_by_t);
    if (abs(step) < 0.1) {
      break;
    }
  }
  return point;
}

// The parcel to lift. See src/diagnostics/column/ascent.ts. The kernel defines the `ascentConstants`.
//#include column/atmosphere
//#include physics/parcel

const INDEX_PRESSURE = 50000.0;

struct Parcel {
  level: i32,
  air: Air,
  condensation: f32,
  log_theta_e: f32,
}

fn ambient(k: i32, p: f32, lift: f32) -> Air {
  var air = Air(p, theta(k) * exp(-POISSON * lift), vapour(k));
  if (CAPE_IS_AFWA) {
    air.mixing_ratio *= parcel_saturation(air.temperature, p) / saturation_mixing_ratio(air.temperature, p);
  }
  return air;
}

fn level_air(k: i32) -> Air {
  let p = pressure(k);
  return ambient(k, p, log_lift(p));
}

fn parcel_of(level: i32, air: Air) -> Parcel {
  var ratio = saturation_ratio(air);
  if (CAPE_IS_AFWA) {
    ratio = air.mixing_ratio / parcel_saturation(air.temperature, air.pressure);
  }
  let condensation = condensation_temperature(air.temperature, ratio);
  return Parcel(level, air, condensation, log_theta_e(air.temperature, log_lift(air.pressure), air.mixing_ratio, condensation));
}

fn choose_parcel() -> Parcel {
  let lowest = level_air(0);
  var parcel = parcel_of(0, lowest);
  if (PARCEL_IS_MOST_UNSTABLE) {
    let top = select(lowest.pressure - UNSTABLE_DEPTH, INDEX_PRESSURE, CAPE_IS_AFWA);
    for (var k = 1; k < dispatch.levels && pressure(k) >= top; k++) {
      let other = parcel_of(k, level_air(k));
      if (other.log_theta_e > parcel.log_theta_e) {
        parcel = other;
      }
    }
  }
  if (PARCEL_IS_MIXED_LAYER) {
    // Weight, pressure, temperature (potential for ams) and mixing ratio.
    var sum = vec4f();
    let top = lowest.pressure - 10000;
    var beneath = lowest.pressure;
    for (var k = 0; k < dispatch.levels; k++) {
      let air = level_air(k);
      let above = (air.pressure + pressure(min(k + 1, dispatch.levels - 1))) / 2;
      if (CAPE_IS_AFWA) {
        sum += f32(air.pressure >= top) * vec4f(1, air.pressure, air.temperature, air.mixing_ratio);
      } else {
        sum += (beneath - max(above, top)) * vec4f(1, air.pressure, theta(k), air.mixing_ratio);
      }
      beneath = above;
      if (select(above <= top, air.pressure < top, CAPE_IS_AFWA)) {
        break;
      }
    }
    let mean = sum / sum.x;
    if (CAPE_IS_AFWA) {
      parcel = parcel_of(0, Air(mean.y, mean.z, mean.w));
    } else {
      parcel = parcel_of(0, Air(lowest.pressure, mean.z * exner(lowest.pressure), mean.w));
    }
  }
  return parcel;
}

// The mean radiant temperature, UTCI and WBGT.
//#include column/atmosphere
//#include physics/utci
//#include physics/wbgt

// Downward and upward sunlight, and then downward and upward longwave radiation.
fn fluxes() -> vec4f {
  if (FLUXES_IS_INTERVAL) {
    return vec4f(surface(F_MEAN_SWDOWN), surface(F_MEAN_SWUP), surface(F_MEAN_LWDOWN), surface(F_MEAN_LWUP));
  }
  let sunshine = surface(F_SWDOWN);
  let sky = surface(F_GLW);
  let ground = lerp(sky, STEFAN_BOLTZMANN * square(square(surface(F_TSK))), surface(F_EMISS));
  return vec4f(sunshine, saturate(surface(F_ALBEDO)) * sunshine, sky, ground);
}

fn radiation_of(flux: vec4f) -> Radiation {
  let height_of_sun = at(select(F_SUN_COSINE, F_COSZEN, has(F_COSZEN)), 0);
  let cosine = select(min(height_of_sun, 1), 0, height_of_sun < 0.00873);
  let top = surface(F_SUN_IRRADIANCE);
  var direct = flux.x * direct_share(flux.x, top, cosine);
  if (has(F_SWDDIR)) {
    direct = clamp(surface(F_SWDDIR), 0, flux.x);
  }
  let beam = select(0, min(direct / max(cosine, 1e-10), top), cosine > 0);
  return Radiation(cosine, beam, flux.x - beam * cosine, flux.y, (flux.z + flux.w) / 2);
}

fn air_with(wind_speed: f32) -> Air {
  return Air(surface(F_T2), surface(F_PSFC), vapour_pressure_2m(), wind_speed);
}

fn compute() {
  let flux = max(fluxes(), vec4f());
  let radiation = radiation_of(flux);
  let radiant = mean_radiant_temperature(radiation);
  separate();
  put(OUT_tmrt, radiant);
  if (wants(OUT_utci)) {
    let air = air_with(length(grid_wind_10m()));
    let wind = select(air.wind_speed, clamp(air.wind_speed, UTCI_LEAST.y, UTCI_MOST.y), UTCI_WIND_IS_CLAMP);
    let input = vec4f(air.temperature - FREEZING, wind, radiant - air.temperature, air.vapour_pressure / 1000);
    put_if(OUT_utci, utci(input), utci_applies(input));
  }
  if (wants(OUT_wbgt)) {
    let air = air_with(wind_at_2m(length(grid_wind_10m()), flux.x, radiation.cosine > 0));
    put(OUT_wbgt, wet_bulb_globe_temperature(air, radiation));
  }
}

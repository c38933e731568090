// Penman's potential evaporation. See src/diagnostics/surface/penman.ts.
//#include column/atmosphere

fn compute() {
  let t = surface(F_T2);
  let slope = saturation_pressure(t + 0.5) - saturation_pressure(t - 0.5);
  let psychrometric = CP_DRY * surface(F_PSFC) / (EPSILON * LATENT_HEAT);
  let by_energy = surface(F_HFX) / LATENT_HEAT + surface(F_QFX);
  let deficit = saturation_pressure(t) - vapour_pressure_2m();
  let by_air = CALM_RATE * (1 + WIND_GAIN * length(grid_wind_10m())) * deficit;
  let penman = (slope * by_energy + psychrometric * by_air) / (slope + psychrometric);
  put_if(OUT_evspsblpot, max(penman, max(surface(F_QFX), 0)), is_land());
}

// The lifted parcel's condensation level. See src/diagnostics/storms/condensation-level.ts.
//#include column/buoyancy

fn compute() {
  var parcel: Parcel;
  if (COMPARES_ASCENTS) {
    parcel = lift_chosen().parcel;
  } else {
    parcel = choose_parcel();
  }
  let goal = parcel.air.pressure * exp(log1p((parcel.condensation - parcel.air.temperature) / parcel.air.temperature) / POISSON);
  let moist = parcel.air.mixing_ratio > 1e-12;
  separate();
  put_if(OUT_lclp, goal, moist);
  if (wants(OUT_lclz)) {
    let k = clamp(level_below_pressure(goal), 0, dispatch.levels - 2);
    let lower = pressure(k);
    let upper = pressure(k + 1);
    let share = log1p((lower - goal) / goal) / max(log1p((lower - upper) / upper), 1e-12);
    put_if(OUT_lclz, lerp(height(k), height(k + 1), share), moist & (share <= 1));
  }
}

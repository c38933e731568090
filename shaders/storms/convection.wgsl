// cape, cin, the lifted index and the level of free convection. See src/diagnostics/storms/convection.ts.
//#include column/buoyancy

fn compute() {
  let ascent = lift_chosen();
  let tally = ascent.tally;
  let complete = (ascent.top.excess <= 0) & (ascent.top.pressure <= LOWEST_TOP);
  separate();
  put_if(OUT_cape, tally.cape, complete);
  put_if(OUT_cin, tally.cin, tally.free & (CAPE_IS_AMS | complete));
  put_if(OUT_li, select(ascent.index.x, ascent.index.y, LI_IS_VIRTUAL), ascent.has_index);
  put_if(OUT_lfcp, REFERENCE_PRESSURE * exp(-tally.free_lift), tally.free);
  if (wants(OUT_lfcz)) {
    let k = max(tally.free_level, 1);
    let beneath = log_lift(pressure(k - 1));
    put_if(OUT_lfcz, lerp(height(k - 1), height(k), (tally.free_lift - beneath) / (log_lift(pressure(k)) - beneath)), tally.free);
  }
}

// One of WRF's own fields, scaled to CORDEX's units.
//#include column/atmosphere

fn compute() {
  var applies = true;
  if (!OFF_LAND_IS_KEPT) {
    applies = is_land();
  }
  let factor = select(0, given(GIVEN_scale), applies);
  let defined = applies | OFF_LAND_IS_ZERO;
  separate();
  if (wants(OUT_value)) {
    for (var k = 0; k < planes(F_X); k++) {
      put_plane(OUT_value, k, at(F_X, k) * factor, defined);
    }
  }
  if (wants(OUT_lowest)) {
    put_if(OUT_lowest, surface(F_X) * factor, defined);
  }
}

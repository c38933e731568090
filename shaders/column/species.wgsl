// The water species, whichever fields hold them. See src/diagnostics/column/species.ts.
//#include column/atmosphere

// In the order of SPECIES there.
const KIND_VAPOUR = 0;
const KIND_CLOUD = 1;
const KIND_RAIN = 2;
const KIND_SNOW = 3;
const KIND_ICE = 4;
const KIND_GRAUPEL = 5;
const KIND_HAIL = 6;

fn stored_ice(k: i32) -> f32 {
  var sum = at(F_QICE, k);
  if (has(F_QICE2)) { sum += at(F_QICE2, k); }
  if (has(F_QICE3)) { sum += at(F_QICE3, k); }
  return sum;
}

fn in_phase(field: i32, k: i32, frozen: bool) -> f32 {
  let both = at(field, k);
  let cold = temperature(k) < FREEZING;
  return select(select(both, 0, cold), select(0, both, cold), frozen);
}

// `kind` is a constant, so all but one of these fold away.
fn species(kind: i32, k: i32) -> f32 {
  if (SPLITS_AT_FREEZING) {
    if ((kind == KIND_CLOUD) | (kind == KIND_ICE)) { return in_phase(F_QCLOUD, k, kind == KIND_ICE); }
    if ((kind == KIND_RAIN) | (kind == KIND_SNOW)) { return in_phase(F_QRAIN, k, kind == KIND_SNOW); }
  }
  if (kind == KIND_VAPOUR) { return at(F_QVAPOR, k); }
  if (kind == KIND_CLOUD) { return at(F_QCLOUD, k); }
  if (kind == KIND_RAIN) { return at(F_QRAIN, k); }
  if (kind == KIND_SNOW) { return at(F_QSNOW, k); }
  if (kind == KIND_ICE) { return stored_ice(k); }
  if (kind == KIND_GRAUPEL) { return at(F_QGRAUP, k); }
  return at(F_QHAIL, k);
}

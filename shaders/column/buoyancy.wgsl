// The ascent of the chosen parcel, and its energy. See src/diagnostics/column/buoyancy.ts.
//#include column/ascent

const COMPARES_ASCENTS = CAPE_IS_AMS && PARCEL_IS_MOST_UNSTABLE;

// Where a lifted parcel stands: `excess` is its virtual temperature less the ambient one, and `warmer` its temperature.
struct Node {
  pressure: f32,
  lift: f32,
  excess: f32,
  ambient: f32,
  warmer: f32,
}

struct Tally {
  cape: f32,
  cin: f32,
  // For afwa: what counts only if a higher equilibrium level turns up.
  pending: vec2f,
  free: bool,
  free_lift: f32,
  free_level: i32,
}

// Adds the layer between two nodes, with buoyancy linear in the logarithm of pressure.
fn add_ams(tally: ptr<function, Tally>, lower: Node, upper: Node, saturated: bool, k: i32) {
  let depth = R_DRY * (upper.lift - lower.lift);
  let warm = max(lower.excess, 0) + max(upper.excess, 0);
  let cold = max(-lower.excess, 0) + max(-upper.excess, 0);
  let per_span = 1 / max(warm + cold, 1e-20);
  let sets_free = !tally.free & saturated & (warm > 0);
  let starts_warm = lower.excess > 0;
  tally.cin += select(0, 0.5 * depth * cold * (cold * per_span), !tally.free & !(sets_free & starts_warm));
  tally.free_lift = select(tally.free_lift, lerp(lower.lift, upper.lift, select(cold * per_span, 0, starts_warm)), sets_free);
  tally.free_level = select(tally.free_level, k, sets_free);
  tally.free |= sets_free;
  tally.cape += select(0, 0.5 * depth * warm * (warm * per_span), tally.free);
}

fn add_afwa(tally: ptr<function, Tally>, lower: Node, upper: Node, k: i32) {
  let energy = GRAVITY * upper.excess / upper.ambient * (altitude(k) - altitude(max(k - 1, 0)));
  if (!tally.free && upper.excess > 0) {
    tally.free = true;
    tally.free_lift = upper.lift;
    tally.free_level = k;
  }
  tally.pending += vec2f(max(energy, 0), max(-energy, 0));
  if (tally.free && upper.excess < 0 && lower.excess >= 0) {
    tally.cape += tally.pending.x;
    tally.cin += tally.pending.y;
    tally.pending = vec2f();
  }
}

struct Ascent {
  parcel: Parcel,
  tally: Tally,
  // Where the ascent ended.
  top: Node,
  // The lifted index: of temperature, and of virtual temperature.
  index: vec2f,
  has_index: bool,
}

fn ascend(parcel: Parcel) -> Ascent {
  let origin = parcel.air;
  let origin_lift = log_lift(origin.pressure);
  let cooling = select(log(origin.temperature / parcel.condensation), 0, parcel.condensation >= origin.temperature);
  let condensation_lift = origin_lift + cooling / POISSON;
  let dry_theta = origin.temperature * exp(POISSON * origin_lift);
  let dry_virtual_theta = virtual_temperature(origin.temperature, origin.mixing_ratio) * exp(POISSON * origin_lift);
  var moist = Saturated(parcel.condensation, 0, condensation_lift, -45);
  var tally = Tally();
  var lower = Node();
  var was_saturated = false;
  var index = vec2f();
  var has_index = false;

  for (var k = parcel.level; k < dispatch.levels; k++) {
    let p = pressure(k);
    let lift = log_lift(p);
    let air = ambient(k, p, lift);
    let first = k == parcel.level;
    let saturated = (lift >= condensation_lift) & !(CAPE_IS_AMS & first);
    let expansion = exp(-POISSON * lift);
    var own = dry_theta * expansion;
    var lifted = dry_virtual_theta * expansion;
    if (select(saturated, was_saturated, CAPE_IS_AFWA)) {
      moist = moist_adiabat(parcel.log_theta_e, p, lift, moist);
      own = moist.temperature;
      lifted = virtual_temperature(moist.temperature, moist.mixing_ratio);
      if (CAPE_IS_AFWA) {
        let condensed = origin.mixing_ratio - moist.mixing_ratio;
        lifted += condensed * (saturate(0.033 * (263.15 - lifted)) * 333700 / 1005.7 - lifted);
      }
    }
    let surrounding = virtual_temperature(air.temperature, air.mixing_ratio);
    let upper = Node(p, lift, select(lifted - surrounding, 0, first & !PARCEL_IS_MIXED_LAYER), surrounding, own - air.temperature);

    if (!first && lower.pressure >= INDEX_PRESSURE && p < INDEX_PRESSURE) {
      let share = (lower.pressure - INDEX_PRESSURE) / (lower.pressure - p);
      index = -vec2f(lerp(lower.warmer, upper.warmer, share), lerp(lower.excess, upper.excess, share));
      has_index = true;
    }
    if (CAPE_IS_AFWA) {
      if (saturated) {
        add_afwa(&tally, lower, upper, k);
      }
    } else if (!first) {
      if (saturated && !was_saturated) {
        // The parcel's path bends at the condensation level, so that is a node too.
        let at_base = max(condensation_lift, lower.lift);
        let around = lerp(lower.ambient, surrounding, (at_base - lower.lift) / (lift - lower.lift));
        let base = Node(0, at_base, virtual_temperature(parcel.condensation, origin.mixing_ratio) - around, around, 0);
        add_ams(&tally, lower, base, false, k);
        lower = base;
      }
      add_ams(&tally, lower, upper, saturated, k);
    }
    lower = upper;
    was_saturated = saturated;
    if (saturated & (p <= LOWEST_TOP) & (upper.excess < -SPENT_DEFICIT)) {
      break;
    }
  }
  return Ascent(parcel, tally, lower, index, has_index);
}

fn lift_chosen() -> Ascent {
  var chosen = ascend(choose_parcel());
  if (COMPARES_ASCENTS && chosen.parcel.level > 0) {
    let lowest = ascend(parcel_of(0, level_air(0)));
    if (lowest.tally.cape > chosen.tally.cape) {
      chosen = lowest;
    }
  }
  return chosen;
}

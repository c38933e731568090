// The state at one pressure.
//#include levels/locate
//#include levels/moist-air
//#include column/underground

fn compute() {
  let goal = given(GIVEN_pressure);
  let place = place_of_pressure(goal, EXTRAPOLATE);
  let b = place.b;
  let weight = place.weight;
  let defined = place.defined;
  separate();

  if (wants(OUT_ta)) {
    if (EXTRAPOLATE && place.extrapolated) {
      put(OUT_ta, temperature_underground(goal, place.bottom, interface_height(0)));
    } else {
      var base: f32;
      if (b.anchored) {
        base = surface(F_T2);
      } else {
        base = theta(b.lower) * exner(place.bottom);
      }
      put_if(OUT_ta, lerp(base, theta(b.upper) * exner(place.top), weight), defined);
    }
  }
  if (wants(OUT_zg)) {
    if (EXTRAPOLATE && place.extrapolated) {
      put(OUT_zg, altitude_underground(goal, place.bottom, interface_height(0)));
    } else {
      let z = ends_between(b, vec3f(interface_height(b.lower), interface_height(b.upper), interface_height(b.upper + 1)));
      let share = log1p((place.bottom - goal) / goal) / max(log1p((place.bottom - place.top) / place.top), 1e-12);
      put_if(OUT_zg, lerp(z.x, z.y, share), defined);
    }
  }
  if (wants_wind()) {
    let base = lower_wind(b);
    put_wind(base + (grid_wind(b.upper) - base) * weight, defined);
  }
  put_humidity(b, weight, defined);
  put_moist_air(b, weight, defined);
  put_omega(b, weight, defined);
  put_linear(b, weight, defined);
}

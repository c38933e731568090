// One water species on pressure layers, with the column's mass conserved.
//#include column/species

fn compute() {
  let count = i32(COUNT);
  let mu = column_mass(0, 0);
  let ground = interface_pressure(0);
  separate();
  var top = ground;
  var first = 0;
  for (var n = 0; n < count; n++) {
    let bottom = top;
    let above_ground = LEVELS[n] <= ground;
    if (above_ground) {
      top = select((LEVELS[n] + LEVELS[min(n + 1, count - 1)]) / 2, 0, n == count - 1);
    }
    var mass = 0.0;
    var water = 0.0;
    for (var k = first; above_ground && k < dispatch.levels; k++) {
      let lower = interface_pressure(k);
      let upper = interface_pressure(k + 1);
      let part = layer_mass(mu, k) * max(min(lower, bottom) - max(upper, top), 0) / (lower - upper);
      mass += part;
      if (wants(OUT_ratio)) {
        water += part * species(i32(KIND), k);
      }
      first = k;
      if (upper <= top) {
        break;
      }
    }
    let usable = (mass > 0) & !tainted;
    put_plane(OUT_mass, n, mass, usable);
    put_plane(OUT_ratio, n, water / max(mass, 1e-20), usable);
  }
}

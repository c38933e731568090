// Column totals of water, and the transport of vapour.
//#include column/species

// A layer's part of a total, and whether its input was missing (1) or not (0), so that one walk serves all the totals.
fn part(kind: i32, wanted: bool, k: i32, mass: f32) -> vec2f {
  var result = vec2f();
  if (wanted) {
    let before = tainted;
    result = vec2f(species(kind, k) * mass, f32(tainted));
    tainted = before;
  }
  return result;
}

// Each total is held to zero before they are added, so that no part exceeds its whole.
fn held(total: vec2f) -> vec2f {
  return max(total, vec2f());
}

fn put_path(output: i32, total: vec2f) {
  put_if(output, total.x, total.y == 0);
}

fn compute() {
  let mu = column_mass(0, 0);
  let any_ice = wants(OUT_clwvi) | wants(OUT_clivi);
  let all_frozen = wants(OUT_clivi) & CLIVI_IS_ALL_FROZEN;
  let any_transport = wants(OUT_iut) | wants(OUT_ivt);
  var gas = vec2f();
  var liquid = vec2f();
  var ice = vec2f();
  var graupel = vec2f();
  var hail = vec2f();
  // Along the grid in xy, and missing in z.
  var transport = vec3f();
  for (var k = 0; k < dispatch.levels; k++) {
    let mass = layer_mass(mu, k);
    let layer = part(KIND_VAPOUR, wants(OUT_prw) | any_transport, k, mass);
    gas += layer;
    liquid += part(KIND_CLOUD, wants(OUT_clwvi), k, mass) + part(KIND_RAIN, wants(OUT_clwvi), k, mass);
    ice += part(KIND_ICE, any_ice, k, mass) + part(KIND_SNOW, any_ice, k, mass);
    graupel += part(KIND_GRAUPEL, all_frozen | wants(OUT_clgvi), k, mass);
    hail += part(KIND_HAIL, all_frozen | wants(OUT_clhvi), k, mass);
    if (any_transport) {
      let before = tainted;
      transport += vec3f(grid_wind(k) * layer.x, layer.y + f32(tainted));
      tainted = before;
    }
  }
  separate();
  put_path(OUT_prw, held(gas));
  put_path(OUT_clwvi, held(liquid) + held(ice));
  put_path(OUT_clivi, held(ice) + f32(all_frozen) * (held(graupel) + held(hail)));
  put_path(OUT_clgvi, held(graupel));
  put_path(OUT_clhvi, held(hail));
  if (any_transport) {
    let earth = to_earth(transport.xy);
    let usable = !tainted & (transport.z == 0);
    put_if(OUT_iut, earth.x, usable);
    put_if(OUT_ivt, earth.y, usable);
  }
}

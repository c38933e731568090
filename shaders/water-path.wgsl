// Column totals of water, and the transport of vapour.
//#include lib/atmosphere

// The total, and whether an input was missing (1) or not (0), so that totals can be summed before they are written.
fn path(field: i32, wanted: bool, mu: f32) -> vec2f {
  var total = 0.0;
  if (wanted & (field != ABSENT)) {
    for (var k = 0; k < job.levels; k++) {
      total += at(field, k) * layer_mass(mu, k);
    }
  }
  let result = vec2f(total, f32(tainted));
  tainted &= common_taint;
  return result;
}

fn put_path(output: i32, total: vec2f) {
  put_if(output, max(total.x, 0), total.y == 0);
}

fn compute() {
  let mu = column_mass(0, 0);
  separate();
  put_path(OUT_prw, path(F_QVAPOR, wants(OUT_prw), mu));
  let liquid = path(F_QCLOUD, wants(OUT_clwvi), mu) + path(F_QRAIN, wants(OUT_clwvi), mu);
  let either = wants(OUT_clwvi) | wants(OUT_clivi);
  let ice = path(F_QICE, either, mu) + path(F_QSNOW, either, mu);
  let graupel = path(F_QGRAUP, wants(OUT_clivi) | wants(OUT_clgvi), mu);
  let hail = path(F_QHAIL, wants(OUT_clivi) | wants(OUT_clhvi), mu);
  put_path(OUT_clwvi, liquid + ice);
  put_path(OUT_clivi, ice + graupel + hail);
  put_path(OUT_clgvi, graupel);
  put_path(OUT_clhvi, hail);

  if (wants(OUT_iut) | wants(OUT_ivt)) {
    var transport = vec2f();
    for (var k = 0; k < job.levels; k++) {
      transport += grid_wind(k) * at(F_QVAPOR, k) * layer_mass(mu, k);
    }
    transport = to_earth(transport);
    let usable = !tainted;
    put_if(OUT_iut, transport.x, usable);
    put_if(OUT_ivt, transport.y, usable);
  }
}

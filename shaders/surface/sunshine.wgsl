// Whether the sun shines. See src/diagnostics/surface/sunshine.ts.

fn compute() {
  var limit = THRESHOLD;
  var risen = true;
  if (!FLUX_IS_FACING) {
    let cosine = at(select(F_BEAM_COSINE, F_COSZEN, has(F_COSZEN)), 0);
    risen = cosine >= LOWEST_SUN;
    limit = select(OVERHEAD * pow(max(cosine, LOWEST_SUN), POWER), THRESHOLD * cosine, FLUX_IS_LEVEL);
  }
  put(OUT_shines, f32(risen & (surface(F_X) >= limit)));
}

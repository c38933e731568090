// Visibility in km, and fog.
//#include column/species

fn compute() {
  var visibility: f32;
  var defined = true;
  if (VISIBILITY_IS_KUNKEL) {
    let water = 1000 * species(KIND_CLOUD, 0);
    let ice = 1000 * species(KIND_ICE, 0);
    let extinction = max(pow(max(water, 1e-30), 0.88) / 0.027, ice / 0.024);
    visibility = 1 / extinction;
    defined = extinction > 1e-3;
  } else {
    var percent: f32;
    if (FOG_HUMIDITY_IS_LEVEL) {
      percent = min(humidity(0), 100);
    } else {
      percent = humidity_2m();
    }
    if (VISIBILITY_IS_RUC) {
      visibility = 60 * exp(-2.5 * (percent - 15) / 80);
    } else {
      // The power is taken of a fraction, where it is most accurate near saturation.
      visibility = max(FIT[0] - FIT[1] * pow(100.0, FIT[2]) * pow(max(percent / 100, 1e-4), FIT[2]), 0);
    }
  }
  let foggy = visibility <= 1;
  put_if(OUT_visibility, visibility, defined);
  put_if(OUT_in_fog, visibility, foggy);
  put(OUT_fog, f32(foggy));
}

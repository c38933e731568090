/** The options of convection, reflectivity, shear and lightning. */
import { choice, optional, real } from './option-kinds.js';

export const STORM_OPTIONS = {
  cape: choice(['ams', 'afwa'], 'cape, cin, li and the level of free convection'),
  parcel: choice(['surface', 'most-unstable', 'mixed-layer'], 'The lifted parcel'),
  li: choice(
    ['temperature', 'virtual'],
    "The lifted index: a difference of temperature, or CDXWRF's of virtual temperature",
  ),
  reflectivity: optional(
    ['stoelinga', 'variable', 'microphysics', 'wrf'],
    "refl and refc: by constant or variable intercepts, by those of the run's microphysics, or WRF's REFL_10CM. Default: stoelinga, or wrf where the microphysics has one frozen species",
  ),
  bright_band: choice(['off', 'on'], 'Whether frozen particles above 0 C reflect as water does'),
  storm_motion: choice(['bunkers', 'maddox'], "srh, ustorm and vstorm. maddox follows NCL's helicity"),
  srh_depth: real(3000, [100, 6000], 'The depth of srh, m'),
  shear_depth: real(6000, [100, 12_000], 'The depth of shear, ushear and vshear, m'),
  uh: choice(['kain', 'ncl'], "Updraft helicity: as defined, or with NCL's heights and map factors"),
  uh_bottom: real(2000, [0, 12_000], 'Where uh starts, m above the ground'),
  uh_top: real(5000, [100, 15_000], 'Where uh ends, m above the ground'),
  vorticity: choice(['model-levels', 'isobaric'], 'The surfaces along which avo is differenced'),
  ctt_clear: choice(['missing', 'lowest-level'], 'ctt under a clear sky'),
  lightning: optional(
    ['wrf', 'price-rind', 'mccaul'],
    "Flashes. By default WRF's own counts if it has them, else mccaul where convection is resolved, else price-rind",
  ),
  flashrate_factor: real(1, [1e-6, 1e6], "Multiplies the flashes of price-rind and mccaul, but not WRF's own"),
  cldtop_adjustment: real(0, [-5, 5], "Added to the parcel's equilibrium level under price-rind, km"),
};

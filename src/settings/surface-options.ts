/** The options of the surface layer and of heat stress. */
import { choice, optional, real, whole } from './option-kinds.js';

export const LMDZ = ['louis82', 'louis79', 'li', 'king', 'monin-obukhov', 'atke'] as const;

export const SURFACE_OPTIONS = {
  exchange: choice([...LMDZ, 'arpege', 'arpege-ls', 'surfex'], 'Exchange coefficients'),
  exchange_stable: optional(LMDZ, "Stable function, within LMDZ's family. Default: as exchange"),
  exchange_unstable: optional(
    ['louis82', 'louis79', 'li', 'atke'],
    "Unstable function, within LMDZ's family. Default: as exchange",
  ),
  sea_exchange: choice(['same', 'large-yeager', 'smith', 'coare', 'ecume'], 'Exchange coefficients over water'),
  sea_contrast: choice(
    ['potential', 'actual'],
    "The air's temperature in large-yeager and smith: brought down to the sea, or as it is, which LMDZ takes",
  ),
  sea_convection: choice(['same', 'miller'], "Heat exchange in unstable air over water, within LMDZ's family"),
  sea_roughness: choice(['given', 'iterate'], "Roughness of water: the input's, or Charnock's by iteration"),
  heat_roughness: real(0.1, [0.0025, 1], 'Roughness length for heat, as a fraction of that for momentum'),
  orographic_roughness: real(0, [0, 100], 'Added to the roughness of land by arpege, arpege-ls and surfex, m'),
  inverse_critical_ri: real(0, [0, 100], "One over ARPEGE's critical Richardson number for heat. 0 is none"),
  critical_ri_exponent: real(1, [1, 3], "The exponent of ARPEGE's limit on the Richardson number"),
  heat_factor: real(0.8, [0.1, 2], "LMDZ's factor on the heat coefficient"),
  stability_floor: real(0.1, [1e-7, 1], "LMDZ's least value of a stability function"),
  sea_limit: real(1.3e-3, [1e-4, 1], "LMDZ's largest coefficient over water"),
  iterations: whole(2, [0, 20], 'Corrector passes of Hess et al. (1995)'),
  screen: choice(['dian', 'geleyn', 'kullmann', 'mixed'], 'Screen-level interpolation in stable air'),
  screen_a: real(1, [0, 1e6], "Dian's a"),
  screen_ak: real(35, [0.01, 1e9], "Kullmann's a_K"),
  screen_height: real(2, [0, 1000], 'Height of the _sl and _hm temperature and humidity, m'),
  wind_height: real(10, [0, 1000], 'Height of the _sl and _hm wind, m'),
  radiant_fluxes: optional(
    ['instant', 'interval'],
    "Radiation for heat stress. Default: the frame's own, or else the means since the frame before",
  ),
  utci_wind: choice(['missing', 'clamp'], 'UTCI where the wind is outside 0.5 to 17 m/s'),
};

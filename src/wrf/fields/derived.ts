/** How a field that the input lacks follows from others. The first derivation whose needs are met is used. */
import { numberAttribute } from '../../netcdf/dataset.js';
import {
  CP_DRY,
  CP_VAPOUR,
  GRAVITY,
  KARMAN,
  LATENT_HEAT,
  REFERENCE_PRESSURE,
  SCREEN_HEIGHT,
  VIRTUAL,
} from '../../physics/constants.js';
import { dyerHeat } from '../../physics/similarity.js';
import { airDensity, exner, mix, saturationMixingRatio, specificHumidity } from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import { MAP_DERIVATIONS } from './derived-map.js';
import { LEAST_FRICTION, SURFACE_DERIVATIONS } from './derived-surface.js';
import type { FieldName } from './fields.js';
import { type Setting, type Derivation, same } from './derivation.js';

/** Radians a second, as in WRF. */
const EARTH_ROTATION = 7.2921e-5;

const isHybrid = ({ attributes }: Setting): boolean => (numberAttribute(attributes, 'HYBRID_OPT') ?? 0) > 0;
const constant = (value: number): Derivation => ({
  needs: [],
  applies: (setting) => !isHybrid(setting),
  compute: (_, { levels }) => new Float64Array(levels).fill(value),
});

/** dB/deta of WRF's hybrid coordinate, whose B is a cubic in eta above `ETAC` (Park et al. 2013). */
function hybridSlope([interfaces]: readonly Float64Array[], { attributes }: Setting): Float64Array {
  const c = numberAttribute(attributes, 'ETAC')!;
  const b = (eta: number): number => (eta < c ? 0 : ((eta - c) ** 2 * (2 - (1 + c) * eta)) / (1 - c) ** 3);
  return interfaces.slice(1).map((eta, k) => (b(eta) - b(interfaces[k])) / (eta - interfaces[k]));
}

/** The geopotential's perturbation is zero at the ground. More than this, in m2 s-2, shows that the lowest levels were cut off. */
const ABOVE_GROUND = 1;

function groundHeight([perturbation, base]: readonly Float64Array[], { grid }: Setting): Float64Array {
  return base
    .slice(0, grid.columns * grid.rows)
    .map((geopotential, n) => (Math.abs(perturbation[n]) < ABOVE_GROUND ? geopotential / GRAVITY : NaN));
}

/** The logarithm of pressure goes on linearly in height, from the two lowest levels to the ground. */
function groundPressure([p, pb, ph, phb]: readonly Float64Array[], { grid }: Setting): Float64Array {
  const cells = grid.columns * grid.rows;
  return new Float64Array(cells).map((_, n) => {
    const pressure = (k: number): number => p[k * cells + n] + pb[k * cells + n];
    const geopotential = (k: number): number => ph[k * cells + n] + phb[k * cells + n];
    const reach = (geopotential(1) - geopotential(0)) / (geopotential(2) - geopotential(0));
    return Math.abs(ph[n]) < ABOVE_GROUND ? pressure(0) * (pressure(0) / pressure(1)) ** reach : NaN;
  });
}

export const DERIVATIONS: Partial<Record<FieldName, readonly Derivation[]>> = {
  ...SURFACE_DERIVATIONS,
  ...MAP_DERIVATIONS,
  HGT: [
    {
      needs: ['PH', 'PHB'],
      planes: 1,
      note: 'HGT is derived from the geopotential at the ground',
      compute: groundHeight,
    },
  ],
  PSFC: [
    {
      needs: ['P', 'PB', 'PH', 'PHB'],
      applies: ({ levels }) => levels >= 2,
      planes: 3,
      note: 'PSFC is extrapolated from the pressure of the two lowest levels',
      compute: groundPressure,
    },
  ],
  T: [
    { needs: ['THM'], applies: ({ attributes }) => numberAttribute(attributes, 'USE_THETA_M') === 0, note: 'T is THM' },
    {
      needs: ['THM', 'QVAPOR'],
      applies: ({ attributes }) => numberAttribute(attributes, 'USE_THETA_M') === 1,
      note: 'T is derived from THM',
    },
  ],
  DNW: [{ needs: ['ZNW'], compute: ([eta]) => eta.slice(1).map((upper, k) => upper - eta[k]) }],
  C1H: [
    constant(1),
    {
      needs: ['ZNW'],
      applies: ({ attributes }) => numberAttribute(attributes, 'HYBRID_OPT') === 2 && attributes.ETAC !== undefined,
      note: 'C1H is derived from ZNW and ETAC',
      compute: hybridSlope,
    },
  ],
  C2H: [
    constant(0),
    { needs: ['C1H', 'P_TOP'], compute: ([c1, [top]]) => c1.map((c) => (1 - c) * (REFERENCE_PRESSURE - top)) },
  ],
  F: [
    {
      needs: ['XLAT'],
      // An idealised run sets its own rotation.
      applies: ({ attributes }) => numberAttribute(attributes, 'MAP_PROJ') !== 0,
      compute: ([latitude]) => latitude.map((degrees) => 2 * EARTH_ROTATION * Math.sin((degrees * Math.PI) / 180)),
    },
  ],
  LU_INDEX: [same('IVGTYP')],
  LANDMASK: [{ needs: ['XLAND'], compute: ([code]) => code.map((value) => 2 - value) }],
  QFX: [
    {
      needs: ['LH'],
      note: 'QFX is LH over the latent heat of vaporisation',
      compute: ([flux]) => flux.map((value) => value / LATENT_HEAT),
    },
  ],
  RMOL: [
    {
      needs: ['UST', 'HFX', 'QFX', 'T2', 'Q2', 'PSFC'],
      note: 'the Obukhov length is derived from UST, HFX and QFX',
      compute: ([friction, heat, moisture, temperature, vapour, pressure]) =>
        friction.map((u, n) => {
          const density = airDensity(pressure[n], temperature[n], vapour[n]);
          // WRF's HFX is a flux of potential temperature, times the heat capacity of moist air.
          const [capacity, theta] = [mix(CP_DRY, CP_VAPOUR, vapour[n]), temperature[n] / exner(pressure[n])];
          const buoyancyFlux = (heat[n] / (capacity * theta) + VIRTUAL * moisture[n]) / density;
          return (-KARMAN * GRAVITY * buoyancyFlux) / Math.max(u, LEAST_FRICTION) ** 3;
        }),
    },
  ],
  QSFC: [
    {
      needs: ['Q2', 'QFX', 'UST', 'ZNT', 'RMOL', 'T2', 'TSK', 'PSFC', 'OPEN_WATER'],
      note: 'surface humidity is saturation over water, and derived from Q2 and QFX by similarity over land',
      compute: ([vapour, flux, friction, z0, inverseLength, temperature, skin, pressure, water]) =>
        vapour.map((q, n) => {
          const saturated = specificHumidity(saturationMixingRatio(skin[n], pressure[n]));
          if (Number.isNaN(water[n])) return NaN;
          if (water[n] > 0.5) return saturated;
          const scale = flux[n] / (airDensity(pressure[n], temperature[n], q) * Math.max(friction[n], LEAST_FRICTION));
          const psi = dyerHeat(clamp(SCREEN_HEIGHT * inverseLength[n], -2, 1));
          const resistance = Math.max(Math.log1p(SCREEN_HEIGHT / (0.1 * z0[n])) - psi, 0) / KARMAN;
          return clamp(specificHumidity(q) + scale * resistance, 0, saturated);
        }),
    },
  ],
};

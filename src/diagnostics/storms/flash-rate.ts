/** Flashes a second in one cell, from its own column alone, so that they cannot depend on how the grid is cut. */
import { FREEZING } from '../../physics/constants.js';
import { airDensity, mix } from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import * as air from '../column/atmosphere.js';
import type { WrfColumn, WrfKernel } from '../framework/reads.js';
import { airAt, saturatedThetaE, thetaE } from '../levels/moist-air.js';
import type { Echo } from './echo.js';

/** A storm's top is that of its 20 dBZ echo, as in WRF. */
const STORM_ECHO = 100;
/** The parcel is the one of highest equivalent potential temperature below this pressure. */
const PARCEL_TOP = 50_000;
/** Graupel that rises through this temperature charges the cloud. */
const CHARGING = FREEZING - 15;

/** In km2: the cell of 36 km in which Price and Rind's rate holds (Wong et al. 2013), and McCaul et al.'s cell of 2 km. */
const BASE_AREA = { 'price-rind': 1296, mccaul: 4 } as const;

/** Heights are above the ground, in m. `level` is the highest one in the cloud. */
interface CloudTop {
  readonly level: number;
  readonly height: number;
}

function echoTop(c: WrfColumn, echo: Echo): CloudTop | undefined {
  for (let k = c.levels - 1; k >= 0; k--) {
    const factor = echo.at(c, k);
    if (Number.isNaN(factor)) return { level: k, height: NaN };
    c.tie(factor / STORM_ECHO - 1, 1e-4);
    if (factor >= STORM_ECHO) return { level: k, height: air.height(c, k) };
  }
  return undefined;
}

/** The highest place where the most unstable parcel, saturated, is as warm as the air around it. */
function equilibriumLevel(c: WrfColumn): CloudTop | undefined {
  let parcel = -Infinity;
  let excess = NaN;
  let level = -1;
  let share = 0;
  for (let k = 0; k < c.levels; k++) {
    const around = airAt(c, k);
    const below = excess;
    // A parcel is not buoyant where it starts, so it is taken up only after this level's excess.
    excess = parcel - Math.log(saturatedThetaE(around.temperature, around.pressure));
    c.tie(excess, 1e-5);
    c.tie(around.pressure - PARCEL_TOP, air.NOISE.pressure);
    if (below > 0 && excess <= 0) {
      c.tie(below - excess, 1e-3);
      level = k - 1;
      share = below / (below - excess);
    }
    if (k === 0 || around.pressure >= PARCEL_TOP) parcel = Math.max(parcel, Math.log(thetaE(around)));
  }
  if (excess > 0) return { level: c.levels - 1, height: NaN };
  return level < 0 ? undefined : { level, height: mix(air.height(c, level), air.height(c, level + 1), share) };
}

/** Price and Rind (1992), a minute. Over water WRF takes the factor of Michalon et al. (1999). */
function priceRind(c: WrfColumn, top: CloudTop | undefined): number {
  const factor = air.isLand(c) ? 3.44e-5 : 6.57e-6;
  if (!top) return 0;
  if (Number.isNaN(top.height)) return NaN;
  const temperature = air.temperature(c, top.level);
  c.tie(temperature - FREEZING, air.NOISE.temperature);
  return temperature < FREEZING ? factor * (Math.max(top.height, 0) / 1000) ** 4.9 : 0;
}

/** McCaul et al. (2009), a minute: a blend of the graupel flux at -15 C and the column's ice, with their thresholds. */
function mcCaul(c: WrfColumn): number {
  const amount = (field: 'QICE' | 'QSNOW' | 'QGRAUP', k: number): number => Math.max(c.at(field, k), 0);
  let ice = 0;
  let flux: number | undefined;
  for (let k = 0; k < c.levels; k++) {
    const { pressure, temperature, mixingRatio } = airAt(c, k);
    const dryDensity = airDensity(pressure, temperature, mixingRatio) / (1 + mixingRatio);
    const thickness = air.interfaceHeight(c, k + 1) - air.interfaceHeight(c, k);
    ice += dryDensity * thickness * (amount('QICE', k) + amount('QSNOW', k) + amount('QGRAUP', k));
    c.tie(temperature - CHARGING, air.NOISE.temperature);
    if (flux === undefined && k > 0 && temperature < CHARGING && air.temperature(c, k - 1) >= CHARGING) {
      const cooling = air.temperature(c, k - 1) - temperature;
      const share = 1 - (CHARGING - temperature) / cooling;
      c.tie(cooling, 0.3);
      const upward = mix(air.verticalWind(c, k - 1), air.verticalWind(c, k), share);
      flux = Math.max(upward, 0) * 1000 * mix(amount('QGRAUP', k - 1), amount('QGRAUP', k), share);
    }
  }
  const from = (threshold: number, threat: number): number => {
    c.tie(threat / threshold - 1, 1e-3);
    return threat >= threshold ? threat : 0;
  };
  return from(0.02, 0.95 * 0.042 * (flux ?? 0) + 0.05 * from(0.4, 0.2 * ice)) / 5;
}

/** Price and Rind (1993), from the cloud's depth above its highest level that is not freezing, held to 5.5 to 14 km. */
function groundShare(c: WrfColumn, top: CloudTop | undefined): number {
  let k = top?.level ?? 0;
  for (; k > 0; k--) {
    c.tie(air.temperature(c, k) - FREEZING, air.NOISE.temperature);
    if (air.temperature(c, k) >= FREEZING) break;
  }
  const depth = clamp(((top?.height ?? 0) - air.height(c, k)) / 1000, 5.5, 14);
  return 1 / (1 + 0.021 * depth ** 4 - 0.648 * depth ** 3 + 7.493 * depth ** 2 - 36.54 * depth + 63.09);
}

export interface Flashing {
  readonly lightning: keyof typeof BASE_AREA;
  /** Where the cloud's top comes from. */
  readonly top: 'echo' | 'parcel';
  readonly echo: Echo;
  /** Added to a parcel's top, m. */
  readonly adjustment: number;
  /** A cell's area on the map, km2. */
  readonly area: number;
}

export function flashKernel({ lightning, top: source, echo, adjustment, area }: Flashing): WrfKernel {
  const scale = area / BASE_AREA[lightning] / 60;
  return {
    shader: 'storms/flash-rate',
    constants: { ...echo.constants, lightning, cloudTop: source },
    parameters: { scale, adjustment },
    reference(c) {
      const found = source === 'echo' ? echoTop(c, echo) : equilibriumLevel(c);
      const top = found && { level: found.level, height: found.height + adjustment };
      const perMinute = lightning === 'mccaul' ? mcCaul(c) : priceRind(c, top);
      const share = groundShare(c, top);
      const total = Number.isNaN(share) ? NaN : (scale * perMinute) / (c.at('MAPFAC_MX') * c.at('MAPFAC_MY'));
      c.put('ic', total * (1 - share));
      c.put('cg', total * share);
    },
  };
}

/** Physical constants in SI units, with WRF's values. The kernels get them under the same names. */
export const GRAVITY = 9.81;
export const R_DRY = 287;
export const R_VAPOUR = 461.6;
export const CP_DRY = 1004.5;
export const CP_VAPOUR = 1846.4;
export const LATENT_HEAT = 2.5e6;
export const STEFAN_BOLTZMANN = 5.67051e-8;
export const EARTH_RADIUS = 6_370_000;
export const KARMAN = 0.4;
export const FREEZING = 273.15;
export const WATER_DENSITY = 1000;
export const PI: number = Math.PI;

/** The pressure that potential temperature refers to. */
export const REFERENCE_PRESSURE = 100_000;
/** What WRF subtracts from potential temperature before it writes `T`. */
export const THETA_OFFSET = 300;
export const POISSON: number = R_DRY / CP_DRY;
/** Molar mass of water over that of dry air, as the papers round it. */
export const EPSILON = 0.622;
/** Virtual temperature is T (1 + VIRTUAL q). */
export const VIRTUAL = 0.608;
/** Of the standard atmosphere, K/m. */
export const LAPSE_RATE = 0.0065;
/** Kinematic viscosity of air, m2/s. */
export const VISCOSITY = 14e-6;

/** The August-Roche-Magnus fit of saturation over water, in Pa and Celsius (Fita et al. 2019, eq. 3). */
export const MAGNUS_A = 610.94;
export const MAGNUS_B = 17.625;
export const MAGNUS_C = 243.04;

/** Air with no more vapour than this, in Pa, has no dew point. Some devices take the tiniest numbers for zero. */
export const LEAST_VAPOUR = 1e-18;

/** A parcel with this relative humidity is saturated. Clouds sit at 1 itself, where round-off would decide. */
export const NEARLY_SATURATED = 0.9999;

/** Low cloud lies at or below the first of these pressures, and high cloud above the second. */
export const LOW_LAYER_TOP = 68_000;
export const MIDDLE_LAYER_TOP = 44_000;

/** The heights of WRF's `T2` and `Q2`, and of `U10` and `V10`. */
export const SCREEN_HEIGHT = 2;
export const ANEMOMETER_HEIGHT = 10;
/** In radians. */
export const DEGREE: number = Math.PI / 180;

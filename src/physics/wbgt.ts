/**
 * The wet-bulb globe temperature outdoors, from the heat balances of a black globe and a wet wick: Liljegren et al.
 * (2008). The properties of air are theirs. Their estimates of longwave and reflected radiation give way to the model's.
 */
import { FREEZING, R_DRY, STEFAN_BOLTZMANN } from './constants.js';
import type { Radiation } from './radiant.js';

/** At 2 m, in K, Pa and m/s. */
export interface ScreenAir {
  readonly temperature: number;
  readonly pressure: number;
  readonly vapourPressure: number;
  readonly windSpeed: number;
}

const GLOBE = { diameter: 0.0508, emissivity: 0.95, albedo: 0.05 };
const WICK = { diameter: 0.007, length: 0.0254, emissivity: 0.95, albedo: 0.4 };

const HEAT_CAPACITY = 1003.5;
const PRANDTL = HEAT_CAPACITY / (HEAT_CAPACITY + 1.25 * R_DRY);
const WATER_OVER_AIR = 18.015 / 28.97;

/** Buck (1981), with 0.4 % more for moist air. */
const saturation = (t: number): number => 1.004 * 611.21 * Math.exp((17.502 * (t - FREEZING)) / (t - 32.18));

/** Dynamic, by the kinetic theory of gases. */
function viscosity(t: number): number {
  const collisions = 1.048 - 0.085 * (t / 97 - 2.9);
  return (2.6693e-6 * Math.sqrt(28.97 * t)) / (3.617 ** 2 * collisions);
}

const conductivity = (t: number): number => (HEAT_CAPACITY * viscosity(t)) / PRANDTL;

/** Of vapour in air, from the critical points and molar masses of the two. */
function diffusivity(t: number, pressure: number): number {
  const critical = 132 * 647.3;
  const ofTheGases = (36.4 * 218) ** (1 / 3) * critical ** (5 / 12) * Math.sqrt(1 / 28.97 + 1 / 18.015);
  return 3.64e-8 * ofTheGases * (t / Math.sqrt(critical)) ** 2.334 * (101_325 / pressure);
}

/** As in Liljegren's program, where it rises with temperature although the true one falls. */
const latentHeat = (t: number): number => 2.4073e6 + 2370 * (t - 313.15);

const density = (air: ScreenAir, t: number): number => air.pressure / (R_DRY * t);
const reynolds = (air: ScreenAir, t: number, diameter: number): number =>
  (air.windSpeed * density(air, t) * diameter) / viscosity(t);

/** The temperature at which a body's net `gain` of heat is zero, by bisection. */
function balance(gain: (temperature: number) => number, low: number, high: number): number {
  while (high - low > 1e-6) {
    const middle = (low + high) / 2;
    if (gain(middle) > 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

function globeTemperature(air: ScreenAir, { beam, diffuse, reflected, longwave }: Radiation): number {
  const absorbed = GLOBE.emissivity * longwave + (1 - GLOBE.albedo) * (beam / 4 + (diffuse + reflected) / 2);
  const gain = (globe: number): number => {
    const film = (globe + air.temperature) / 2;
    const nusselt = 2 + 0.6 * Math.sqrt(reynolds(air, film, GLOBE.diameter)) * Math.cbrt(PRANDTL);
    const convected = ((nusselt * conductivity(film)) / GLOBE.diameter) * (globe - air.temperature);
    return absorbed - GLOBE.emissivity * STEFAN_BOLTZMANN * globe ** 4 - convected;
  };
  return balance(gain, air.temperature - 100, air.temperature + 200);
}

function naturalWetBulb(air: ScreenAir, { cosine, beam, diffuse, reflected, longwave }: Radiation): number {
  const topOverSide = WICK.diameter / (4 * WICK.length);
  const facingSun = Math.sqrt(1 - cosine ** 2) / Math.PI + topOverSide * cosine;
  const sunlight = diffuse * (1 + topOverSide) + beam * facingSun + reflected;
  const absorbed = WICK.emissivity * longwave + (1 - WICK.albedo) * sunlight;
  const gain = (wick: number): number => {
    const vapour = saturation(wick);
    if (vapour >= air.pressure) return -Infinity;
    const film = (wick + air.temperature) / 2;
    const nusselt = 0.281 * reynolds(air, film, WICK.diameter) ** 0.6 * PRANDTL ** 0.44;
    const transfer = (nusselt * conductivity(film)) / WICK.diameter;
    const schmidt = viscosity(film) / (density(air, film) * diffusivity(film, air.pressure));
    const moister = (WATER_OVER_AIR * (vapour - air.vapourPressure)) / (air.pressure - vapour);
    const cooling = (latentHeat(film) / HEAT_CAPACITY) * moister * (PRANDTL / schmidt) ** 0.56;
    return absorbed - WICK.emissivity * STEFAN_BOLTZMANN * wick ** 4 - transfer * (wick - air.temperature + cooling);
  };
  return balance(gain, air.temperature - 100, air.temperature + 100);
}

/** The 10 m winds, in m/s, and the sunshine, in W m-2, at which the class of stability changes. */
export const WIND_CLASSES = { day: [2, 5, 6], night: [2.5] } as const;
const SUNSHINE_CLASSES = [175, 675, 925];

/** Liljegren's urban exponents of the wind profile. By day, a row is a class of wind and a column one of sunshine. */
const EXPONENTS = {
  day: [
    [0.25, 0.15, 0.15, 0.15],
    [0.25, 0.2, 0.15, 0.15],
    [0.25, 0.25, 0.2, 0.2],
    [0.25, 0.25, 0.25, 0.2],
  ],
  night: [0.3, 0.25],
};

const classOf = (value: number, limits: readonly number[]): number => limits.filter((limit) => value >= limit).length;

/** From the wind at 10 m and the downward sunlight. It is at least 0.13 m/s, which stands for free convection. */
export function windAt2m(wind10m: number, sunshine: number, isDay: boolean): number {
  const exponent = isDay
    ? EXPONENTS.day[classOf(wind10m, WIND_CLASSES.day)][classOf(sunshine, SUNSHINE_CLASSES)]
    : EXPONENTS.night[classOf(wind10m, WIND_CLASSES.night)];
  return Math.max(wind10m * 0.2 ** exponent, 0.13);
}

export function wetBulbGlobeTemperature(air: ScreenAir, radiation: Radiation): number {
  return 0.7 * naturalWetBulb(air, radiation) + 0.2 * globeTemperature(air, radiation) + 0.1 * air.temperature;
}

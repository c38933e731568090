/**
 * The sun's position, by the formulas of WRF's radiation driver. They are up to a degree from the almanac's, but they are
 * the sun that WRF's fluxes were computed for.
 */
import { DAY } from '../time/calendar.js';
import { clamp } from './clamp.js';
import { DEGREE } from './constants.js';

const TURN = 2 * Math.PI;

/** In W m-2. It is the one that Liljegren's direct fraction was fitted with. */
const SOLAR_CONSTANT = 1367;

export interface Sun {
  readonly declination: number;
  /** At Greenwich. */
  readonly hourAngle: number;
  /** Above the atmosphere, on a surface that faces the sun, in W m-2. */
  readonly irradiance: number;
}

/** `day` counts from 0 at the start of a year of 365 days, and `seconds` from midnight UTC. */
export function sunAt(day: number, seconds: number): Sun {
  const sinceEquinox = (TURN * (day - 80)) / 365;
  const year = (TURN * day) / 365;
  const late = (TURN * (day - 1)) / 365;
  const equationOfTime =
    7.5e-5 +
    1.868e-3 * Math.cos(late) -
    0.032077 * Math.sin(late) -
    0.014615 * Math.cos(2 * late) -
    0.04089 * Math.sin(2 * late);
  const nearness =
    1.00011 +
    0.034221 * Math.cos(year) +
    1.28e-3 * Math.sin(year) +
    7.19e-4 * Math.cos(2 * year) +
    7.7e-5 * Math.sin(2 * year);
  return {
    declination: Math.asin(Math.sin(23.5 * DEGREE) * Math.sin(sinceEquinox)),
    hourAngle: TURN * (seconds / DAY - 0.5) + equationOfTime,
    irradiance: SOLAR_CONSTANT * nearness,
  };
}

export interface Daylight {
  /** The mean cosine of the zenith angle while the sun is up, and 0 if it never is. */
  readonly cosine: number;
  /** The share of the time for which it is up. */
  readonly share: number;
}

const NIGHT: Daylight = { cosine: 0, share: 0 };

/** Over `seconds` around the sun's moment, which may be none or many days. The place is in degrees. */
export function daylight(sun: Sun, seconds: number, latitude: number, longitude: number): Daylight {
  // The cosine of the zenith angle is middle + swing cos(hour angle).
  const middle = Math.sin(latitude * DEGREE) * Math.sin(sun.declination);
  const swing = Math.cos(latitude * DEGREE) * Math.cos(sun.declination);
  const hourAngle = sun.hourAngle + longitude * DEGREE;
  if (seconds === 0) {
    const cosine = middle + swing * Math.cos(hourAngle);
    return cosine <= 0 ? NIGHT : { cosine, share: 1 };
  }

  const sunset = Math.acos(clamp(-middle / swing, -1, 1));
  /** From noon up to an hour angle: the angle turned in daylight, and the integral of the cosine over it. */
  const sinceNoon = (angle: number): { lit: number; integral: number } => {
    const days = Math.round(angle / TURN);
    const today = clamp(angle - days * TURN, -sunset, sunset);
    const lit = 2 * days * sunset + today;
    return { lit, integral: middle * lit + swing * (2 * days * Math.sin(sunset) + Math.sin(today)) };
  };
  const span = (TURN * seconds) / DAY;
  const first = sinceNoon(hourAngle - span / 2);
  const last = sinceNoon(hourAngle + span / 2);
  const lit = last.lit - first.lit;
  return lit < 1e-9 ? NIGHT : { cosine: Math.max(last.integral - first.integral, 0) / lit, share: lit / span };
}

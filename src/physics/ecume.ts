/**
 * ECUME 6, the bulk algorithm of Belamari et al. (2016), with the coefficients of SURFEX 8.1. Like SURFEX by default, it
 * has no corrections for rain, for gusts or for Webb's effect.
 */
import { KARMAN } from './constants.js';
import { aboveWaves, type SeaLayer, type SeaProfiles, stability, towardsFreeConvection } from './sea-layer.js';
import { dyerHeat, dyerMomentum } from './similarity.js';
import { mix } from './thermodynamics.js';
import { clamp } from './clamp.js';

/** A polynomial in the neutral 10 m wind, from its constant term up, which goes on as its tangent above `limit` m/s. */
interface Fit {
  readonly terms: readonly number[];
  readonly limit: number;
}

/** With neutral 10 m values throughout, these are U sqrt(Cd), U Ch / sqrt(Cd) and U Ce / sqrt(Cd), in m/s. */
const MOMENTUM: Fit = { terms: [1e-3, 3.66e-2, -1.92e-3, 2.32e-4, -7.02e-6, 6.4e-8], limit: 40 };
const HEAT: Fit = { terms: [5.36e-3, 2.9e-2, -1.24e-3, 4.5e-4, -2.06e-5], limit: 14.4 };
const MOISTURE: Fit = { terms: [1e-3, 3.59e-2, -2.87e-4], limit: 10 };

function fitted({ terms, limit }: Fit, wind: number): number {
  const within = Math.min(wind, limit);
  const value = terms.reduce((sum, term, power) => sum + term * within ** power, 0);
  const slope = terms.reduce((sum, term, power) => sum + power * term * limit ** (power - 1), 0);
  return value + slope * (wind - within);
}

function psi(zeta: number, kansas: (zeta: number) => number): number {
  return zeta >= 0 ? -7 * zeta : towardsFreeConvection(zeta, kansas(zeta), 12.87);
}

/** The algorithm stops after ten passes. It damps the sixth and the tenth, which ends any swinging. */
const PASSES = 10;
const DAMPED = [6, 10];

export function ecume(layer: SeaLayer): SeaProfiles {
  const speed = Math.max(layer.windSpeed, Math.min(layer.height / 10, 1));
  // For wind, temperature and humidity: the neutral difference up to 10 m, as a share of the layer's own.
  let shares = [1, 1, 1];
  let before = shares;
  // Each scale over the layer's difference.
  let transfers: number[] = [];
  let psis: number[] = [];
  for (let pass = 1; pass <= PASSES; pass++) {
    if (DAMPED.includes(pass)) shares = shares.map((share, n) => mix(share, before[n], 0.5));
    before = shares;
    const neutralWind = shares[0] * speed;
    transfers = [MOMENTUM, HEAT, MOISTURE].map((fit, n) => (fitted(fit, neutralWind) / neutralWind) * shares[n]);
    const scales = {
      friction: transfers[0] * speed,
      temperature: transfers[1] * layer.warmer,
      humidity: transfers[2] * layer.moister,
    };
    const zeta = clamp(stability(layer, scales), -200, 0.25);
    psis = [psi(zeta, dyerMomentum), psi(zeta, dyerHeat), psi(zeta, dyerHeat)];
    // Far above 10 m a pass could overshoot to below zero.
    shares = transfers.map((transfer, n) =>
      Math.max(1 - (transfer / KARMAN) * (Math.log(layer.height / 10) - psis[n]), 0.1),
    );
  }
  const [momentum, heat, moisture] = transfers.map((transfer) => aboveWaves(KARMAN / transfer));
  return {
    speed,
    momentum,
    heat,
    moisture,
    neutralMomentum: aboveWaves(momentum + psis[0]),
    neutralHeat: aboveWaves(heat + psis[1]),
  };
}

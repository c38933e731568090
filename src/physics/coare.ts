/**
 * The COARE 3.0 bulk algorithm of Fairall et al. (2003), with Charnock's roughness. The surface's temperature is taken
 * as that of the skin, so there is no cool skin and no warm layer.
 */
import { FREEZING, GRAVITY, KARMAN, VIRTUAL } from './constants.js';
import {
  aboveWaves,
  type Scales,
  type SeaLayer,
  type SeaProfiles,
  stability,
  towardsFreeConvection,
} from './sea-layer.js';
import { unstableMomentum } from './similarity.js';
import { mix } from './thermodynamics.js';
import { clamp } from './clamp.js';

/** Gusts are this multiple of the convective velocity, in a boundary layer of this many metres. */
const GUSTINESS = 1.2;
const MIXED_DEPTH = 600;

/** The part that Beljaars and Holtslag's (1991) two stable functions share. */
const stableTail = (zeta: number): number => 0.6667 * (zeta - 14.28) * Math.exp(-Math.min(0.35 * zeta, 50)) + 8.525;

function psiMomentum(zeta: number): number {
  if (zeta >= 0) return -(1 + zeta + stableTail(zeta));
  return towardsFreeConvection(zeta, unstableMomentum((1 - 15 * zeta) ** 0.25), 10.15);
}

function psiHeat(zeta: number): number {
  if (zeta >= 0) return -((1 + (2 * zeta) / 3) ** 1.5 + stableTail(zeta));
  return towardsFreeConvection(zeta, 2 * Math.log((1 + Math.sqrt(1 - 15 * zeta)) / 2), 34.15);
}

/** Kinematic, of dry air, in m2/s. Andreas (1989). */
function viscosityAt(temperature: number): number {
  const celsius = temperature - FREEZING;
  return 1.326e-5 * (1 + 6.542e-3 * celsius + 8.301e-6 * celsius ** 2 - 4.84e-9 * celsius ** 3);
}

/** The smooth-flow term has no bound as turbulence dies, so the length is held to 0.1 m. */
function roughnessOf(friction: number, charnock: number, viscosity: number): number {
  return Math.min((charnock * friction ** 2) / GRAVITY + (0.11 * viscosity) / friction, 0.1);
}

/** Heat and moisture share the roughness length `z0h`. */
function profilesOf({ height }: SeaLayer, speed: number, z0: number, z0h: number, zeta: number): SeaProfiles {
  const neutralMomentum = aboveWaves(Math.log(height / z0));
  const neutralHeat = aboveWaves(Math.log(height / z0h));
  const momentum = aboveWaves(neutralMomentum - psiMomentum(zeta));
  const heat = aboveWaves(neutralHeat - psiHeat(zeta));
  return { speed, momentum, heat, moisture: heat, neutralMomentum, neutralHeat };
}

function scalesOf(layer: SeaLayer, profiles: SeaProfiles): Scales {
  return {
    friction: (KARMAN * profiles.speed) / profiles.momentum,
    temperature: (KARMAN * layer.warmer) / profiles.heat,
    humidity: (KARMAN * layer.moister) / profiles.moisture,
  };
}

/** From neutral 10 m coefficients, and z / L from the bulk Richardson number by Grachev and Fairall (1997). */
function firstGuess(layer: SeaLayer, viscosity: number): { profiles: SeaProfiles; zeta: number } {
  const { height, temperature } = layer;
  const speed = Math.hypot(layer.windSpeed, 0.5);
  const wind10m = (speed * Math.log(10 / 1e-4)) / aboveWaves(Math.log(height / 1e-4));
  const z0 = roughnessOf(0.035 * wind10m, 0.011, viscosity);
  const stanton = 0.00115;
  const z0h = 10 * Math.exp(-(KARMAN ** 2) / (stanton * Math.log(10 / z0)));

  const richardson = (GRAVITY * height * (layer.warmer / temperature + VIRTUAL * layer.moister)) / speed ** 2;
  const slope = aboveWaves(Math.log(height / z0)) ** 2 / aboveWaves(Math.log(height / z0h));
  const convectiveLimit = -height / (0.004 * MIXED_DEPTH * GUSTINESS ** 3);
  const zeta =
    richardson < 0 ? (slope * richardson) / (1 + richardson / convectiveLimit) : richardson * (slope + 3 * richardson);
  return { profiles: profilesOf(layer, speed, z0, z0h, zeta), zeta };
}

/** In m/s, from the flux of buoyancy. */
function gustsOf({ temperature }: SeaLayer, scales: Scales): number {
  const buoyancyFlux = -GRAVITY * scales.friction * (scales.temperature / temperature + VIRTUAL * scales.humidity);
  return buoyancyFlux > 0 ? GUSTINESS * Math.cbrt(buoyancyFlux * MIXED_DEPTH) : 0.2;
}

export function coare(layer: SeaLayer): SeaProfiles {
  const viscosity = viscosityAt(layer.temperature);
  const first = firstGuess(layer, viscosity);
  const charnock = mix(0.011, 0.018, clamp((first.profiles.speed - 10) / 8, 0, 1));
  // In very stable air the iteration has no fixed point, and the algorithm stops after one pass.
  const passes = first.zeta > 50 ? 1 : 3;
  let profiles = first.profiles;
  let speed = profiles.speed;
  for (let pass = 0; pass < passes; pass++) {
    const scales = scalesOf(layer, profiles);
    const z0 = roughnessOf(scales.friction, charnock, viscosity);
    const reynolds = (z0 * scales.friction) / viscosity;
    const z0h = Math.min(1.15e-4, 5.5e-5 * reynolds ** -0.6);
    profiles = profilesOf(layer, speed, z0, z0h, stability(layer, scales));
    speed = Math.hypot(layer.windSpeed, gustsOf(layer, scalesOf(layer, profiles)));
  }
  // The algorithm refers its coefficients to the last gusts, which u* has not seen yet.
  const change = speed / profiles.speed;
  return {
    ...profiles,
    speed,
    momentum: change * profiles.momentum,
    neutralMomentum: change * profiles.neutralMomentum,
  };
}

/** The temperature of the cloud's top, as an infrared satellite would see it. */
import { FREEZING, GRAVITY } from '../../physics/constants.js';
import { mix } from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import * as air from '../column/atmosphere.js';
import { speciesNeeds, storedIce } from '../column/species.js';
import { instant } from '../framework/recipes.js';
import type { Quantity } from '../framework/record.js';
import type { WrfColumn } from '../framework/reads.js';
import { noteLowTop } from './extent.js';

/** NCL's absorption coefficients, m2 kg-1. */
const ABSORPTION = { water: 145, ice: 272 } as const;

/** Per kilogram of air. Where the microphysics has no ice of its own, cloud below 0 C is ice. */
function absorption(c: WrfColumn, k: number): number {
  const cloud = Math.max(c.at('QCLOUD', k), 0);
  if (c.has('QICE')) return ABSORPTION.water * cloud + ABSORPTION.ice * Math.max(storedIce(c, k), 0);
  c.tie(air.temperature(c, k) - FREEZING, air.NOISE.temperature);
  return cloud * (air.temperature(c, k) < FREEZING ? ABSORPTION.ice : ABSORPTION.water);
}

/** Halfway between two levels. The lowest and highest layers reach as far out as they do in. */
function interfaceBelow(c: WrfColumn, k: number): number {
  const lower = clamp(k - 1, 0, c.levels - 2);
  return mix(air.pressure(c, lower), air.pressure(c, lower + 1), k - lower - 0.5);
}

/** Linear in pressure, within the layer of level k. */
function temperatureAt(c: WrfColumn, k: number, pressure: number): number {
  const other = clamp(pressure > air.pressure(c, k) ? k - 1 : k + 1, 0, c.levels - 1);
  const weight = other === k ? 0 : (pressure - air.pressure(c, k)) / (air.pressure(c, other) - air.pressure(c, k));
  return mix(air.temperature(c, k), air.temperature(c, other), weight);
}

function reference(c: WrfColumn, fillsClear: boolean): void {
  let depth = 0;
  for (let k = c.levels - 1; k >= 0; k--) {
    const top = interfaceBelow(c, k + 1);
    const bottom = interfaceBelow(c, k);
    const own = (absorption(c, k) * (bottom - top)) / GRAVITY;
    c.tie(depth + own - 1, 1e-4);
    if (depth + own >= 1) {
      // In a thin layer of cloud, the round-off of the depth above it moves the top far.
      c.tie(own, 0.02);
      return c.put('ctt', temperatureAt(c, k, mix(top, bottom, (1 - depth) / own)));
    }
    depth += own;
  }
  c.put('ctt', fillsClear ? air.temperature(c, 0) : NaN);
}

export const CLOUD_TOP: Quantity = {
  name: 'ctt',
  units: 'K',
  longName: 'Cloud Top Temperature',
  standardName: 'air_temperature_at_cloud_top',
  method: "Where the infrared optical depth of cloud water and ice reaches 1, with NCL's absorption coefficients",
  tolerance: { absolute: 5e-3, relative: 0 },
  recipe(context) {
    const fillsClear = context.option('ctt_clear') === 'lowest-level';
    context.require(['QCLOUD']);
    const needs = [...air.TEMPERATURE, ...speciesNeeds(context, ['QCLOUD', 'QICE'])];
    if (!context.has('QICE')) context.note('cloud water below 0 C counts as ice');
    noteLowTop(context);
    const kernel = {
      shader: 'storms/cloud-top',
      constants: { fillsClear },
      reference: (c: WrfColumn) => reference(c, fillsClear),
    };
    return instant(context.probe(kernel, 'ctt', needs));
  },
};

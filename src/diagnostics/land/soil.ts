/** Water and temperature in the soil. */
import { WATER_DENSITY } from '../../physics/constants.js';
import { clamp } from '../../physics/clamp.js';
import { isLand } from '../column/atmosphere.js';
import { fieldProbe } from '../surface/field.js';
import { instant } from '../framework/recipes.js';
import { type Quantity, roundOff } from '../framework/record.js';
import type { WrfColumn, WrfKernel } from '../framework/reads.js';
import { depthAxis, soilLayers } from './layers.js';

type Phase = 'all' | 'frozen' | 'liquid';

const TOP_DEPTH = 0.1;
const NEEDS = { all: ['SMOIS'], frozen: ['SMOIS', 'SH2O'], liquid: ['SH2O'] } as const;

function reference(c: WrfColumn, phase: Phase, thicknesses: readonly number[]): void {
  const land = isLand(c);
  c.separate();
  let [total, top, depth] = [0, 0, 0];
  for (const [k, thickness] of thicknesses.entries()) {
    const fraction =
      phase === 'frozen'
        ? Math.max(c.at('SMOIS', k) - c.at('SH2O', k), 0)
        : c.at(phase === 'all' ? 'SMOIS' : 'SH2O', k);
    const density = land ? c.unlessTainted(WATER_DENSITY * fraction) : NaN;
    const withinTop = clamp(TOP_DEPTH - depth, 0, thickness);
    total += density * thickness;
    if (withinTop >= 1e-6) top += density * withinTop;
    depth += thickness;
    c.put('layers', density * thickness, k);
  }
  c.put('total', total);
  c.put('top', top);
}

function water(
  name: string,
  phase: Phase,
  output: 'layers' | 'total' | 'top',
  longName: string,
  standardName: string,
): Quantity {
  const fraction = { all: 'SMOIS', frozen: '(SMOIS - SH2O)', liquid: 'SH2O' }[phase];
  const extent = { layers: 'by layer', total: 'over all layers', top: 'over the top 10 cm' }[output];
  return {
    name,
    units: 'kg m-2',
    longName,
    standardName,
    land: true,
    method: `1000 x ${fraction} x thickness, ${extent}`,
    tolerance: roundOff(1e-5),
    recipe(context) {
      const layers = soilLayers(context, NEEDS[phase]);
      const thicknesses = layers.map(({ top, bottom }) => bottom - top);
      const kernel: WrfKernel = {
        shader: 'land/soil',
        constants: { phase, thicknesses, count: layers.length },
        reference: (c) => reference(c, phase, thicknesses),
      };
      const axes = output === 'layers' ? [depthAxis(layers)] : undefined;
      return instant(context.probe(kernel, output, [...NEEDS[phase], 'LAND'], axes?.[0].values.length), axes);
    },
  };
}

// prettier-ignore
export const SOIL: readonly Quantity[] = [
  water('mrso', 'all', 'total', 'Total Soil Moisture Content', 'mass_content_of_water_in_soil'),
  water('mrsos', 'all', 'top', 'Moisture in Upper Portion of Soil Column', 'mass_content_of_water_in_soil_layer'),
  water('mrsol', 'all', 'layers', 'Total Water Content of Soil Layer', 'mass_content_of_water_in_soil_layer'),
  water('mrfso', 'frozen', 'total', 'Soil Frozen Water Content', 'soil_frozen_water_content'),
  water('mrfsos', 'frozen', 'top', 'Frozen Water Content in Upper Portion of Soil Column', 'frozen_water_content_of_soil_layer'),
  water('mrsfl', 'frozen', 'layers', 'Frozen Water Content of Soil Layer', 'frozen_water_content_of_soil_layer'),
  water('slw', 'liquid', 'total', 'Total Soil Liquid Water Content', 'liquid_water_content_of_soil_layer'),
  {
    name: 'tsl',
    units: 'K',
    longName: 'Temperature of Soil',
    standardName: 'soil_temperature',
    land: true,
    method: "WRF's TSLB",
    tolerance: roundOff(),
    recipe: (context) => instant(fieldProbe(context, 'TSLB', 1, true), [depthAxis(soilLayers(context, ['TSLB']))]),
  },
];

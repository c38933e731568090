/** Where a land model's soil values lie. */
import { landModelOf } from '../../wrf/fields/schemes.js';
import { type Context, Unavailable } from '../framework/context.js';
import type { Axis } from '../framework/record.js';

export interface Layer {
  /** All in m. The layer's values are those at `depth`. */
  readonly top: number;
  readonly depth: number;
  readonly bottom: number;
}

/** Sheds the round-off of sums. */
const tidy = (metres: number): number => Number(metres.toFixed(6));

function stack(thicknesses: readonly number[]): Layer[] {
  let bottom = 0;
  return thicknesses.map((thickness) => {
    const top = bottom;
    bottom = tidy(top + thickness);
    return { top, depth: tidy((top + bottom) / 2), bottom };
  });
}

/**
 * RUC's values lie at the surface, at the bottom and at depths between, and its layers meet halfway between them.
 * Undefined if the thicknesses are not of that kind.
 */
function aroundNodes(thicknesses: readonly number[]): Layer[] | undefined {
  let depth = 0;
  const layers = stack(thicknesses).map(({ top, bottom }) => {
    depth = tidy(2 * top - depth);
    return { top, depth, bottom };
  });
  return Math.abs(depth - layers.at(-1)!.bottom) < 1e-4 ? layers : undefined;
}

function rucLayers(thicknesses: readonly number[]): Layer[] | undefined {
  // WRF's own second DZS counts the first layer again.
  const mended = thicknesses.map((thickness, k) => (k === 1 ? thickness - thicknesses[0] : thickness));
  return aroundNodes(thicknesses) ?? aroundNodes(mended);
}

/** CLM's depths grow exponentially, and lie above the middle of their layers. */
function clmLayers(thicknesses: readonly number[]): Layer[] | undefined {
  const layers = stack(thicknesses).map((layer, k) => ({ ...layer, depth: tidy(0.025 * Math.expm1((k + 0.5) / 2)) }));
  return layers.every(({ top, depth, bottom }) => top < depth && depth < bottom) ? layers : undefined;
}

/** From the surface down. Each of `fields` must have a value for every layer. */
export function soilLayers(context: Context, fields: readonly ('TSLB' | 'SMOIS' | 'SH2O')[] = []): Layer[] {
  context.require([...fields, 'DZS']);
  const { soil, attributes } = context.store;
  for (const field of fields) {
    const { planes } = context.store.shape(field);
    if (planes !== soil.length)
      throw new Unavailable(`${field} has ${planes} layers, and no DZS says how thick they are`, ['DZS']);
  }
  const { name } = landModelOf(attributes);
  if (name === 'RUC') return rucLayers(soil) ?? stack(soil);
  if (name === 'CLM') return clmLayers(soil) ?? stack(soil);
  return stack(soil);
}

export function depthAxis(layers: readonly Layer[]): Axis {
  return {
    name: 'depth',
    values: layers.map(({ depth }) => depth),
    bounds: layers.map(({ top, bottom }) => [top, bottom]),
    attributes: { standard_name: 'depth', long_name: 'depth', units: 'm', axis: 'Z', positive: 'down' },
  };
}

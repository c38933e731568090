/** Tells which of the model's levels an input lacks, as an archive may keep only some. */
import { spanOf } from '../../arrays.js';
import { numberAttribute } from '../../netcdf/dataset.js';
import { REFERENCE_PRESSURE } from '../../physics/constants.js';
import { ON_INTERFACES } from '../fields/fields-of-run.js';
import type { FieldName } from '../fields/fields.js';
import type { ColumnCut, Facts } from '../fields/inventory.js';
import { without } from './on-grid.js';
import type { FieldStore } from './store.js';

/** Wider than the rounding of a packed eta, and narrower than half of any layer. */
const ETA_NOISE = 1e-4;
/** The geopotential's perturbation is zero at the ground. More than this, in m2 s-2, is not the ground. */
const ABOVE_GROUND = 1;
/** No lowest level lies further above the ground, in eta or as a share of the surface pressure. */
const DEEPEST_FIRST_LEVEL = 0.015;
/** The top that is assumed where the input does not give `P_TOP`, in Pa. */
const USUAL_TOP = 5000;

async function stored(store: FieldStore, field: FieldName, level?: number): Promise<Float64Array | undefined> {
  const frame = store.facts.stored.has(field) ? store.firstWith(field) : undefined;
  if (!frame || store.supplyAt(frame, field).kind !== 'stored') return undefined;
  return level === undefined ? store.values(frame, field) : store.plane(frame, field, level);
}

/** Eta at the bottom and top of each layer that is there, as far as two of WRF's three profiles agree on the layers. */
function layersOf(
  centres?: Float64Array,
  faces?: Float64Array,
  depths?: Float64Array,
): { bottoms: number[]; tops: number[] } | undefined {
  if (centres && depths)
    return {
      bottoms: [...centres.map((eta, k) => eta - depths[k] / 2)],
      tops: [...centres.map((eta, k) => eta + depths[k] / 2)],
    };
  if (!faces) return undefined;
  const bottoms = [...faces.subarray(0, -1)];
  if (centres) return { bottoms, tops: bottoms.map((eta, k) => 2 * centres[k] - eta) };
  return { bottoms, tops: bottoms.map((eta, k) => (depths ? eta + depths[k] : faces[k + 1])) };
}

async function lowestPressure(store: FieldStore, level: number): Promise<Float64Array | undefined> {
  const perturbation = await stored(store, 'P', level);
  const base = await stored(store, 'PB', level);
  return perturbation && base?.map((pascals, n) => pascals + perturbation[n]);
}

async function lacksLowest(store: FieldStore, centres: Float64Array | undefined): Promise<boolean> {
  const ground = await stored(store, 'PH', 0);
  if (
    ground?.some(
      (geopotential) =>
        Math.abs(geopotential) > Math.max(ABOVE_GROUND, store.facts.stored.get('PH')?.precision.step ?? 0),
    )
  )
    return true;
  if (centres) return centres[0] < 1 - DEEPEST_FIRST_LEVEL;
  const first = await lowestPressure(store, 0);
  const surface = await stored(store, 'PSFC');
  if (!first || !surface) return false;
  return spanOf(first.map((pascals, n) => 1 - pascals / surface[n]))[0] > DEEPEST_FIRST_LEVEL;
}

async function cutOf(store: FieldStore): Promise<ColumnCut | undefined> {
  const { levels, attributes } = store;
  const modelLevels = (numberAttribute(attributes, 'BOTTOM-TOP_GRID_DIMENSION') ?? NaN) - 1;
  if (levels === 0 || levels === modelLevels) return undefined;
  const [centres, faces, depths] = [await stored(store, 'ZNU'), await stored(store, 'ZNW'), await stored(store, 'DNW')];
  const layers = layersOf(centres, faces, depths);
  if (!layers && !(levels < modelLevels)) return undefined;
  const [top = USUAL_TOP] = (await stored(store, 'P_TOP')) ?? [];
  const pressure = await lowestPressure(store, -1);
  const highest = layers?.tops.at(-1) ?? centres?.at(-1);
  const byEta = highest === undefined ? Infinity : top + highest * (REFERENCE_PRESSURE - top);
  // The lowest ground is where the column ends lowest.
  const end = pressure ? spanOf(pressure)[1] : byEta;
  if (layers) {
    const { bottoms, tops } = layers;
    const cut = {
      below: bottoms[0] < 1 - ETA_NOISE,
      above: (highest ?? 0) > ETA_NOISE ? end : undefined,
      within: bottoms.some((eta, k) => k > 0 && Math.abs(eta - tops[k - 1]) > ETA_NOISE),
    };
    return cut.below || cut.above || cut.within ? cut : undefined;
  }
  const below = await lacksLowest(store, centres);
  // A column that still reaches from the ground into the stratosphere with half its levels has lost some in between.
  const within = !below && end < 2 * top + USUAL_TOP && 2 * levels <= modelLevels + 1;
  return { below, above: end, within };
}

export async function onCutColumn(store: FieldStore): Promise<Facts> {
  const cut = await cutOf(store);
  if (!cut) return store.facts;
  if (!cut.within) return { ...store.facts, cut };
  const cause = (field: string): string => `${field} no longer bounds the levels, as the input keeps only some of them`;
  return { ...without(store.facts, [...ON_INTERFACES, 'DNW'], cause), cut };
}

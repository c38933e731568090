/** What follows for a run's fields when its coordinates show cells that are not the model's own. */
import { numberAttribute } from '../../netcdf/dataset.js';
import { EARTH_RADIUS } from '../../physics/constants.js';
import { BUCKETS } from '../fields/fields.js';
import type { Facts } from '../fields/inventory.js';
import type { LocatedGrid } from '../grid.js';
import type { FileScan } from '../files/scan.js';
import type { FieldVariable } from '../processed/computed.js';
import { isCommonName } from '../processed/names.js';
import { wrapDegrees } from '../projection.js';
import type { FieldStore } from './store.js';

type Find = (file: FileScan, field: string) => Promise<FieldVariable | undefined>;

/** WRF's spacing of a grid in degrees is right only to about this share. */
const SAME_SPACING = 0.02;
/** A map's scale departs from 1 by less than this factor in the middle of any domain. */
const MOST_SCALE = 1.8;

export function without(facts: Facts, fields: Iterable<string>, cause: (field: string) => string): Facts {
  const stored = new Map(facts.stored);
  const problems = new Map(facts.problems);
  for (const field of fields) if (stored.delete(field)) problems.set(field, cause(field));
  return { ...facts, stored, problems };
}

const isCountPerCell = (field: string): boolean => field.endsWith('_FLASHCOUNT');

const mapFactorsOf = ({ stored }: Facts): string[] => [...stored.keys()].filter((field) => field.startsWith('MAPFAC_'));

async function hasCfCoordinates({ timeline }: FieldStore, find: Find): Promise<boolean> {
  const file = timeline.files.find(({ fields }) => fields.has('XLAT'));
  const latitude = file && (await find(file, 'XLAT'));
  return latitude !== undefined && isCommonName('XLAT', latitude.name);
}

/** Of a grid that no projection fits: true if its cells lie far closer or wider than `DX`. */
function isRespaced({ columns, rows, longitude, latitude }: LocatedGrid, stated: number): boolean {
  if (!longitude || !latitude || rows < 2) return false;
  const to = (rows >> 1) * columns + (columns >> 1);
  const east = wrapDegrees(longitude[to] - longitude[to - columns]) * Math.cos((latitude[to] * Math.PI) / 180);
  const ratio = (EARTH_RADIUS * Math.hypot(east, latitude[to] - latitude[to - columns]) * Math.PI) / 180 / stated;
  return ratio > MOST_SCALE || (ratio > 0 && ratio < 1 / MOST_SCALE);
}

/** Counters of emptied buckets that were interpolated, and then rounded to whole numbers again. */
async function roundedCounters({ facts, timeline }: FieldStore, find: Find): Promise<string[]> {
  const rounded: string[] = [];
  for (const counter of Object.keys(BUCKETS).map((total) => `I_${total}`)) {
    const file = timeline.files.find(({ fields }) => facts.stored.has(counter) && fields.has(counter));
    if (file && (await find(file, counter))?.type.includes('int')) rounded.push(counter);
  }
  return rounded;
}

/** The winds still run along the model's axes, so nothing that differences them between cells can be had. */
async function remapped(store: FieldStore, find: Find): Promise<Facts> {
  const { facts, grid } = store;
  const [DX, DY] = grid.spacing ?? [];
  const ofCells = [...mapFactorsOf(facts), ...[...facts.stored.keys()].filter(isCountPerCell)];
  const kept = without(
    facts,
    ofCells,
    (field) => `${field} is of the model's cells, and the input was remapped to others`,
  );
  const advice = 'was interpolated and rounded again, so the buckets are wrong. Remap with cdo -b F32';
  return {
    ...without(kept, await roundedCounters(store, find), (field) => `${field} ${advice}`),
    attributes: { ...facts.attributes, DX, DY },
    warnings: ["The input was remapped by another program, and its cells are not the model's. The output keeps them."],
  };
}

/** Every second cell, say, has lost the faces on which WRF keeps its winds. */
function thinned(facts: Facts, [DX, DY]: readonly number[], factors: readonly number[]): Facts {
  const isLost = ([field, { record, note }]: [string, { record: { axes: string }; note?: string }]): boolean =>
    isCountPerCell(field) || (!note && ['X', 'Y'].some((axis, n) => record.axes.includes(axis) && factors[n] > 1));
  const lost = [...facts.stored].filter(isLost).map(([field]) => field);
  const how = `thinned or coarsened to one cell for ${factors.map(Math.round).join(' x ')} of the model's`;
  return {
    ...without(facts, lost, (field) => `${field} no longer fits the cells, as the input was ${how}`),
    attributes: { ...facts.attributes, DX, DY },
    warnings: [`The input was ${how}. Areas and differences between cells are those of the wider spacing.`],
  };
}

export async function onGrid(store: FieldStore, find: Find): Promise<Facts> {
  const { facts, grid } = store;
  const { misplaced, spacing } = grid;
  if (misplaced) return without(facts, ['XLAT', 'XLONG'], () => misplaced);
  const stated = ['DX', 'DY'].map((name) => numberAttribute(facts.attributes, name) ?? NaN);
  const isProjected = (numberAttribute(facts.attributes, 'MAP_PROJ') ?? 0) > 0;
  const isForeign = !spacing && isProjected && (isRespaced(grid, stated[1]) || (await hasCfCoordinates(store, find)));
  if (grid.remappedFrom || isForeign) return remapped(store, find);
  if (!spacing) return facts;
  if (!isProjected) {
    const unknown = without(
      facts,
      mapFactorsOf(facts),
      (field) => `${field} is of a projection that the input does not name`,
    );
    return { ...unknown, attributes: { ...facts.attributes, DX: spacing[0], DY: spacing[1] } };
  }
  const factors = spacing.map((metres, axis) => metres / stated[axis]);
  if (factors.every((factor) => Math.abs(factor - 1) <= SAME_SPACING)) return facts;
  // A spacing that is absent, or that is stated in degrees, says nothing of the model's cells.
  if (stated.some((value) => !(value > 10)))
    return { ...facts, attributes: { ...facts.attributes, DX: spacing[0], DY: spacing[1] } };
  const isMultiple = factors.every((factor) => Math.abs(factor / Math.round(factor) - 1) <= SAME_SPACING);
  return isMultiple ? thinned(facts, spacing, factors.map(Math.round)) : remapped(store, find);
}

/** Chooses the coast of a map: Natural Earth's, or the model's own where its landscape is not the Earth's. */
import { cross, mean, range } from 'd3-array';
import type { Grid } from '../../wrf/grid.js';
import { cellKilometres, locatorOf } from '../globe.js';
import type { Coast, Lines, Outlines } from '../scene.js';
import { areOnLand, type Atlas, type Vertex, type AtlasScale } from './atlas.js';
import { HALF_LAND, shoresOf, watersOf } from './mask.js';
import { project } from './project.js';

/** A landscape is not the Earth's if land and water differ from the atlas in more than this share of the cells. */
const MOST_MISFIT = 0.12;
const SAMPLES_A_SIDE = 40;

/** The finer atlas serves cells or domains that are smaller than this, in km. */
const FINE = { cell: 10, domain: 2500 };
/** Smaller lakes would clutter the map. */
const LEAST_LAKE = { cells: 4, squareKilometres: 400 };
const SAMPLES_A_LAKE = 9;

const placeOf = ({ longitude, latitude }: Grid, cell: number): Vertex => [longitude![cell], latitude![cell]];

/** Cells on the model's coast do not count, as a coarse mask cannot be right there. */
function fitsAtlas(grid: Grid, land: ArrayLike<number>, atlas: Atlas): boolean {
  const { columns, rows } = grid;
  const along = (count: number): number[] => range(1, count - 1, Math.ceil(count / SAMPLES_A_SIDE));
  const isLand = (cell: number): boolean => land[cell] >= HALF_LAND;
  const cells = cross(along(columns), along(rows), (i, j) => j * columns + i).filter(
    (cell) => land[cell] >= 0 && [-1, 1, -columns, columns].every((step) => isLand(cell + step) === isLand(cell)),
  );
  const places = cells.map((cell) => placeOf(grid, cell));
  const misfits = areOnLand(atlas, places).filter((onLand, n) => onLand !== isLand(cells[n]));
  return misfits.length <= MOST_MISFIT * cells.length;
}

/** The atlas has no lakes. They are the model's waters that lie on the atlas's land. */
function lakeShores(grid: Grid, land: ArrayLike<number>, atlas: Atlas, cellSide: number): Lines {
  const least = Math.max(LEAST_LAKE.cells, LEAST_LAKE.squareKilometres / cellSide ** 2);
  const waters = watersOf(grid, land).filter(({ length }) => length >= least);
  const samples = waters.flatMap((cells) =>
    range(SAMPLES_A_LAKE).map((n) => placeOf(grid, cells[Math.floor(((n + 0.5) * cells.length) / SAMPLES_A_LAKE)])),
  );
  const onLand = areOnLand(atlas, samples).map(Number);
  const lakes = waters.filter((_, n) => mean(onLand.slice(n * SAMPLES_A_LAKE, (n + 1) * SAMPLES_A_LAKE))! > 0.8);
  if (lakes.length === 0) return new Float32Array();
  const withoutSeas = Float32Array.from(land).map((share) => (Number.isNaN(share) ? NaN : 100));
  for (const cells of lakes) for (const cell of cells) withoutSeas[cell] = land[cell];
  return shoresOf(grid, withoutSeas);
}

function joined(first: Lines, second: Lines): Lines {
  const lines = new Float32Array(first.length + second.length);
  lines.set(first);
  lines.set(second, first.length);
  return lines;
}

/** `land` is the share of land in %, if it is known. Undefined if there is nothing to draw a coast from. */
export async function outlinesOf(
  grid: Grid,
  land: ArrayLike<number> | undefined,
  coast: Coast,
  loadAtlas: (scale: AtlasScale) => Promise<Atlas>,
): Promise<Outlines | undefined> {
  if (coast === 'none') return undefined;
  const ofModel = (): Outlines | undefined =>
    land && { source: 'model', coasts: shoresOf(grid, land), borders: new Float32Array() };
  const locate = locatorOf(grid);
  if (!locate || coast === 'model') return coast === 'atlas' ? undefined : ofModel();

  const cellSide = cellKilometres(grid, locate);
  const isFine = cellSide < FINE.cell || cellSide * Math.max(grid.columns, grid.rows) < FINE.domain;
  // The coarse atlas loads several times faster, and is enough to tell an invented landscape of large cells.
  const judge = land && (await loadAtlas(cellSide < FINE.cell ? '10m' : '50m'));
  const fits = land && fitsAtlas(grid, land, judge!);
  if (land && !fits && coast === 'auto') return ofModel();

  const atlas = await loadAtlas(isFine ? '10m' : '50m');
  const coasts = project(grid, locate, atlas.coasts);
  return {
    source: 'atlas',
    coasts: fits ? joined(coasts, lakeShores(grid, land, atlas, cellSide)) : coasts,
    borders: project(grid, locate, atlas.borders),
  };
}

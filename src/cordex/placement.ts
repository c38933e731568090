/** Which cells of the model's grid are computed, and the grid that they are written on. */
import type { Window } from '../engine/tiles.js';
import { CordexError } from '../errors.js';
import type { Values } from '../time/statistics.js';
import { cropGrid, type Grid, type LocatedGrid } from '../wrf/grid.js';
import type { Blueprint } from './blueprint.js';
import { type Domain, findDomain, regionOf } from './domains.js';
import { cropWindow, misfits, onDomain } from './grid/domain-fit.js';
import { domainGrid, type Lattice, latticeOf } from './grid/lattice.js';
import { cellAreas, makeWeights, regridDirections, type RegridMethod, regridPlanes } from './grid/regrid.js';
import { gridAround, regularId } from './grid/regular.js';
import type { Metadata } from './metadata.js';

/** Cells to drop on each side. */
export type Margins = readonly [west: number, east: number, south: number, north: number];

export interface PlacementOptions {
  readonly trim: number | Margins;
  readonly metadata?: Metadata;
  /** The user's grids, and then the official ones. Default: the official ones. */
  readonly grids?: readonly Domain[];
  readonly cropTo?: Domain;
  /** The grid is a regular one, or a spacing in degrees. */
  readonly regridTo?: { readonly grid: Domain | number; readonly method: RegridMethod };
  /** The ids that the vocabulary has, where it was given. */
  readonly domainIds?: readonly string[];
}

export interface OutputGrid {
  /** The cells to compute. */
  readonly region: Window;
  /** The grid of the files, and the metadata that is true of it. */
  readonly grid: Grid;
  readonly metadata?: Metadata;
  readonly warnings: readonly string[];
  /** The memory that regridding takes, apart from the records. */
  readonly bytes?: number;
  /** From a record's planes over the region to planes on the files' grid. Absent where those are the same. */
  convert?(values: Values, blueprint: Blueprint): Values;
}

const METHOD_NAMES: Readonly<Record<RegridMethod, string>> = {
  conservative: 'first-order conservative remapping',
  bilinear: 'bilinear interpolation',
  nearest: 'nearest-neighbour interpolation',
};

const PROJECTION_NAMES: Readonly<Record<string, string>> = {
  lambert_conformal_conic: 'Lambert conformal',
  polar_stereographic: 'Polar stereographic',
  mercator: 'Mercator',
  rotated_latitude_longitude: 'Rotated-pole latitude-longitude',
  latitude_longitude: 'Latitude-longitude',
};

function trimmedWindow({ columns, rows }: Grid, trim: number | Margins): Window {
  const [west, east, south, north] = typeof trim === 'number' ? [trim, trim, trim, trim] : trim;
  const window = { column: west, row: south, columns: columns - west - east, rows: rows - south - north };
  if (window.columns > 0 && window.rows > 0) return window;
  throw new CordexError('usage', `Trimming ${trim} cells leaves nothing of the grid of ${columns} x ${rows}.`);
}

function neededLattice(grid: Grid, moving: boolean, flag: string): Lattice {
  const lattice = latticeOf(grid);
  if (lattice && !moving) return lattice;
  let cause = grid.mapping ? 'the grid is only one cell wide' : 'no map projection fits the input';
  if (moving) cause = 'the nest moves';
  throw new CordexError('input', `${flag} needs to know where the cells are, but ${cause}.`);
}

/** The model's own cells that are kept. */
function cut(whole: Grid, moving: boolean, { trim, cropTo }: PlacementOptions): Pick<OutputGrid, 'region' | 'grid'> {
  const trimmed = trimmedWindow(whole, trim);
  const inner = cropGrid(whole, trimmed);
  if (!cropTo) return { region: trimmed, grid: inner };
  const window = cropWindow(neededLattice(inner, moving, '--crop'), cropTo, trim !== 0);
  const grid = cropGrid(inner, window);
  return {
    region: { ...window, column: trimmed.column + window.column, row: trimmed.row + window.row },
    grid: onDomain(grid, cropTo) ?? grid,
  };
}

function fitWarnings(grid: Grid, { metadata, grids }: PlacementOptions, regridded: boolean): string[] {
  const reasons = metadata ? misfits(grid, String(metadata.domain_id), regridded, grids) : [];
  if (reasons.length === 0) return [];
  return [`The grid does not fit the metadata's domain_id ${metadata!.domain_id}: ${reasons.join('; ')}.`];
}

const rounded = (value: number): number => Number(value.toPrecision(4));

export function describeNative({ mapping, y }: Grid, { kind, spacing }: Lattice): string {
  const step = kind === 'metres' ? `${rounded(spacing / 1000)} km` : `${rounded(y![1] - y![0])} degree`;
  return `${PROJECTION_NAMES[String(mapping!.grid_mapping_name)]} with ${step} grid spacing`;
}

/** The metadata of the regular grid, and what may keep ESGF from taking it. */
function relabel(
  given: Metadata,
  target: Domain,
  known?: readonly string[],
): { metadata: Metadata; warnings: string[] } {
  const native = String(given.domain_id);
  const official = target.id || regularId(native, target.step);
  const id = official ?? native.replace(/i?$/, 'i');
  const warnings: string[] = [];
  if (!official)
    warnings.push(`CORDEX defines no grid of ${rounded(target.step)} degrees for ${native}. The files say ${id}.`);
  if (known && !known.includes(id))
    warnings.push(`The vocabulary has no domain_id ${id}, so ESGF would refuse the files.`);
  const domain = regionOf(id) === regionOf(native) ? given.domain : target.name;
  return { metadata: { ...given, domain_id: id, domain }, warnings };
}

function regridded(native: Grid, moving: boolean, options: PlacementOptions): Omit<OutputGrid, 'region'> {
  const { grid: asked, method } = options.regridTo!;
  const lattice = neededLattice(native, moving, '--regrid');
  const target = typeof asked === 'number' ? gridAround(lattice, asked) : asked;
  const weights = makeWeights(lattice, target, method);
  if (weights.sources.length === 0) {
    const name = target.id ? `${target.id} (${target.name})` : `the grid of ${rounded(target.step)} degrees`;
    throw new CordexError('input', `Cannot regrid: the run covers no whole cell of ${name}.`);
  }
  const source = options.metadata?.grid ?? describeNative(native, lattice);
  const description =
    `Regular latitude-longitude with ${rounded(target.step)} degree grid spacing, ` +
    `by ${METHOD_NAMES[method]} from the native grid: ${source}`;
  const label = options.metadata && relabel({ ...options.metadata, grid: description }, target, options.domainIds);
  // A grid in another domain is judged by that domain.
  const isOwnDomain = regionOf(String(label?.metadata.domain_id)) === regionOf(String(options.metadata?.domain_id));
  const warnings = [
    ...fitWarnings(native, isOwnDomain ? options : { ...options, metadata: label?.metadata }, true),
    ...(label?.warnings ?? []),
  ];
  if (target.id && !findDomain(target.id, options.grids)) {
    warnings.push(
      `CORDEX's table of grids lacks ${target.id}, so it has the extent of the domain's other regular grid.`,
    );
  }
  return {
    grid: { ...domainGrid(target), regridded: description },
    metadata: label?.metadata,
    warnings,
    // The weights, and the lists that they were sorted from.
    bytes: 20 * weights.sources.length + 8 * weights.starts.length,
    convert(values, { name, attributes }) {
      if (name === 'areacella') return cellAreas(target);
      return attributes.standard_name?.endsWith('_direction')
        ? regridDirections(weights, values)
        : regridPlanes(weights, values);
    },
  };
}

export function placeOutput(whole: LocatedGrid, moving: boolean, options: PlacementOptions): OutputGrid {
  const { region, grid } = cut(whole, moving, options);
  if (options.regridTo) return { region, ...regridded(grid, moving, options) };
  return { region, grid, metadata: options.metadata, warnings: fitWarnings(grid, options, false) };
}

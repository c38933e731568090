/** How a run's grid lies on a CORDEX domain. */
import type { Window } from '../../engine/tiles.js';
import { CordexError } from '../../errors.js';
import { EARTH_RADIUS, DEGREE } from '../../physics/constants.js';
import type { Grid } from '../../wrf/grid.js';
import { wrapDegrees } from '../../wrf/projection.js';
import { type Domain, DOMAINS, evenDegrees, findDomain, regionOf, regionGrid } from '../domains.js';
import { centresOf, contains, degreeMapping, domainGrid, type Lattice, latticeOf, type LonLat } from './lattice.js';

/** Two places are the same within this share of a cell. WRF's float32 coordinates are good to far less. */
const SLACK = 0.02;
/** A domain id's kilometres are nominal: 12 stands for 0.11 degrees and for 0.125. */
const SPACING_RATIO = 1.4;
/** A grid with this many times the cells that its domain needs has not been cut to it. */
const OVERSIZE = 1.5;
const SIDES = ['west', 'east', 'south', 'north'] as const;

const latticeOfDomain = (domain: Domain): Lattice => latticeOf(domainGrid(domain))!;

/** The domain's numbers for the grid's first cell, if all the grid's cells lie on the domain's rows and columns. */
function offsetIn(lattice: Lattice, domain: Domain): [column: number, row: number] | undefined {
  if (lattice.kind === 'metres') return undefined;
  const { indexOf } = latticeOfDomain(domain);
  const [column, row] = indexOf(...lattice.placeOf(0, 0)).map(Math.round);
  const fits = [0, lattice.columns >> 1, lattice.columns - 1].every((i) =>
    [0, lattice.rows >> 1, lattice.rows - 1].every((j) => {
      const [x, y] = indexOf(...lattice.placeOf(i, j));
      return Math.abs(x - column - i) <= SLACK && Math.abs(y - row - j) <= SLACK;
    }),
  );
  return fits ? [column, row] : undefined;
}

function tableAxes(grid: Grid, domain: Domain): Pick<Grid, 'x' | 'y'> | undefined {
  const lattice = latticeOf(grid);
  const offset = lattice && offsetIn(lattice, domain);
  if (!offset) return undefined;
  const { west, south, step } = domain;
  return {
    x: evenDegrees(west + offset[0] * step, step, grid.columns),
    y: evenDegrees(south + offset[1] * step, step, grid.rows),
  };
}

/** The grid in the table's own numbers, if its cells are the domain's. */
export function onDomain(grid: Grid, domain: Domain): Grid | undefined {
  const axes = tableAxes(grid, domain);
  const exact = axes && { ...grid, ...axes, mapping: degreeMapping(domain.pole) };
  return exact && { ...exact, ...centresOf(latticeOf(exact)!) };
}

/** A rotated grid that has the pole and the cells of any domain gets that domain's `rlon` and `rlat`. */
export function withTableAxes(grid: Grid): Grid {
  const { grid_north_pole_longitude: longitude, grid_north_pole_latitude: latitude } = grid.mapping ?? {};
  const samePole = DOMAINS.filter(
    ({ pole }) => pole && pole[1] === latitude && Math.abs(wrapDegrees(pole[0] - Number(longitude))) < 1e-9,
  );
  return { ...grid, ...samePole.map((domain) => tableAxes(grid, domain)).find(Boolean) };
}

/** The least window that holds the domain. It may reach beyond the grid. */
function windowAround(lattice: Lattice, domain: Domain): Window {
  const { columns, rows, placeOf } = latticeOfDomain(domain);
  const outline: LonLat[] = [];
  for (let i = 0; i <= columns; i++) outline.push(placeOf(i - 0.5, -0.5), placeOf(i - 0.5, rows - 0.5));
  for (let j = 0; j <= rows; j++) outline.push(placeOf(-0.5, j - 0.5), placeOf(columns - 0.5, j - 0.5));
  const indices = outline.map((place) => lattice.indexOf(...place));
  const [[column, east], [row, north]] = [0, 1].map((axis) => {
    const edges = indices.map((index) => index[axis] + 0.5);
    return [Math.floor(Math.min(...edges) + SLACK), Math.ceil(Math.max(...edges) - SLACK)];
  });
  return { column, row, columns: east - column, rows: north - row };
}

/** The share of the domain that lies on the grid, from a sample of its cells. */
function coveredShare(lattice: Lattice, domain: Domain): number {
  const { columns, rows, placeOf } = latticeOfDomain(domain);
  const side = 100;
  let covered = 0;
  for (let n = 0; n < side * side; n++) {
    const column = (((n % side) + 0.5) / side) * columns - 0.5;
    const row = ((Math.floor(n / side) + 0.5) / side) * rows - 0.5;
    covered += Number(contains(lattice, placeOf(column, row)));
  }
  return covered / side ** 2;
}

export const middleOf = ({ columns, rows, placeOf }: Lattice): LonLat => placeOf((columns - 1) / 2, (rows - 1) / 2);

function kilometresBetween([lambda, phi]: LonLat, [mu, psi]: LonLat): number {
  const cosine =
    Math.sin(phi * DEGREE) * Math.sin(psi * DEGREE) +
    Math.cos(phi * DEGREE) * Math.cos(psi * DEGREE) * Math.cos((lambda - mu) * DEGREE);
  return Math.round((Math.acos(Math.max(-1, Math.min(1, cosine))) * EARTH_RADIUS) / 1000);
}

/** The official regions that hold a place, as `EUR (Europe)`. */
export function regionsAround(place: LonLat): string[] {
  const homes = DOMAINS.filter((own) => own.pole && contains(latticeOfDomain(own), place));
  return [...new Set(homes.map(({ id, name }) => `${regionOf(id)} (${name})`))];
}

function describeElsewhere(middle: LonLat, domain: Domain): string {
  const distance = kilometresBetween(middle, middleOf(latticeOfDomain(domain)));
  const names = regionsAround(middle);
  const home = names.length > 0 ? `, and lies in ${names.join(' and ')}` : '';
  return `it is outside the domain. Its centre is ${distance} km from the domain's${home}`;
}

/** Why the grid does not hold the whole domain, in words. */
function describeShortfall(lattice: Lattice, domain: Domain): string | undefined {
  const { column, row, columns, rows } = windowAround(lattice, domain);
  const lacking = [-column, column + columns - lattice.columns, -row, row + rows - lattice.rows];
  if (lacking.every((cells) => cells <= 0)) return undefined;
  const middle = middleOf(lattice);
  if (coveredShare(lattice, domain) === 0 && !contains(latticeOfDomain(domain), middle)) {
    return describeElsewhere(middle, domain);
  }
  const sides = SIDES.flatMap((side, n) => {
    const kilometres = Math.round((lacking[n] * lattice.spacing) / 1000);
    return lacking[n] > 0
      ? `${lacking[n]} ${lacking[n] === 1 ? 'cell' : 'cells'} in the ${side} (${kilometres} km)`
      : [];
  });
  return `it is short of the domain by ${sides.join(', ')}`;
}

/** The cells of the grid that the domain needs. */
export function cropWindow(lattice: Lattice, domain: Domain, trimmed: boolean): Window {
  const shortfall = describeShortfall(lattice, domain);
  if (!shortfall) return windowAround(lattice, domain);
  throw new CordexError(
    'input',
    `Cannot crop the ${trimmed ? 'trimmed ' : ''}grid to ${domain.id} (${domain.name}): ${shortfall}.`,
  );
}

function describeExcess(lattice: Lattice, domain: Domain): string | undefined {
  const { columns, rows } = windowAround(lattice, domain);
  const allowed = columns * rows * (offsetIn(lattice, domain) ? 1 : OVERSIZE);
  if (lattice.columns * lattice.rows <= allowed) return undefined;
  return `it has ${lattice.columns} x ${lattice.rows} cells, and the domain needs ${columns} x ${rows}. --crop ${domain.id} cuts it to those`;
}

function describeSpacing({ spacing }: Lattice, id: string): string | undefined {
  const nominal = 1000 * Number(/-(\d+)i?$/.exec(id)?.[1]);
  const isOff = Math.max(spacing / nominal, nominal / spacing) > SPACING_RATIO;
  return isOff ? `its cells are ${Number((spacing / 1000).toPrecision(3))} km, not ${nominal / 1000}` : undefined;
}

/** What speaks against labelling a grid with a domain id. Of a grid that is regridded, only the place matters. */
export function misfits(grid: Grid, id: string, regridded: boolean, table: readonly Domain[] = DOMAINS): string[] {
  const lattice = latticeOf(grid);
  const listed = findDomain(id, table);
  const isOwn = listed && lattice && (listed.pole || offsetIn(lattice, listed));
  const domain = isOwn ? listed : regionGrid(id, 'rotated');
  if (!lattice) {
    const cell = (grid.rows >> 1) * grid.columns + (grid.columns >> 1);
    const middle: LonLat = [grid.longitude?.[cell] ?? NaN, grid.latitude?.[cell] ?? NaN];
    const isOutside = domain && !Number.isNaN(middle[0]) && !contains(latticeOfDomain(domain), middle);
    return isOutside ? [describeElsewhere(middle, domain)] : [];
  }
  const shortfall = domain && describeShortfall(lattice, domain);
  if (regridded) return shortfall ? [shortfall] : [];
  const isMislabelled = id.endsWith('i') && lattice.kind !== 'geographic';
  return [
    isMislabelled ? `an id with "i" is for a regular grid, which --regrid ${id} writes` : undefined,
    describeSpacing(lattice, id),
    shortfall ?? (isOwn ? describeExcess(lattice, listed) : undefined),
  ].filter((text) => text !== undefined);
}

/** The regular grid that `--regrid` names. */
import { spanOf } from '../../arrays.js';
import { CordexError, suggestion } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { type Domain, DOMAINS, findDomain, regionGrid, regionOf } from '../domains.js';
import { contains, type Lattice, nodesOf } from './lattice.js';
import { joinLongitudes, nearGreenwich } from './longitudes.js';

/** The degrees of the regular grid that goes with each of CORDEX's resolutions. */
const STEPS: ReadonlyMap<string, number> = new Map([
  ['50', 0.5],
  ['25', 0.25],
  ['12', 0.125],
]);

type Extent = readonly [low: number, high: number];

function gridOver([west, east]: Extent, [south, north]: Extent, step: number): Omit<Domain, 'id' | 'name'> {
  return {
    columns: Math.round((east - west) / step),
    rows: Math.round((north - south) / step),
    west: west + step / 2,
    south: south + step / 2,
    step,
  };
}

/** Where the table has no regular grid at a resolution, it gets the extent of the domain's coarsest one. */
function namedGrid(id: string, table: readonly Domain[]): Domain | undefined {
  const listed = findDomain(id, table);
  if (listed) return listed.pole ? undefined : listed;
  const resolution = /^[a-z]+-(\d+)i$/i.exec(id)?.[1] ?? '';
  const step = STEPS.get(resolution);
  const model = regionGrid(id, 'regular');
  if (!step || !model) return undefined;
  const extent = (first: number, count: number): Extent => [
    Math.floor((first - model.step / 2) / step) * step,
    Math.ceil((first + (count - 0.5) * model.step) / step) * step,
  ];
  const grid = gridOver(extent(model.west, model.columns), extent(model.south, model.rows), step);
  return { ...grid, id: `${regionOf(model.id)}-${resolution}i`, name: model.name };
}

function checkSpacing(degrees: number): number {
  const parts = Math.round(1 / degrees);
  if (parts >= 1 && Math.abs(parts * degrees - 1) < 1e-3) return 1 / parts;
  if (Number.isInteger(degrees) && degrees > 0 && 90 % degrees === 0) return degrees;
  throw new CordexError(
    'usage',
    `Cells of ${degrees} degrees do not have their edges on whole degrees. Give a spacing such as 1, 0.5, 0.25, 0.1 or 1/12.`,
  );
}

/** A domain's regular grid, or a spacing in degrees. */
export function parseRegrid(given: string | number, table: readonly Domain[] = DOMAINS): Domain | number {
  const text = String(given).trim();
  const [, numerator, denominator = '1'] = /^(-?[\d.]+(?:e-?\d+)?)(?:\/(\d+))?$/.exec(text) ?? [];
  if (numerator) return checkSpacing(Number(numerator) / Number(denominator));
  const grid = namedGrid(text, table);
  if (grid) return grid;
  const regular = table.flatMap(({ id, pole }) => (pole ? [] : id));
  const twin = namedGrid(`${text}i`, table);
  const hint = suggestion(text, twin ? [twin.id] : regular);
  throw new CordexError(
    'usage',
    `--regrid takes a regular grid, as EUR-12i, or degrees, as 0.25, not "${text}".${hint} --domains gives other grids.`,
  );
}

/** The grid of a spacing over the whole degrees that hold a run's grid. It has no name. */
export function gridAround(lattice: Lattice, step: number): Domain {
  const unit = Math.max(1, step);
  const outward = ([low, high]: Extent): Extent => [
    Math.floor(low / unit + 1e-4) * unit,
    Math.ceil(high / unit - 1e-4) * unit,
  ];
  const nodes = nodesOf(lattice);
  const [south, north] = outward(spanOf(nodes.latitude));
  const holds = (pole: number): boolean => lattice.kind !== 'geographic' && contains(lattice, [0, pole]);
  const joined = holds(90) || holds(-90) ? undefined : joinLongitudes(nodes.longitude, lattice.columns + 1);
  const [west, east] = joined ? outward(spanOf(nearGreenwich(joined))) : [-180, 180];
  const longitudes: Extent = east - west >= 360 || east > 360 ? [-180, 180] : [west, east];
  const grid = gridOver(longitudes, [holds(-90) ? -90 : south, holds(90) ? 90 : north], step);
  if (Math.max(grid.columns, grid.rows) > LIMITS.side || grid.columns * grid.rows > LIMITS.columns) {
    const size = `${grid.columns} x ${grid.rows}`;
    throw new CordexError('usage', `A grid of ${step} degrees would have ${size} cells, which is beyond the limits.`);
  }
  return { ...grid, id: '', name: '' };
}

/** The id of a domain's regular grid at a spacing. Undefined for a spacing or a domain that CORDEX does not have. */
export function regularId(id: string, step: number): string | undefined {
  const resolution = [...STEPS].find(([, own]) => own === step)?.[0];
  return resolution && regionGrid(id, 'rotated') && `${regionOf(id)}-${resolution}i`;
}

/** Reads the columns along a line. */
import { extent, range } from 'd3-array';
import { CordexError, type Field, type Run } from '../../browser.js';
import {
  angleBetween,
  EARTH_KILOMETRES,
  latitudeOf,
  type Placer,
  locatorOf,
  longitudeOf,
  stepsAt,
  type Vector3,
} from '../../map/globe.js';
import { isDirection } from '../../map/palette.js';
import { between, type Line, pointsAlong, type AirColumn } from '../../map/section/section.js';
import { alongHeading } from '../../map/section/wind.js';
import type { Cell, SectionData, SectionRequest } from '../messages.js';
import { availabilityOf, fieldAt, frameFor, framesOf, inspectionOf, isAvailable, type FieldWindow } from './fields.js';
import { DEGREE } from '../../physics/constants.js';

/** A long diagonal is read in pieces, so that no field has more values than this. */
const MOST_VALUES = 2 ** 23;

/** The cells around the points: two at least each way, if the grid has them. */
function windowAround({ grid }: Run, points: readonly Cell[]): NonNullable<FieldWindow> {
  const span = (indices: number[], count: number): [first: number, length: number] => {
    const [least = 0, most = 0] = extent(indices);
    const first = Math.max(Math.min(Math.floor(least), count - 2), 0);
    return [first, Math.min(Math.max(Math.ceil(most) - first + 1, 2), count)];
  };
  const [column, columns] = span(
    points.map((point) => point.column),
    grid.columns,
  );
  const [row, rows] = span(
    points.map((point) => point.row),
    grid.rows,
  );
  return { column, row, columns, rows };
}

function piecesOf(run: Run, points: readonly Cell[], mostCells: number): (readonly Cell[])[] {
  const { columns, rows } = windowAround(run, points);
  if (columns * rows <= mostCells || points.length === 1) return [points];
  const half = points.length >> 1;
  return [points.slice(0, half), points.slice(half)].flatMap((part) => piecesOf(run, part, mostCells));
}

/** Bilinear on each level. */
function columnAt(field: Field, { column, row }: Cell): number[] {
  const { values } = field;
  const { columns, rows } = field.grid;
  const isCircular = isDirection(field);
  const west = Math.floor(column);
  const south = Math.floor(row);
  return range(0, values.length, columns * rows).map((plane) => {
    const along = (first: number): number => between(values[first], values[first + 1], column - west, isCircular);
    return between(
      along(plane + south * columns + west),
      along(plane + (south + 1) * columns + west),
      row - south,
      isCircular,
    );
  });
}

const WIND = ['ua', 'va', 'wa'];

/** `ua` and `va` are eastward and northward, and the line's heading changes along it. */
function windAt({ ua, va, wa }: Record<string, Field>, locate: Placer, at: Cell, [from, to]: Line): AirColumn['wind'] {
  const [across, up] = stepsAt(locate, at.column, at.row);
  const towards = (n: number): number => across[n] * (to.column - from.column) + up[n] * (to.row - from.row);
  const northward = columnAt(va, at);
  return {
    along: columnAt(ua, at).map((east, k) => alongHeading([east, northward[k]], [towards(0), towards(1)])),
    upward: columnAt(wa, at),
  };
}

function checkLine({ grid }: Run, line: Line): void {
  const isInside = ({ column, row }: Cell): boolean => column < grid.columns && row < grid.rows;
  if (!line.every(isInside)) throw new CordexError('usage', 'The line leaves the grid.');
}

export async function sectionAlong(
  run: Run,
  request: SectionRequest,
  mostValues: number = MOST_VALUES,
): Promise<SectionData> {
  checkLine(run, request.line);
  const frame = frameFor(run, request, request.frame);
  // The levels rise and sink through a day, so a daily statistic is drawn at their mean heights.
  const isDaily = availabilityOf(run, request).kind === 'statistic';
  const heightsOf = { name: isDaily ? 'zgmean' : 'zg', settings: {} };
  const { levels } = inspectionOf(run, request).grid;
  const hasWind =
    request.wind &&
    !isDaily &&
    WIND.every((name) => isAvailable(run, name) && framesOf(run, { name, settings: {} }).includes(frame));
  const points = pointsAlong(request.line);
  const columns: Pick<AirColumn, 'ground' | 'heights' | 'values' | 'isCircular' | 'wind'>[] = [];
  const places: Vector3[] = [];
  let described: SectionData['field'] | undefined;
  for (const piece of piecesOf(run, points, mostValues / levels)) {
    const window = windowAround(run, piece);
    const field = await fieldAt(run, request, frame, window);
    const heights = await fieldAt(run, heightsOf, frame, window);
    if (field.axes[0]?.name !== 'lev' || field.values.length !== heights.values.length) {
      throw new CordexError('usage', `${request.name} is not on model levels.`);
    }
    const terrain = isAvailable(run, 'orog') && (await fieldAt(run, { name: 'orog', settings: {} }, frame, window));
    const locate = locatorOf(field.grid);
    // Without coordinates the distance is in cells, and no slope can be drawn true.
    const winds = hasWind && locate ? await run.compute(WIND, frame, { window }) : undefined;
    for (const point of piece) {
      const at = { column: point.column - window.column, row: point.row - window.row };
      const ground = terrain ? columnAt(terrain, at)[0] : NaN;
      columns.push({
        ground,
        heights: columnAt(heights, at),
        values: columnAt(field, at),
        isCircular: isDirection(field),
        wind: winds && locate && windAt(winds, locate, at, request.line),
      });
      if (locate) places.push(locate(at.column, at.row));
    }
    const { values: _values, grid: _grid, ...rest } = field;
    described = rest;
  }
  if (columns.every(({ heights }) => heights.every(Number.isNaN))) {
    throw new CordexError('unavailable', 'The input has no heights of the model levels at this time.');
  }
  const isLocated = places.length === points.length;
  const profiles = isLocated ? onEarth(places) : onGrid(points);
  return {
    field: described!,
    distanceUnits: isLocated ? 'km' : 'cells',
    profiles: profiles.map((place, n) => ({ ...place, ...columns[n] })),
  };
}

type Place = Pick<AirColumn, 'distance' | 'longitude' | 'latitude'>;

function onEarth(places: readonly Vector3[]): Place[] {
  let distance = 0;
  return places.map((place, n) => {
    if (n > 0) distance += angleBetween(places[n - 1], place) * DEGREE * EARTH_KILOMETRES;
    return { distance, longitude: longitudeOf(place), latitude: latitudeOf(place) };
  });
}

function onGrid(points: readonly Cell[]): Place[] {
  return points.map(({ column, row }) => ({ distance: Math.hypot(column - points[0].column, row - points[0].row) }));
}

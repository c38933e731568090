/** The part of the grid that a map shows. Positions are in cells from the grid's south-west corner. */
import { clamp } from '../physics/clamp.js';

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

export interface Viewport {
  /** 1 shows the whole grid, and 2 half of each side. */
  readonly zoom: number;
  /** The south-west corner of what is shown. */
  readonly left: number;
  readonly bottom: number;
}

export const WHOLE: Viewport = { zoom: 1, left: 0, bottom: 0 };

/** The closest view still has this many cells along its longer side. */
const FEWEST_CELLS = 6;

export const closestZoom = ({ columns, rows }: Size): number =>
  Math.max(1, columns / FEWEST_CELLS, rows / FEWEST_CELLS);

/** The nearest view that lies inside the grid. */
export function confined(size: Size, viewport: Viewport): Viewport {
  const zoom = clamp(viewport.zoom, 1, closestZoom(size));
  return {
    zoom,
    left: clamp(viewport.left, 0, size.columns - size.columns / zoom),
    bottom: clamp(viewport.bottom, 0, size.rows - size.rows / zoom),
  };
}

/** Shares of the map's width from the left, and of its height from the bottom. */
export type Spot = readonly [across: number, up: number];

export function positionAt({ columns, rows }: Size, viewport: Viewport, [across, up]: Spot): [number, number] {
  const { zoom, left, bottom } = viewport;
  return [left + (across * columns) / zoom, bottom + (up * rows) / zoom];
}

export function spotOf({ columns, rows }: Size, { zoom, left, bottom }: Viewport, x: number, y: number): Spot {
  return [((x - left) * zoom) / columns, ((y - bottom) * zoom) / rows];
}

/** Magnifies by `factor`, and brings what was at the spot `from` to the spot `to`. */
export function moved(size: Size, viewport: Viewport, factor: number, from: Spot, to: Spot = from): Viewport {
  const [x, y] = positionAt(size, viewport, from);
  const zoom = clamp(viewport.zoom * factor, 1, closestZoom(size));
  return confined(size, { zoom, left: x - (to[0] * size.columns) / zoom, bottom: y - (to[1] * size.rows) / zoom });
}

/** Where the whole grid lies when `box` shows the viewport. */
export function sheetOf(box: PixelBox, { columns, rows }: Size, { zoom, left, bottom }: Viewport): PixelBox {
  const width = box.width * zoom;
  const height = box.height * zoom;
  return { x: box.x - (left / columns) * width, y: box.y + box.height + (bottom / rows - 1) * height, width, height };
}

export interface PixelBox {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

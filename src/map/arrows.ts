/** Wind arrows, turned from east and north to the directions of the grid. */
import { range } from 'd3-array';
import type { Grid } from '../wrf/grid.js';
import { type Placer, locatorOf, stepsAt } from './globe.js';
import type { Pen, Wind } from './scene.js';
import { type PixelBox, sheetOf, type Viewport } from './viewport.js';
import { strokeHairline, strokeWithHalo } from './style.js';

/** In pixels: the least distance between arrows, and the length of the arrow in the key. */
export const SPACING = 34;
export const KEY_LENGTH = 28;

const KEY_SPEEDS = [1, 2, 5, 10, 15, 20, 30, 50, 75, 100];

export const keySpeed = ({ fastest }: Pick<Wind, 'fastest'>): number =>
  KEY_SPEEDS.find((speed) => speed >= 0.75 * fastest) ?? KEY_SPEEDS.at(-1)!;

/** The columns and rows that a wind crosses, up to a common factor. Without coordinates, columns run east. */
export function towardsGrid(
  locate: Placer | undefined,
  [column, row]: readonly [number, number],
  [east, north]: readonly [number, number],
): [number, number] {
  if (!locate) return [east, north];
  const [across, up] = stepsAt(locate, column, row);
  const sign = Math.sign(across[0] * up[1] - across[1] * up[0]);
  return [sign * (east * up[1] - north * up[0]), sign * (north * across[0] - east * across[1])];
}

/** Adds an arrow that is centred on (x, y) to the pen's path. */
export function traceArrow(pen: Pen, x: number, y: number, angle: number, length: number): void {
  const along = (distance: number, turn: number = 0): [number, number] => [
    x + (length / 2) * Math.cos(angle) - distance * Math.cos(angle + turn),
    y + (length / 2) * Math.sin(angle) - distance * Math.sin(angle + turn),
  ];
  const head = Math.min(5.5, 0.45 * length);
  pen.moveTo(...along(length));
  pen.lineTo(...along(0));
  pen.moveTo(...along(head, 0.45));
  pen.lineTo(...along(0));
  pen.lineTo(...along(head, -0.45));
}

/** Every so many cells of those that are in view. They are counted from the grid's corner, so they stay put in a pan. */
function spacedCells(first: number, shown: number, count: number, pixels: number): number[] {
  const stride = Math.ceil((SPACING * shown) / pixels);
  const start = stride * Math.floor(first / stride) + (stride >> 1);
  return range(start, Math.min(first + shown + stride, count), stride);
}

export function drawArrows(pen: Pen, box: PixelBox, grid: Grid, viewport: Viewport, wind: Wind, draft: boolean): void {
  const { columns, rows } = grid;
  const { zoom, left, bottom } = viewport;
  const sheet = sheetOf(box, grid, viewport);
  const width = sheet.width / columns;
  const height = sheet.height / rows;
  const locate = locatorOf(grid);
  const scale = KEY_LENGTH / keySpeed(wind);
  pen.beginPath();
  for (const row of spacedCells(bottom, rows / zoom, rows, box.height)) {
    for (const column of spacedCells(left, columns / zoom, columns, box.width)) {
      const vector = [wind.eastward[row * columns + column], wind.northward[row * columns + column]] as const;
      const length = scale * Math.hypot(...vector);
      if (!(length > 0)) continue;
      const [i, j] = towardsGrid(locate, [column, row], vector);
      const angle = Math.atan2(-j * height, i * width);
      traceArrow(pen, sheet.x + (column + 0.5) * width, sheet.y + sheet.height - (row + 0.5) * height, angle, length);
    }
  }
  if (draft) strokeHairline(pen);
  else strokeWithHalo(pen, 1.1);
}

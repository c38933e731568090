/** Paints each pixel in the colour of its cell. Nothing is smoothed, so every colour is a value of the field. */
import { SHADES } from './palette.js';
import type { Box, Pen, Range } from './scene.js';
import { HATCH } from './style.js';

export interface Plane {
  readonly columns: number;
  readonly rows: number;
  readonly values: ArrayLike<number>;
}

export interface Colouring {
  readonly range: Range;
  readonly palette: Uint8ClampedArray;
}

/** Without a colouring, all cells are drawn as missing. */
export function paintCells(pen: Pen, box: Box, { columns, rows, values }: Plane, colouring?: Colouring): void {
  const density = pen.getTransform().a;
  const [left, top, width, height] = [box.x, box.y, box.width, box.height].map((size) => Math.round(size * density));
  const image = pen.createImageData(Math.max(width, 1), Math.max(height, 1));
  const { data } = image;
  const [low, high] = colouring?.range ?? [NaN, NaN];
  const [period, stripe] = [Math.round(7 * density), Math.round(1.4 * density)];
  for (let y = 0, at = 0; y < height; y++) {
    const first = (rows - 1 - Math.floor(((y + 0.5) * rows) / height)) * columns;
    for (let x = 0; x < width; x++, at += 4) {
      const share = (values[first + Math.floor(((x + 0.5) * columns) / width)] - low) / (high - low);
      const missing = Number.isNaN(share);
      const colours = missing ? ((x + y) % period < stripe ? HATCH.line : HATCH.ground) : colouring!.palette;
      const from = missing ? 0 : 3 * Math.round(Math.min(Math.max(share, 0), 1) * (SHADES - 1));
      data[at] = colours[from];
      data[at + 1] = colours[from + 1];
      data[at + 2] = colours[from + 2];
      data[at + 3] = 255;
    }
  }
  pen.putImageData(image, left, top);
}

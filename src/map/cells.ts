/** Paints each pixel in the colour of its cell. Nothing is smoothed, so every colour is a value of the field. */
import { SHADES } from './palette.js';
import type { Pen, Range } from './scene.js';
import { type PixelBox, positionAt, type Viewport, WHOLE } from './viewport.js';
import { clamp } from '../physics/clamp.js';
import { HATCH, OUTSIDE } from './style.js';

export interface Plane {
  readonly columns: number;
  readonly rows: number;
  readonly values: ArrayLike<number>;
  /** 1 where a missing cell is left blank. */
  readonly margin?: Uint8Array;
}

export interface Colouring {
  readonly range: Range;
  readonly palette: Uint8ClampedArray;
}

/** Each red, green and blue as one opaque pixel of an image. */
function pixelsOf(colours: ArrayLike<number>): Uint32Array {
  const bytes = new Uint8Array((4 * colours.length) / 3).fill(255);
  for (let n = 0; n < colours.length; n++) bytes[n + Math.floor(n / 3)] = colours[n];
  return new Uint32Array(bytes.buffer);
}

const [HATCH_LINE, HATCH_GROUND, BLANK] = pixelsOf([...HATCH.line, ...HATCH.ground, ...OUTSIDE]);

/** Without a colouring, all cells are drawn as missing. */
export function paintCells(
  pen: Pen,
  box: PixelBox,
  plane: Plane,
  colouring?: Colouring,
  viewport: Viewport = WHOLE,
): void {
  const { columns, rows, values, margin } = plane;
  const density = pen.raster?.density ?? pen.getTransform().a;
  const [left, top, width, height] = [box.x, box.y, box.width, box.height].map((size) => Math.round(size * density));
  const image = pen.createImageData(Math.max(width, 1), Math.max(height, 1));
  const pixels = new Uint32Array(image.data.buffer, image.data.byteOffset, image.width * image.height);
  const shades = pixelsOf(colouring?.palette ?? []);
  const [low, high] = colouring?.range ?? [NaN, NaN];
  const shadesPerUnit = (SHADES - 1) / (high - low);
  const period = Math.round(7 * density);
  const stripe = Math.round(1.4 * density);
  const columnAt = Int32Array.from({ length: width }, (_, x) =>
    clamp(Math.floor(positionAt(plane, viewport, [(x + 0.5) / width, 0])[0]), 0, columns - 1),
  );
  for (let y = 0; y < height; y++) {
    const row = clamp(Math.floor(positionAt(plane, viewport, [0, 1 - (y + 0.5) / height])[1]), 0, rows - 1);
    for (let x = 0; x < width; x++) {
      const shade = (values[row * columns + columnAt[x]] - low) * shadesPerUnit;
      if (shade >= 0) pixels[y * width + x] = shades[shade < SHADES - 1 ? (shade + 0.5) | 0 : SHADES - 1];
      else if (shade < 0) pixels[y * width + x] = shades[0];
      else if (margin?.[row * columns + columnAt[x]]) pixels[y * width + x] = BLANK;
      else pixels[y * width + x] = (x + y) % period < stripe ? HATCH_LINE : HATCH_GROUND;
    }
  }
  if (pen.raster) pen.raster.place(image, box);
  else pen.putImageData(image, left, top);
}

/** An animated GIF whose frames share one table of colours, so that a value keeps its colour. */
import { range } from 'd3-array';
import { rgb } from 'd3-color';
import { GIFEncoder, nearestColorIndex } from 'gifenc';
import { paletteOf, SHADES } from '../palette.js';
import type { Scene } from '../scene.js';
import { HATCH, INK, OUTSIDE } from '../style.js';

type Colour = readonly number[];

const partsOf = (colour: string): Colour => [rgb(colour).r, rgb(colour).g, rgb(colour).b];
const mixed = (a: Colour, b: Colour, share: number): Colour =>
  a.map((part, n) => Math.round(part + share * (b[n] - part)));

/** At most `count`, without those that differ least from the one before. */
function thinned(colours: readonly Colour[], count: number, least: number = 1): Colour[] {
  const kept = [colours[0]];
  for (const colour of colours) {
    if (Math.hypot(...colour.map((part, n) => part - kept[kept.length - 1][n])) >= least) kept.push(colour);
  }
  return kept.length <= count ? kept : thinned(colours, count, 1.1 * least);
}

/** The colour bar, the same under the edge of a line and under a halo, and the inks. At most 256. */
function coloursOf({ subject, range: limits = [0, 1], colours }: Scene): Colour[] {
  const palette = paletteOf(subject, limits, colours);
  const all = range(SHADES).map((shade): Colour => [...palette.subarray(3 * shade, 3 * shade + 3)]);
  const shades = (count: number): Colour[] => thinned(all, count);
  const [paper, ink] = [INK.paper, INK.text].map(partsOf);
  return [
    ...range(16).map((n) => mixed(paper, ink, n / 15)),
    ...[partsOf(INK.muted), partsOf(INK.isoline), HATCH.ground, HATCH.line, OUTSIDE],
    ...shades(160),
    ...[0.25, 0.6].flatMap((share) => shades(24).map((shade) => mixed(shade, ink, share))),
    ...shades(24).map((shade) => mixed(shade, paper, 0.5)),
  ];
}

export function startGif(first: Scene, perSecond: number): { add(image: ImageData): void; finish(): Uint8Array } {
  const encoder = GIFEncoder();
  const colours = coloursOf(first);
  // For each red, green and blue, 1 more than its index, or 0 until it is met.
  const known = new Uint8Array(2 ** 24);
  let palette: Colour[] | undefined = colours;
  return {
    add({ data, width, height }) {
      const indices = new Uint8Array(width * height);
      for (let n = 0; n < indices.length; n++) {
        const key = (data[4 * n] << 16) | (data[4 * n + 1] << 8) | data[4 * n + 2];
        known[key] ||= 1 + nearestColorIndex(colours, [...data.subarray(4 * n, 4 * n + 3)]);
        indices[n] = known[key] - 1;
      }
      encoder.writeFrame(indices, width, height, { palette, delay: 1000 / perSecond });
      palette = undefined;
    },
    finish() {
      encoder.finish();
      return encoder.bytes();
    },
  };
}

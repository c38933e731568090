/** The wind in the plane of a cross-section, as arrows. */
import { range } from 'd3-array';
import { KEY_LENGTH, keySpeed, SPACING, traceArrow } from '../arrows.js';
import type { Displacement } from '../globe.js';
import { valueLabel } from '../labels.js';
import type { Pen } from '../scene.js';
import type { PixelBox } from '../viewport.js';
import { strokeWithHalo } from '../style.js';
import { lengthOf, profileAt, type Section, windAtHeight } from './section.js';

/** The part of a wind that blows along a heading. Both are given as east and north. */
export const alongHeading = ([east, north]: Displacement, heading: Displacement): number =>
  (east * heading[0] + north * heading[1]) / Math.hypot(...heading);

interface Framed extends Section {
  readonly bottom: number;
  readonly top: number;
}

/** In pixels, and as the pixels' speeds at the scale of the distance, in m/s. */
interface Arrow {
  readonly x: number;
  readonly y: number;
  readonly right: number;
  readonly up: number;
}

/** How many times the picture stretches heights. The upward wind is stretched as much, so arrows follow the air's path. */
const stretchOf = (box: PixelBox, section: Framed): number =>
  (box.height / (section.top - section.bottom)) * ((1000 * lengthOf(section)) / box.width);

export function arrowsOf(box: PixelBox, section: Framed): Arrow[] {
  const stretch = stretchOf(box, section);
  const shares = (pixels: number, apart: number): number[] => {
    const count = Math.max(Math.floor(pixels / apart), 1);
    return range(count).map((n) => (n + 0.5) / count);
  };
  return shares(box.width, 0.9 * SPACING).flatMap((across) => {
    const profile = profileAt(section, across * lengthOf(section));
    return shares(box.height, 0.65 * SPACING).flatMap((up) => {
      const wind = windAtHeight(profile, section.bottom + up * (section.top - section.bottom));
      if (!wind || Number.isNaN(wind.along + wind.upward)) return [];
      return {
        x: box.x + across * box.width,
        y: box.y + (1 - up) * box.height,
        right: wind.along,
        up: stretch * wind.upward,
      };
    });
  });
}

/** Returns the words of the key, or undefined if there is no wind. The caller clips to the box. */
export function drawSectionWind(pen: Pen, box: PixelBox, section: Framed): string | undefined {
  const arrows = arrowsOf(box, section);
  if (arrows.length === 0) return undefined;
  const speed = keySpeed({ fastest: Math.max(...arrows.map(({ right, up }) => Math.hypot(right, up))) });
  pen.beginPath();
  for (const { x, y, right, up } of arrows) {
    traceArrow(pen, x, y, Math.atan2(-up, right), (KEY_LENGTH * Math.hypot(right, up)) / speed);
  }
  strokeWithHalo(pen, 1, undefined, 0.5);
  const upward = Number((speed / stretchOf(box, section)).toPrecision(2));
  return `${valueLabel(speed, 'm s-1')} along the line, or ${valueLabel(upward, 'm s-1')} upward`;
}

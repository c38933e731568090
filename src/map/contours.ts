/** Isolines of a variable over the map, with their values written into them. */
import { range as sequence, tickStep } from 'd3-array';
import { contours } from 'd3-contour';
import type { Plane } from './cells.js';
import { withMinus } from './labels.js';
import { extentOf } from './palette.js';
import type { Isolines, Pen, Range, Subject } from './scene.js';
import { type PixelBox, sheetOf, type Size, type Viewport } from './viewport.js';
import { INK, strokeHairline, strokeWithHalo, write } from './style.js';

type Point = readonly [x: number, y: number];

export interface Contour {
  readonly level: number;
  readonly points: readonly Point[];
}

/** Weather maps have always shown these by their lines. A height on model levels only follows the terrain. */
export const hasOwnIsolines = ({ longName, difference }: Subject, axes: readonly { name: string }[]): boolean =>
  !difference && /sea.level pressure|geopotential height/i.test(longName) && !axes.some(({ name }) => name === 'lev');

/** More lines than this would hide the map. */
export const MOST_ISOLINES = 200;

/** A round step that gives about a dozen lines. Isobars are 4 hPa apart, as on a weather chart, where that suits. */
export function automaticInterval([low, high]: Range, units: string): number {
  if (units === 'hPa' && high - low > 24 && high - low < 100) return 4;
  return high > low ? tickStep(low, high, 12) : 1;
}

/**
 * In cells from the south-west corner. A line ends at the outermost centres and beside missing cells, where d3 would
 * close it, so d3 only says between which two cells it passes.
 */
export function contoursOf({ columns, rows, values }: Plane, interval: number): Contour[] {
  const [low, high] = extentOf(values) ?? [0, 0];
  const valueAt = (i: number, j: number): number =>
    i >= 0 && i < columns && j >= 0 && j < rows ? values[j * columns + i] : NaN;
  const tracer = contours().size([columns, rows]).smooth(false);
  const lines: Contour[] = [];
  for (const step of sequence(Math.floor(low / interval) + 1, Math.ceil(high / interval))) {
    const level = Number((step * interval).toPrecision(12));
    for (const ring of tracer.contour(values as number[], level).coordinates.flat()) {
      const pieces: Point[][] = [[]];
      for (const [x, y] of ring) {
        const [i, j] = [Math.floor(x - 0.5), Math.floor(y - 0.5)];
        const [across, up] = Number.isInteger(x) ? [1, 0] : [0, 1];
        const share = (level - valueAt(i, j)) / (valueAt(i + across, j + up) - valueAt(i, j));
        if (Number.isNaN(share)) pieces.push([]);
        else pieces[pieces.length - 1].push([i + 0.5 + across * share, j + 0.5 + up * share]);
      }
      // The ring began somewhere along a line.
      if (pieces.length > 1) pieces[0] = [...pieces.pop()!, ...pieces[0].slice(1)];
      for (const points of pieces) if (points.length > 1) lines.push({ level, points });
    }
  }
  return lines;
}

/** The most values along a side that lines are traced through. */
const SAMPLES = { draft: 70, final: 300 };

/** What is in view, as means of squares of `stride` cells if it has too many, and where that lies on the map. */
function inView(plane: Plane, sheet: PixelBox, viewport: Viewport, samples: number): { part: Plane; box: PixelBox } {
  const { columns, rows, values } = plane;
  const stride = Math.ceil(Math.max(columns, rows) / viewport.zoom / samples);
  const span = (first: number, count: number): [start: number, length: number] => {
    const start = Math.max(Math.floor(first / stride) - 1, 0);
    const end = Math.min(Math.ceil((first + count / viewport.zoom) / stride) + 1, Math.floor(count / stride));
    return [start * stride, end - start];
  };
  const [left, width] = span(viewport.left, columns);
  const [bottom, height] = span(viewport.bottom, rows);
  const means = new Float64Array(width * height);
  for (let j = 0; j < height * stride; j++) {
    const from = (bottom + j) * columns + left;
    const to = Math.floor(j / stride) * width;
    for (let i = 0; i < width * stride; i++) means[to + Math.floor(i / stride)] += values[from + i] / stride ** 2;
  }
  const box = {
    x: sheet.x + (sheet.width * left) / columns,
    y: sheet.y + sheet.height * (1 - (bottom + height * stride) / rows),
    width: (sheet.width * width * stride) / columns,
    height: (sheet.height * height * stride) / rows,
  };
  return { part: { columns: width, rows: height, values: means }, box };
}

export interface ContourLabel {
  readonly text: string;
  readonly at: Point;
  readonly angle: number;
  readonly width: number;
}

/** In pixels: the type, the least distance of a label from any other, and from the next on its own line. */
const LABEL = { size: 11, apart: 40, along: 330, stride: 6 };

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Points at even steps along a line. */
function paced(points: readonly Point[]): Point[] {
  const steps: Point[] = [];
  let ahead = 0;
  for (let n = 1; n < points.length; n++) {
    const [from, to] = [points[n - 1], points[n]];
    const length = distance(from, to);
    for (; ahead < length; ahead += LABEL.stride) {
      steps.push([from[0] + ((to[0] - from[0]) * ahead) / length, from[1] + ((to[1] - from[1]) * ahead) / length]);
    }
    ahead -= length;
  }
  return steps;
}

/** Upright, inside the box, clear of each other, and where a line is straightest. The lines are in pixels. */
export function placeLabels(lines: readonly Contour[], box: PixelBox): ContourLabel[] {
  const labels: ContourLabel[] = [];
  for (const { level, points } of lines.toSorted((a, b) => b.points.length - a.points.length)) {
    const text = withMinus(Math.abs(level) < 1e-3 && level !== 0 ? level.toExponential() : String(level));
    const width = 0.62 * LABEL.size * text.length + 6;
    const reach = Math.ceil(width / 2 / LABEL.stride);
    const steps = paced(points);
    if (steps.length < 5 * reach) continue;
    const isInside = ([x, y]: Point): boolean =>
      Math.min(x - box.x, box.x + box.width - x, y - box.y, box.y + box.height - y) > width / 2 + 4;
    const spots = sequence(reach, steps.length - reach)
      .filter((n) => isInside(steps[n]))
      .map((n) => {
        const [from, to] = [steps[n - reach], steps[n + reach]];
        const straightness = distance(from, to) / (2 * reach * LABEL.stride);
        const angle = Math.atan((to[1] - from[1]) / (to[0] - from[0]));
        return { at: steps[n], angle, straightness, merit: straightness - 0.01 * Math.abs(angle) };
      })
      .filter(({ straightness }) => straightness > 0.8)
      .sort((a, b) => b.merit - a.merit);
    const first = labels.length;
    for (const { at, angle } of spots) {
      const isClear = labels.every((other, n) => distance(other.at, at) > (n < first ? LABEL.apart : LABEL.along));
      if (isClear) labels.push({ text, at, angle, width });
    }
  }
  return labels;
}

export function strokeIsoline(pen: Pen): void {
  strokeWithHalo(pen, 1.4, INK.isoline, 0.35);
}

/** The caller clips to the box. Returns the labels, which go above all else. */
export function drawIsolines(
  pen: Pen,
  box: PixelBox,
  { columns, rows }: Size,
  viewport: Viewport,
  { values, interval }: Isolines,
  draft: boolean,
): ContourLabel[] {
  const plane = { columns, rows, values };
  const { part, box: own } = inView(plane, sheetOf(box, plane, viewport), viewport, SAMPLES[draft ? 'draft' : 'final']);
  const inPixels = ([i, j]: Point): Point => [
    own.x + (own.width * i) / part.columns,
    own.y + own.height * (1 - j / part.rows),
  ];
  const lines = contoursOf(part, interval).map(({ level, points }) => ({ level, points: points.map(inPixels) }));
  const labels = draft ? [] : placeLabels(lines, box);

  pen.save();
  pen.beginPath();
  pen.rect(box.x, box.y, box.width, box.height);
  for (const { at, angle, width } of labels) {
    pen.moveTo(at[0] + (width / 2) * Math.cos(angle), at[1] + (width / 2) * Math.sin(angle));
    pen.ellipse(...at, width / 2, 0.7 * LABEL.size, angle, 0, 2 * Math.PI);
  }
  pen.clip('evenodd');
  pen.beginPath();
  for (const { points } of lines) points.forEach((point, n) => (n === 0 ? pen.moveTo(...point) : pen.lineTo(...point)));
  if (draft) strokeHairline(pen, INK.isoline);
  else strokeIsoline(pen);
  pen.restore();
  return labels;
}

export function drawIsolineLabels(pen: Pen, labels: readonly ContourLabel[]): void {
  for (const { text, at, angle } of labels) {
    pen.save();
    pen.translate(...at);
    pen.rotate(angle);
    const style = { size: LABEL.size, bold: true, colour: INK.isoline, align: 'center', halo: true } as const;
    write(pen, text, 0, 0.36 * LABEL.size, style);
    pen.restore();
  }
}

/** Under the map: the colour bar, and the keys to isolines, arrows and missing cells. */
import { range as sequence, ticks, tickStep } from 'd3-array';
import { KEY_LENGTH, keySpeed, traceArrow } from './arrows.js';
import { type Colouring, paintCells } from './cells.js';
import { strokeIsoline } from './contours.js';
import { powerOfTen, unitsLabel, valueLabel, withMinus } from './labels.js';
import { extentOf, SHADES, surveyOf } from './palette.js';
import type { Isolines, Pen, Range, Scene } from './scene.js';
import type { PixelBox } from './viewport.js';
import { INK, strokeWithHalo, write } from './style.js';

const BAR_HEIGHT = 13;
const POINT = 10;

/** Round values in a range. Very small or large ones are written in units of ten to the `power`. */
export function barTicks([low, high]: Range, count: number): { power: number; marks: [number, string][] } {
  const size = Math.floor(Math.log10(Math.max(-low, high)));
  const power = size < -2 || size > 5 ? size : 0;
  const decimals = Math.min(Math.max(0, power - Math.floor(Math.log10(tickStep(low, high, count)) + 1e-9)), 12);
  const label = (value: number): string => (value === 0 ? '0' : withMinus((value / 10 ** power).toFixed(decimals)));
  return { power, marks: ticks(low, high, count).map((value) => [value, label(value)]) };
}

/** A pointed end says that values lie beyond it. */
export function drawColourBar(
  pen: Pen,
  area: PixelBox,
  { subject, values }: Pick<Scene, 'subject' | 'values'>,
  colouring: Colouring,
): void {
  const [low, high] = colouring.range;
  const [least, most] = extentOf(values) ?? colouring.range;
  const bar = { x: area.x + POINT, y: area.y, width: area.width - 2 * POINT, height: BAR_HEIGHT };
  const ramp = sequence(SHADES).map((n) => low + ((high - low) * n) / (SHADES - 1));
  paintCells(pen, bar, { columns: SHADES, rows: 1, values: ramp }, colouring);

  const [right, bottom] = [bar.x + bar.width, bar.y + BAR_HEIGHT];
  const ends = [
    { beyond: least < low, x: bar.x, tip: bar.x - POINT, shade: 0 },
    { beyond: most > high, x: right, tip: right + POINT, shade: SHADES - 1 },
  ];
  [pen.strokeStyle, pen.lineWidth] = [INK.muted, 0.75];
  for (const { x, tip, shade } of ends.filter(({ beyond }) => beyond)) {
    pen.beginPath();
    pen.moveTo(x, bar.y);
    pen.lineTo(tip, bar.y + BAR_HEIGHT / 2);
    pen.lineTo(x, bottom);
    pen.fillStyle = `rgb(${colouring.palette.subarray(3 * shade, 3 * shade + 3).join()})`;
    pen.fill();
    pen.stroke();
  }
  pen.strokeRect(bar.x, bar.y, bar.width, BAR_HEIGHT);

  const { power, marks } = barTicks(colouring.range, Math.max(3, bar.width / 85));
  for (const [value, label] of marks) {
    const x = bar.x + (bar.width * (value - low)) / (high - low);
    write(pen, label, x, bottom + 18, { align: 'center', colour: INK.text });
    pen.fillRect(x - 0.4, bottom, 0.8, 4);
  }
  const units = [power === 0 ? '' : powerOfTen(power), unitsLabel(subject.units)].join(' ').trim();
  const title = units ? `${subject.name} (${units})` : subject.name;
  const style = { size: 13, align: 'center', colour: INK.text, room: area.width } as const;
  write(pen, title, area.x + area.width / 2, bottom + 37, style);
}

/** A sample of what the map draws, on the baseline `y`, and its meaning. */
interface Key {
  readonly text: string;
  readonly width: number;
  draw(pen: Pen, x: number, y: number): void;
}

function blankKey(text: string, margin?: Uint8Array): Key {
  const plane = { columns: 1, rows: 1, values: [NaN], margin };
  return { text, width: 20, draw: (pen, x, y) => paintCells(pen, { x, y: y - 11, width: 20, height: 13 }, plane) };
}

export function arrowKey(text: string): Key {
  const draw = (pen: Pen, x: number, y: number): void => {
    pen.beginPath();
    traceArrow(pen, x + KEY_LENGTH / 2, y - 4, 0, KEY_LENGTH);
    strokeWithHalo(pen, 1.1);
  };
  return { text, width: KEY_LENGTH, draw };
}

function isolineKey({ label, interval, units }: Isolines): Key {
  const draw = (pen: Pen, x: number, y: number): void => {
    pen.beginPath();
    pen.moveTo(x, y - 4);
    pen.lineTo(x + 20, y - 4);
    strokeIsoline(pen);
  };
  return { text: `${label}, every ${valueLabel(interval, units)}`, width: 20, draw };
}

function keysOf({ values, margin, isolines, wind }: Scene): Key[] {
  const hasMissing = margin
    ? values.some((value, n) => Number.isNaN(value) && !margin[n])
    : surveyOf(values).hasMissing;
  return [
    isolines && isolineKey(isolines),
    wind && arrowKey(`${valueLabel(keySpeed(wind), 'm s-1')} ${wind.label}`),
    hasMissing ? blankKey('missing') : undefined,
    margin && blankKey('no data', Uint8Array.of(1)),
  ].filter((key) => key !== undefined);
}

const LINE_HEIGHT = 16;

/** On one line, or two if they need them. Returns where they end. */
export function drawKeys(pen: Pen, area: PixelBox, keys: readonly Key[]): { x: number; y: number } {
  const right = area.x + area.width;
  let { x, y } = area;
  for (const { text, width, draw } of keys) {
    if (x > area.x && y === area.y && x + width + 6.5 * text.length > right) [x, y] = [area.x, y + LINE_HEIGHT];
    draw(pen, x, y);
    x += width + 7;
    x += 16 + write(pen, text, x, y, { room: right - x });
  }
  return { x, y };
}

export function drawLegend(pen: Pen, area: PixelBox, scene: Scene, colouring: Colouring | undefined): void {
  const right = area.x + area.width;
  if (colouring) drawColourBar(pen, area, scene, colouring);
  else write(pen, 'Every cell is missing.', area.x + area.width / 2, area.y + 18, { size: 14, align: 'center' });
  const top = area.y + 70;
  const end = drawKeys(pen, { ...area, y: top }, keysOf(scene));
  if (!scene.footnote) return;
  const isBeside = right - end.x > 6 * scene.footnote.length || end.y > top;
  const style = { size: 11, align: 'right', room: isBeside ? right - end.x : area.width } as const;
  write(pen, scene.footnote, right, isBeside ? end.y : top + LINE_HEIGHT, style);
}

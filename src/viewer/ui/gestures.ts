/** What the pointer and the keys do on the map: choose a cell, zoom, pan, and draw the line of a cross-section. */
import { batch, signal } from '@preact/signals';
import type { Line } from '../../map/section/section.js';
import { moved, positionAt, type Size, type Spot, spotOf, WHOLE } from '../../map/viewport.js';
import { clamp } from '../../physics/clamp.js';
import type { Cell } from '../messages.js';
import { cell, isDrawing, line, viewport } from '../state/selection.js';

/** The cell under the pointer, or under the cursor that the arrow keys move. */
export const pointed = signal<Cell>();
/** True while the map moves, and for a moment after. */
export const isMoving = signal(false);
/** The line that is being drawn or changed, and which of its ends follows the pointer. */
export const sketch = signal<{ readonly line: Line; readonly end: number }>();

const REST_MILLISECONDS = 160;
/** A press that wanders fewer pixels than this is a click. */
const CLICK_PIXELS = 4;
const ZOOM_STEP = 2;
const CENTRE: Spot = [0.5, 0.5];

let resting: ReturnType<typeof setTimeout> | undefined;

function move(size: Size, factor: number, from: Spot, to?: Spot): void {
  batch(() => {
    viewport.value = moved(size, viewport.value, factor, from, to);
    isMoving.value = true;
  });
  clearTimeout(resting);
  resting = setTimeout(() => (isMoving.value = false), REST_MILLISECONDS);
}

export function zoom(size: Size, how: 'in' | 'out' | 'whole', around: Spot = CENTRE): void {
  viewport.value =
    how === 'whole' ? WHOLE : moved(size, viewport.value, how === 'in' ? ZOOM_STEP : 1 / ZOOM_STEP, around);
}

function nearest({ columns, rows }: Size, column: number, row: number): Cell {
  return { column: clamp(Math.floor(column), 0, columns - 1), row: clamp(Math.floor(row), 0, rows - 1) };
}

const cellAt = (size: Size, spot: Spot): Cell => nearest(size, ...positionAt(size, viewport.value, spot));
const isSame = (a: Cell | undefined, b: Cell): boolean => a?.column === b.column && a.row === b.row;

export const spotOfCell = (size: Size, { column, row }: Cell): Spot =>
  spotOf(size, viewport.value, column + 0.5, row + 0.5);

function spotUnder(event: MouseEvent): Spot {
  const { left, bottom, width, height } = (event.currentTarget as Element).getBoundingClientRect();
  return [(event.clientX - left) / width, (bottom - event.clientY) / height];
}

function pointAt(place: Cell): void {
  if (isSame(pointed.value, place)) return;
  pointed.value = place;
  if (!sketch.value) return;
  const { line: ends, end } = sketch.value;
  sketch.value = { line: end === 0 ? [place, ends[1]] : [ends[0], place], end };
}

export function stopDrawing(): void {
  batch(() => {
    sketch.value = undefined;
    isDrawing.value = false;
  });
}

/** A line needs two cells. Until it has them, it goes on following the pointer. */
function finishLine(): void {
  const ends = sketch.value!.line;
  if (isSame(...ends)) return;
  line.value = ends;
  stopDrawing();
}

/** The pointers that are down, where they were last. */
const pressed = new Map<number, { readonly spot: Spot; readonly x: number; readonly y: number }>();
let isClick = false;

const pressOf = (event: PointerEvent): { spot: Spot; x: number; y: number } => ({
  spot: spotUnder(event),
  x: event.clientX,
  y: event.clientY,
});

export function onPointerDown(size: Size, event: PointerEvent): void {
  if (event.button !== 0) return;
  (event.currentTarget as Element).setPointerCapture(event.pointerId);
  pressed.set(event.pointerId, pressOf(event));
  isClick = pressed.size === 1;
  const place = cellAt(size, spotUnder(event));
  const handle = (event.target as HTMLElement).dataset.end;
  if (!sketch.value && isDrawing.value) sketch.value = { line: [place, place], end: 1 };
  if (!sketch.value && handle && line.value) sketch.value = { line: line.value, end: Number(handle) };
  pointAt(place);
}

export function onPointerMove(size: Size, event: PointerEvent): void {
  const before = pressed.get(event.pointerId);
  const now = pressOf(event);
  if (!before || sketch.value) return pointAt(cellAt(size, now.spot));
  if (isClick && Math.hypot(now.x - before.x, now.y - before.y) < CLICK_PIXELS) return;
  isClick = false;
  const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
  pressed.set(event.pointerId, now);
  if (!other) return move(size, 1, before.spot, now.spot);
  // In a pinch, what lies under the other finger stays there.
  const spread = ({ x, y }: typeof now): number => Math.max(Math.hypot(x - other.x, y - other.y), 1);
  move(size, spread(now) / spread(before), other.spot);
}

export function onPointerUp(size: Size, event: PointerEvent): void {
  if (!pressed.delete(event.pointerId) || event.type === 'pointercancel') return;
  if (sketch.value) finishLine();
  else if (isClick) cell.value = cellAt(size, spotUnder(event));
}

export function onWheel(size: Size, event: WheelEvent): void {
  event.preventDefault();
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
  // A pinch on a touchpad comes as small turns of the wheel with Ctrl.
  const doublings = -pixels / (event.ctrlKey ? 80 : 300);
  move(size, 2 ** clamp(doublings, -1, 1), spotUnder(event));
}

const MOVES: Readonly<Record<string, [number, number] | undefined>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};
const ZOOMS: Readonly<Record<string, 'in' | 'out' | 'whole' | undefined>> = {
  '+': 'in',
  '=': 'in',
  '-': 'out',
  '0': 'whole',
};

/** The map follows a cursor that nears its edge. */
function moveCursor(size: Size, place: Cell): void {
  const spot = spotOfCell(size, place);
  viewport.value = moved(size, viewport.value, 1, spot, [clamp(spot[0], 0.1, 0.9), clamp(spot[1], 0.1, 0.9)]);
  pointAt(place);
}

function enter(place: Cell): void {
  if (sketch.value) finishLine();
  else if (isDrawing.value) sketch.value = { line: [place, place], end: 1 };
  else cell.value = place;
}

export function onKeyDown(size: Size, event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const isInView = (place: Cell | undefined): boolean =>
    place !== undefined && spotOfCell(size, place).every((share) => share >= 0 && share <= 1);
  const from = [pointed.value, cell.value].find(isInView) ?? cellAt(size, CENTRE);
  const step = MOVES[event.key];
  const stride = event.shiftKey ? 10 : 1;
  if (step) moveCursor(size, nearest(size, from.column + stride * step[0], from.row + stride * step[1]));
  else if (ZOOMS[event.key]) zoom(size, ZOOMS[event.key]!, spotOfCell(size, from));
  else if (event.key === 'Enter' || event.key === ' ') enter(from);
  else if (event.key === 'Escape' && (isDrawing.value || sketch.value)) stopDrawing();
  else if (event.key === 'Escape') cell.value = undefined;
  else return;
  event.preventDefault();
}

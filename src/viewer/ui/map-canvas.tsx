import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Grid } from '../../browser.js';
import { drawFigure, layOut } from '../../map/figure.js';
import type { Box, Scene } from '../../map/scene.js';
import type { Cell } from '../messages.js';
import { cell } from '../state/selection.js';
import type { Size } from './use-size.js';

/** The cell under the pointer, or under the cursor that the arrow keys move. */
export const pointed = signal<Cell>();

const MOVES: Readonly<Record<string, [number, number] | undefined>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

export const isIn = ({ columns, rows }: Grid, place: Cell | undefined): place is Cell =>
  place !== undefined && place.column < columns && place.row < rows;

function nearest({ columns, rows }: Grid, column: number, row: number): Cell {
  const within = (index: number, count: number): number => Math.min(Math.max(Math.floor(index), 0), count - 1);
  return { column: within(column, columns), row: within(row, rows) };
}

function cellAt(grid: Grid, event: MouseEvent): Cell {
  const { left, bottom, width, height } = (event.currentTarget as Element).getBoundingClientRect();
  // A click has whole pixels and a move has fractions, and both must mean the same cell.
  const [x, y] = [Math.floor(event.clientX) + 0.5, Math.floor(event.clientY) + 0.5];
  return nearest(grid, ((x - left) / width) * grid.columns, ((bottom - y) / height) * grid.rows);
}

function onKey(grid: Grid, event: KeyboardEvent): void {
  const from = pointed.value ?? cell.value ?? nearest(grid, grid.columns / 2, grid.rows / 2);
  const [move, stride] = [MOVES[event.key], event.shiftKey ? 10 : 1];
  if (move) pointed.value = nearest(grid, from.column + stride * move[0], from.row + stride * move[1]);
  else if (event.key === 'Enter' || event.key === ' ') cell.value = from;
  else if (event.key === 'Escape') cell.value = undefined;
  else return;
  event.preventDefault();
}

function Marker({ grid, place, kind }: { grid: Grid; place: Cell | undefined; kind: string }): VNode | null {
  if (!isIn(grid, place)) return null;
  const [width, height] = [100 / grid.columns, 100 / grid.rows];
  const style = {
    left: `${(place.column + 0.5) * width}%`,
    top: `${100 - (place.row + 0.5) * height}%`,
    width: `${width}%`,
    height: `${height}%`,
  };
  return <div class={`marker ${kind}`} style={style} />;
}

/** Lies over the cells, so that a moving pointer redraws nothing but its marker. */
function CellPicker({ grid, box }: { readonly grid: Grid; readonly box: Box }): VNode {
  return (
    <div
      class="cells"
      role="application"
      aria-label="Map. The arrow keys move over its cells, and Enter chooses one."
      tabIndex={0}
      style={{ left: `${box.x}px`, top: `${box.y}px`, width: `${box.width}px`, height: `${box.height}px` }}
      onPointerMove={(event) => (pointed.value = cellAt(grid, event))}
      onPointerLeave={() => (pointed.value = undefined)}
      onBlur={() => (pointed.value = undefined)}
      onClick={(event) => (cell.value = cellAt(grid, event))}
      onKeyDown={(event) => onKey(grid, event)}
    >
      <Marker grid={grid} place={pointed.value} kind="pointed" />
      <Marker grid={grid} place={cell.value} kind="chosen" />
    </div>
  );
}

export function MapCanvas({ scene, room }: { readonly scene: Scene; readonly room: Size }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const layout = layOut(scene.grid, room.width, room.height);
  const { width, height } = layout;
  useLayoutEffect(() => {
    const density = devicePixelRatio;
    Object.assign(canvas.current!, { width: Math.round(width * density), height: Math.round(height * density) });
    drawFigure(canvas.current!.getContext('2d')!, scene, layout, density);
  }, [scene, width, height, devicePixelRatio]);
  return (
    <div class="figure" style={{ width: `${width}px`, height: `${height}px` }}>
      <canvas ref={canvas} role="img" aria-label={[scene.subject.longName, ...scene.details].join(', ')} />
      <CellPicker grid={scene.grid} box={layout.map} />
    </div>
  );
}

import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Grid } from '../../browser.js';
import { drawFigure, type FigureLayout, layOut } from '../../map/figure.js';
import type { Scene } from '../../map/scene.js';
import { type PixelBox, closestZoom } from '../../map/viewport.js';
import type { Cell } from '../messages.js';
import { cell, isDrawing, line, viewport } from '../state/selection.js';
import * as gestures from './gestures.js';
import { IconButton } from './icon-button.js';
import { useCanvas } from './use-canvas.js';
import type { ElementSize } from './use-size.js';

export const isIn = ({ columns, rows }: Grid, place: Cell | undefined): place is Cell =>
  place !== undefined && place.column < columns && place.row < rows;

function centreOf(grid: Grid, place: Cell): { left: string; top: string } {
  const [across, up] = gestures.spotOfCell(grid, place);
  return { left: `${100 * across}%`, top: `${100 * (1 - up)}%` };
}

function Marker({ grid, place, kind }: { grid: Grid; place: Cell | undefined; kind: string }): VNode | null {
  if (!isIn(grid, place)) return null;
  const { zoom } = viewport.value;
  const size = { width: `${(100 * zoom) / grid.columns}%`, height: `${(100 * zoom) / grid.rows}%` };
  return <div class={`marker ${kind}`} style={{ ...centreOf(grid, place), ...size }} />;
}

function SectionLine({ grid }: { readonly grid: Grid }): VNode | null {
  const ends = (gestures.sketch.value?.line ?? line.value)?.map((place) => centreOf(grid, place));
  if (!ends) return null;
  const course = { x1: ends[0].left, y1: ends[0].top, x2: ends[1].left, y2: ends[1].top };
  return (
    <>
      <svg class="course" aria-hidden="true">
        <line {...course} class="halo" />
        <line {...course} />
      </svg>
      {ends.map((style, n) => (
        <div key={n} class="handle" data-end={n} style={style}>
          {'AB'[n]}
        </div>
      ))}
    </>
  );
}

/** Lies over the cells, so that a moving pointer redraws nothing but its marker. */
function CellPicker({ grid, box }: { readonly grid: Grid; readonly box: PixelBox }): VNode {
  const picker = useRef<HTMLDivElement>(null);
  useEffect(() => void (isDrawing.value && picker.current!.focus({ preventScroll: true })), [isDrawing.value]);
  const ownsTouch = viewport.value.zoom > 1 || isDrawing.value;
  return (
    <div
      ref={picker}
      class="cells"
      role="application"
      aria-label="Map. The arrow keys move over its cells, Enter chooses one, and plus and minus zoom."
      tabIndex={0}
      style={{
        left: `${box.x}px`,
        top: `${box.y}px`,
        width: `${box.width}px`,
        height: `${box.height}px`,
        touchAction: ownsTouch ? 'none' : 'pan-y',
      }}
      onPointerDown={(event) => gestures.onPointerDown(grid, event)}
      onPointerMove={(event) => gestures.onPointerMove(grid, event)}
      onPointerUp={(event) => gestures.onPointerUp(grid, event)}
      onPointerCancel={(event) => gestures.onPointerUp(grid, event)}
      onPointerLeave={() => (gestures.pointed.value = undefined)}
      onBlur={() => (gestures.pointed.value = undefined)}
      onWheel={(event) => gestures.onWheel(grid, event)}
      onKeyDown={(event) => gestures.onKeyDown(grid, event)}
    >
      <Marker grid={grid} place={gestures.pointed.value} kind="pointed" />
      <Marker grid={grid} place={cell.value} kind="chosen" />
      <SectionLine grid={grid} />
    </div>
  );
}

function ZoomButtons({ grid }: { readonly grid: Grid }): VNode {
  const { zoom } = viewport.value;
  return (
    <div class="zoom">
      <IconButton label="Zoom in" disabled={zoom >= closestZoom(grid)} onClick={() => gestures.zoom(grid, 'in')} />
      <IconButton label="Zoom out" disabled={zoom === 1} onClick={() => gestures.zoom(grid, 'out')} />
      <IconButton label="Whole domain" disabled={zoom === 1} onClick={() => gestures.zoom(grid, 'whole')} />
    </div>
  );
}

function Picture({ scene, layout }: { readonly scene: Scene; readonly layout: FigureLayout }): VNode {
  const shown = viewport.value;
  const draft = gestures.isMoving.value;
  const canvas = useCanvas(
    layout,
    (pen, density) => drawFigure(pen, { ...scene, viewport: shown }, layout, density, draft),
    [scene, shown, draft],
    // A dense screen has four times the pixels to fill, which the eye does not miss while the map moves.
    draft ? Math.min(devicePixelRatio, 1) : devicePixelRatio,
  );
  const label = [scene.subject.longName, ...scene.details].join(', ');
  return <canvas ref={canvas} role="img" aria-label={label} aria-busy={draft} />;
}

export function MapCanvas({ scene, room }: { readonly scene: Scene; readonly room: ElementSize }): VNode {
  const forButtons = room.width > 500 ? 50 : 0;
  const layout = layOut(scene.grid, room.width - forButtons, room.height);
  return (
    <>
      <div class="figure" style={{ width: `${layout.width}px`, height: `${layout.height}px` }}>
        <Picture scene={scene} layout={layout} />
        <CellPicker grid={scene.grid} box={layout.map} />
      </div>
      <ZoomButtons grid={scene.grid} />
    </>
  );
}

/** The whole figure: title, map and legend. The app and `plot` both draw it with this. */
import type { Grid } from '../wrf/grid.js';
import { drawArrows } from './arrows.js';
import { paintCells } from './cells.js';
import { drawIsolineLabels, drawIsolines } from './contours.js';
import { aspectOf } from './globe.js';
import { drawGraticuleLabels, drawGraticuleLines, graticuleOf } from './graticule.js';
import { drawLegend } from './legend.js';
import { drawOutlines } from './outlines/draw.js';
import { paletteOf } from './palette.js';
import type { Pen, Scene } from './scene.js';
import { type PixelBox, sheetOf, WHOLE } from './viewport.js';
import { INK, write } from './style.js';

/** In CSS pixels. */
export interface FigureLayout {
  readonly width: number;
  readonly height: number;
  readonly map: PixelBox;
}

const MARGIN = { top: 62, right: 22, bottom: 126, left: 54 };
/** Title and legend keep this width beside a narrow map. */
const TEXT_WIDTH = 440;

/** The largest figure that fits. */
export function layOut(grid: Grid, mostWidth: number, mostHeight: number): FigureLayout {
  const [sides, ends] = [MARGIN.left + MARGIN.right, MARGIN.top + MARGIN.bottom];
  const [room, aspect] = [Math.max(mostWidth - sides, 80), aspectOf(grid)];
  const width = Math.max(Math.floor(Math.min(room, Math.max(mostHeight - ends, 80) * aspect)), 1);
  const height = Math.max(Math.round(width / aspect), 1);
  const text = Math.floor(Math.max(width, Math.min(room, TEXT_WIDTH)));
  const map = { x: MARGIN.left + Math.floor((text - width) / 2), y: MARGIN.top, width, height };
  return { width: text + sides, height: height + ends, map };
}

/** The figure as it is saved, and its device pixels to a CSS pixel. */
export function layOutImage(grid: Grid, pixels: number = 1600): { layout: FigureLayout; density: number } {
  const layout = layOut(grid, 800, 860);
  return { layout, density: pixels / layout.width };
}

/** The canvas is `density` times the size of the layout. A `draft` has plainer lines, for a map that is moving. */
export function drawFigure(
  pen: Pen,
  scene: Scene,
  layout: FigureLayout,
  density: number,
  draft: boolean = false,
): void {
  const { width, height, map } = layout;
  const { subject, grid, range, outlines, isolines, wind, values, margin, viewport = WHOLE } = scene;
  const text = { x: MARGIN.left, width: width - MARGIN.left - MARGIN.right };
  const colouring = range && { range, palette: paletteOf(subject, range, scene.colours) };
  const graticule = graticuleOf(grid, viewport, draft);

  pen.setTransform(density, 0, 0, density, 0, 0);
  pen.fillStyle = INK.paper;
  pen.fillRect(0, 0, width + 1, height + 1);
  write(pen, scene.title ?? subject.longName, text.x, 29, { size: 19, bold: true, colour: INK.text, room: text.width });
  write(pen, scene.details.join('  ·  '), text.x, 50, { size: 13, room: text.width });

  paintCells(pen, map, { ...grid, values, margin }, colouring, viewport);
  pen.save();
  pen.beginPath();
  pen.rect(map.x, map.y, map.width, map.height);
  pen.clip();
  if (graticule) drawGraticuleLines(pen, map, graticule, draft);
  // Coasts step back, so that they are not taken for isolines.
  pen.globalAlpha = isolines ? 0.8 : 1;
  if (outlines) drawOutlines(pen, map, sheetOf(map, grid, viewport), grid, outlines, draft);
  pen.globalAlpha = 1;
  const labels = isolines ? drawIsolines(pen, map, grid, viewport, isolines, draft) : [];
  if (wind) drawArrows(pen, map, grid, viewport, wind, draft);
  drawIsolineLabels(pen, labels);
  pen.restore();
  [pen.strokeStyle, pen.lineWidth] = [INK.text, 1];
  pen.strokeRect(map.x, map.y, map.width, map.height);

  if (graticule) drawGraticuleLabels(pen, map, graticule);
  drawLegend(pen, { ...text, y: map.y + map.height + 34, height: MARGIN.bottom - 34 }, scene, colouring);
}

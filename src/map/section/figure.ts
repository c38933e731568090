/** The picture of a cross-section: title, values, terrain, axes and colour bar. */
import { ticks } from 'd3-array';
import { paintCells, type Plane } from '../cells.js';
import type { FigureLayout } from '../figure.js';
import { latitudeLabel, longitudeLabel, withMinus } from '../labels.js';
import { arrowKey, drawColourBar, drawKeys } from '../legend.js';
import { paletteOf } from '../palette.js';
import type { Pen, Range, Subject } from '../scene.js';
import type { PixelBox } from '../viewport.js';
import { INK, strokeWithHalo, write } from '../style.js';
import { lengthOf, type AirColumn, profileAt, type Section, valueAtHeight, valuesBelow } from './section.js';
import { drawSectionWind } from './wind.js';

export interface SectionScene extends Section {
  readonly subject: Subject;
  readonly details: readonly string[];
  /** Of the picture, in metres above sea level. */
  readonly bottom: number;
  readonly top: number;
  /** Of the colour bar. Absent if no value is known. */
  readonly range?: Range;
  /** The index of the model level that the map shows. */
  readonly level: number;
  readonly footnote?: string;
}

const MARGIN = { top: 66, right: 14, bottom: 134, left: 36 };
const GROUND = '#5d5347';

export function layOutSection(width: number): FigureLayout {
  const inner = Math.max(width - MARGIN.left - MARGIN.right, 80);
  const map = { x: MARGIN.left, y: MARGIN.top, width: inner, height: Math.round(Math.min(0.62 * inner, 380)) };
  return { width, height: map.height + MARGIN.top + MARGIN.bottom, map };
}

/** A value for each device pixel. */
function rasterOf(scene: SectionScene, columns: number, rows: number): Plane {
  const values = new Float32Array(columns * rows);
  for (let column = 0; column < columns; column++) {
    const profile = profileAt(scene, ((column + 0.5) / columns) * lengthOf(scene));
    for (let row = 0; row < rows; row++) {
      const height = scene.bottom + ((row + 0.5) / rows) * (scene.top - scene.bottom);
      values[row * columns + column] = valueAtHeight(profile, height);
    }
  }
  return { columns, rows, values };
}

const xOf = (box: PixelBox, scene: SectionScene, distance: number): number =>
  box.x + (box.width * distance) / lengthOf(scene);
const yOf = (box: PixelBox, { bottom, top }: SectionScene, height: number): number =>
  box.y + (box.height * (top - height)) / (top - bottom);

function drawTerrain(pen: Pen, box: PixelBox, scene: SectionScene): void {
  const trace = (heightOf: (profile: AirColumn) => number): void => {
    pen.beginPath();
    for (const profile of scene.profiles)
      pen.lineTo(xOf(box, scene, profile.distance), yOf(box, scene, heightOf(profile)));
  };
  const fillBelow = (heightOf: (profile: AirColumn) => number, colour: string): void => {
    trace(heightOf);
    pen.lineTo(box.x + box.width, box.y + box.height);
    pen.lineTo(box.x, box.y + box.height);
    pen.fillStyle = colour;
    pen.fill();
  };
  // The model has no value between the ground and its lowest level.
  fillBelow(({ heights }) => heights[0], INK.paper);
  fillBelow(({ ground }) => ground, GROUND);
  trace(({ heights }) => heights[scene.level]);
  pen.setLineDash([4, 5]);
  strokeWithHalo(pen, 0.9, INK.text, 0.5);
  pen.setLineDash([]);
}

function endLabel(letter: string, { longitude, latitude }: AirColumn): string {
  if (longitude === undefined || latitude === undefined) return letter;
  return `${letter}  ${latitudeLabel(latitude, 2)} ${longitudeLabel(longitude, 2)}`;
}

function drawAxes(pen: Pen, box: PixelBox, scene: SectionScene): void {
  const right = box.x + box.width;
  const bottom = box.y + box.height;
  pen.strokeStyle = INK.text;
  pen.lineWidth = 1;
  pen.strokeRect(box.x, box.y, box.width, box.height);
  for (const height of ticks(scene.bottom, scene.top, box.height / 45)) {
    write(pen, withMinus(String(height / 1000)), box.x - 7, yOf(box, scene, height) + 4, { align: 'right' });
    pen.fillRect(box.x - 4, yOf(box, scene, height) - 0.4, 4, 0.8);
  }
  for (const distance of ticks(0, lengthOf(scene), box.width / 80)) {
    write(pen, String(distance), xOf(box, scene, distance), bottom + 17, { align: 'center' });
    pen.fillRect(xOf(box, scene, distance) - 0.4, bottom, 0.8, 4);
  }
  write(pen, 'km', box.x - 7, box.y - 8, { align: 'right' });
  const along = `${scene.distanceUnits} from A; heights above sea level`;
  write(pen, along, box.x + box.width / 2, bottom + 33, { align: 'center', room: box.width });
  const style = { colour: INK.text, room: box.width / 2 - 8 };
  write(pen, endLabel('A', scene.profiles[0]), box.x, box.y - 8, style);
  write(pen, endLabel('B', scene.profiles.at(-1)!), right, box.y - 8, { ...style, align: 'right' });
}

/** The canvas is `density` times the size of the layout. */
export function drawSection(
  pen: Pen,
  scene: SectionScene,
  { width, height, map }: FigureLayout,
  density: number,
): void {
  const { subject, range } = scene;
  const colouring = range && { range, palette: paletteOf(subject, range) };
  pen.setTransform(density, 0, 0, density, 0, 0);
  pen.fillStyle = INK.paper;
  pen.fillRect(0, 0, width + 1, height + 1);
  write(pen, subject.longName, map.x, 20, { size: 15, bold: true, colour: INK.text, room: map.width });
  write(pen, scene.details.join('  ·  '), map.x, 38, { room: map.width });

  paintCells(pen, map, rasterOf(scene, Math.round(map.width * density), Math.round(map.height * density)), colouring);
  pen.save();
  pen.beginPath();
  pen.rect(map.x, map.y, map.width, map.height);
  pen.clip();
  const windKey = drawSectionWind(pen, map, scene);
  drawTerrain(pen, map, scene);
  pen.restore();
  drawAxes(pen, map, scene);

  const legend = { ...map, y: map.y + map.height + 45 };
  if (colouring) drawColourBar(pen, legend, { subject, values: valuesBelow(scene, scene.top) }, colouring);
  if (windKey) drawKeys(pen, { ...legend, y: legend.y + 68 }, [arrowKey(windKey)]);
  if (scene.footnote) write(pen, scene.footnote, map.x + map.width, height - 4, { size: 11, align: 'right' });
}

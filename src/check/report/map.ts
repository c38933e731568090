/** A small map of a variable's mean. The cells are a picture, and the labels are text, which stays sharp. */
import type { Grid } from '../../wrf/grid.js';
import { type Colouring, paintCells } from '../../map/cells.js';
import { readAtlas } from '../../map/file/atlas-file.js';
import { aspectOf } from '../../map/globe.js';
import { drawGraticuleLines, type Graticule, graticuleOf, type Tick } from '../../map/graticule.js';
import { powerOfTen, unitsLabel } from '../../map/labels.js';
import { barTicks } from '../../map/legend.js';
import { drawOutlines } from '../../map/outlines/draw.js';
import { outlinesOf } from '../../map/outlines/outlines.js';
import { automaticRange, extentOf, paletteOf, SHADES } from '../../map/palette.js';
import type { Pen, Range, Subject } from '../../map/scene.js';
import type { PixelBox } from '../../map/viewport.js';
import { clamp } from '../../physics/clamp.js';
import type { CheckedDomain } from '../values/history.js';
import { type Markup, markup, px } from './markup.js';

const WIDTH = 330;
const MARGIN = { top: 6, right: 14, bottom: 66, left: 42 };
const TALLEST = 230;
/** Pixels of the picture to one of the page. */
const DENSITY = 1.5;
const QUALITY = 80;

/** What the maps of one simulation share. */
export interface MapFrame {
  readonly grid: Grid;
  readonly box: PixelBox;
  readonly graticule?: Graticule;
  /** The files' rows run from north to south. */
  readonly isFlipped: boolean;
  /** The cells, under the coasts and the graticule, as a data URL. */
  paint(values: Float32Array, colouring: Colouring): Promise<string>;
}

function flipped<T extends Float32Array | Float64Array>(values: T, columns: number): T {
  const result = values.slice() as T;
  for (let at = 0; at < values.length; at += columns)
    result.set(values.subarray(at, at + columns), values.length - columns - at);
  return result;
}

/** Only a regular grid is written from the north. A polar one may start anywhere. */
function startsInNorth({ columns, longitude, latitude }: Grid): boolean {
  if (!longitude || !latitude) return false;
  const isRegular = latitude[0] === latitude[columns - 1] && longitude[0] === longitude.at(-columns);
  return isRegular && latitude[0] > latitude.at(-1)!;
}

function boxOf(grid: Grid): PixelBox {
  const aspect = clamp(aspectOf(grid) || 1, 0.1, 10);
  const room = WIDTH - MARGIN.left - MARGIN.right;
  const width = Math.round(Math.min(room, TALLEST * aspect));
  return { x: MARGIN.left + (room - width) / 2, y: MARGIN.top, width, height: Math.round(width / aspect) };
}

export async function frameOf(domain: CheckedDomain): Promise<MapFrame> {
  const { columns } = domain.grid;
  const isFlipped = startsInNorth(domain.grid);
  const grid = isFlipped ? { ...domain.grid, latitude: flipped(domain.grid.latitude!, columns) } : domain.grid;
  const land = isFlipped && domain.land ? flipped(domain.land, columns) : domain.land;
  const box = boxOf(grid);
  const graticule = graticuleOf(grid);
  const outlines = await outlinesOf(grid, land, 'auto', readAtlas);

  process.env.DISABLE_SYSTEM_FONTS_LOAD = '1';
  const { createCanvas } = await import('@napi-rs/canvas');
  const whole = { ...box, x: 0, y: 0 };
  const [lines, picture] = [0, 1].map(() =>
    createCanvas(Math.round(box.width * DENSITY), Math.round(box.height * DENSITY)),
  );
  const [linePen, pen] = [lines, picture].map((canvas) => canvas.getContext('2d') as unknown as Pen);
  for (const own of [linePen, pen]) own.setTransform(DENSITY, 0, 0, DENSITY, 0, 0);
  if (graticule) drawGraticuleLines(linePen, whole, graticule, false);
  // Borders would crowd so small a map.
  if (outlines) drawOutlines(linePen, whole, whole, grid, { ...outlines, borders: new Float32Array() }, false);

  const paint: MapFrame['paint'] = async (values, colouring) => {
    paintCells(pen, whole, { ...grid, values }, colouring);
    picture.getContext('2d').drawImage(lines, 0, 0, box.width, box.height);
    return `data:image/webp;base64,${(await picture.encode('webp', QUALITY)).toString('base64')}`;
  };
  return { grid, box, graticule, isFlipped, paint };
}

/** At most this many, evenly taken. */
function few(ticks: readonly Tick[], most: number): Tick[] {
  const every = Math.ceil(ticks.length / Math.max(most, 1));
  return ticks.toSorted((a, b) => a.share - b.share).filter((_, n) => n % every === 0);
}

function colourBar(top: number, range: Range, palette: Uint8ClampedArray, units: string): Markup {
  const width = WIDTH - MARGIN.left - MARGIN.right;
  const steps = 32;
  const swatches = Array.from({ length: steps }, (_, n) => {
    const shade = 3 * Math.round(((n + 0.5) / steps) * (SHADES - 1));
    const colour = Buffer.from(palette.subarray(shade, shade + 3)).toString('hex');
    return markup`<path d="M${px(MARGIN.left + (n * width) / steps)} ${top}H${MARGIN.left + width}v9H${px(MARGIN.left + (n * width) / steps)}" fill="#${colour}"/>`;
  });
  const { power, marks } = barTicks(range, 4);
  const labels = marks.map(([value, label]) => {
    const x = px(MARGIN.left + (width * (value - range[0])) / (range[1] - range[0]));
    return markup`<path class="axis" d="M${x} ${top + 9}v3"/><text x="${x}" y="${top + 23}" class="middle">${label}</text>`;
  });
  const title = [power === 0 ? '' : powerOfTen(power), unitsLabel(units)].join(' ');
  return markup`${swatches}${labels}<text x="${MARGIN.left + width / 2}" y="${top + 38}" class="middle">${title}</text>`;
}

/** Undefined if every cell is missing. */
export async function drawMap(frame: MapFrame, subject: Subject, means: Float32Array): Promise<Markup | undefined> {
  const extent = extentOf(means);
  if (!extent) return undefined;
  const range = automaticRange(subject, extent);
  const palette = paletteOf(subject, range);
  const { x, y, width, height } = frame.box;
  const source = await frame.paint(frame.isFlipped ? flipped(means, frame.grid.columns) : means, { range, palette });
  const { bottom = [], left = [] } = frame.graticule ?? {};
  return markup`<svg viewBox="0 0 ${WIDTH} ${y + height + MARGIN.bottom}" role="img" aria-label="Map of ${subject.name}">
    <image x="${x}" y="${y}" width="${width}" height="${height}" preserveAspectRatio="none" href="${source}"/>
    <rect class="axis" x="${x}" y="${y}" width="${width}" height="${height}"/>
    ${few(bottom, width / 60).map(({ label, share }) => markup`<text x="${px(x + share * width)}" y="${y + height + 14}" class="middle">${label}</text>`)}
    ${few(left, height / 45).map(({ label, share }) => markup`<text x="${x - 4}" y="${px(y + (1 - share) * height + 4)}" class="end">${label}</text>`)}
    ${colourBar(y + height + 24, range, palette, subject.units)}
  </svg>`;
}

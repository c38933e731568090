/** Saves what the page shows: pictures as they are, and numbers in the file's units. */
import { drawFigure, type FigureLayout, layOutImage } from '../../map/figure.js';
import { levelLabel } from '../../map/labels.js';
import type { Pen } from '../../map/scene.js';
import { drawSection, layOutSection } from '../../map/section/figure.js';
import { sectionCsv, seriesCsv } from '../csv.js';
import type { FieldHeader } from '../messages.js';
import { series } from './column.js';
import { map, scene } from './map.js';
import { section, sectionScene } from './section.js';
import { cell, viewport } from './selection.js';
import { worker } from './worker.js';

/** Long enough for any browser to have begun the download. */
const KEEP_MILLISECONDS = 60_000;

function stemOf({ name, timing, start, end }: FieldHeader): string {
  const times = [...new Set([start, end])].map((time) => time.replace(/\D/g, '').slice(0, 12));
  return `${name}_${timing === 'fixed' ? 'fx' : times.join('-')}`;
}

function download(name: string, content: Blob): void {
  const link = Object.assign(document.createElement('a'), { download: name, href: URL.createObjectURL(content) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_MILLISECONDS);
}

async function downloadPng(
  name: string,
  layout: FigureLayout,
  density: number,
  draw: (pen: Pen) => void,
): Promise<void> {
  const canvas = new OffscreenCanvas(Math.round(layout.width * density), Math.round(layout.height * density));
  draw(canvas.getContext('2d', { willReadFrequently: true })!);
  download(`${name}.png`, await canvas.convertToBlob());
}

const downloadCsv = (name: string, text: string): void =>
  download(`${name}.csv`, new Blob([text], { type: 'text/csv' }));

export async function savePng(): Promise<void> {
  const shown = { ...scene.value!, viewport: viewport.value };
  const { layout, density } = layOutImage(shown.grid);
  await downloadPng(stemOf(map.value.value!.field), layout, density, (pen) => drawFigure(pen, shown, layout, density));
}

/** With all the levels and all the cells of the field. */
export async function saveNetcdf(): Promise<void> {
  const { field, frame } = map.value.value!;
  const bytes = await worker.netcdf(map.value.question!.request, frame);
  download(`${stemOf(field)}.nc`, new Blob([bytes], { type: 'application/x-netcdf' }));
}

export async function saveSeriesCsv(): Promise<void> {
  const { field, levels } = map.value.value!;
  const { name, units, axes } = field;
  const place = cell.value!;
  const level = axes.map((axis, n) => levelLabel(axis, levels[n])).join(', ') || undefined;
  const text = seriesCsv(series.value!.points, { name, units, cell: place, level });
  downloadCsv(`${name}_i${place.column + 1}_j${place.row + 1}`, text);
}

const sectionName = (): string => `${stemOf(section.value.value!.field)}_section`;

export async function saveSectionCsv(): Promise<void> {
  const { field, ...stored } = section.value.value!;
  const { bottom, top } = sectionScene.value!;
  downloadCsv(sectionName(), sectionCsv({ ...stored, bottom, top }, field));
}

export async function saveSectionPng(): Promise<void> {
  const layout = layOutSection(640);
  const density = 1600 / layout.width;
  await downloadPng(sectionName(), layout, density, (pen) => drawSection(pen, sectionScene.value!, layout, density));
}

/** Saves what the map shows. */
import { drawFigure, layOutImage } from '../../map/figure.js';
import { map, scene } from './map.js';
import { worker } from './worker.js';

/** Long enough for any browser to have begun the download. */
const KEEP_MILLISECONDS = 60_000;

function fileName(extension: string): string {
  const { name, timing, start, end } = map.value.value!.field;
  const times = [...new Set([start, end])].map((time) => time.replace(/\D/g, '').slice(0, 12));
  return `${name}_${timing === 'fixed' ? 'fx' : times.join('-')}.${extension}`;
}

function download(name: string, content: Blob): void {
  const link = Object.assign(document.createElement('a'), { download: name, href: URL.createObjectURL(content) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_MILLISECONDS);
}

export async function savePng(): Promise<void> {
  const [shown, name] = [scene.value!, fileName('png')];
  const { layout, density } = layOutImage(shown.grid);
  const canvas = new OffscreenCanvas(Math.round(layout.width * density), Math.round(layout.height * density));
  drawFigure(canvas.getContext('2d')!, shown, layout, density);
  download(name, await canvas.convertToBlob());
}

/** With all the levels of the field. */
export async function saveNetcdf(): Promise<void> {
  const [{ request }, name] = [map.value.question!, fileName('nc')];
  download(name, new Blob([await worker.netcdf(request, request.frame)], { type: 'application/x-netcdf' }));
}

/** The figure as a PNG, an SVG, a PDF or an animated GIF, with no browser and no font of the system's. */
import type { Canvas } from '@napi-rs/canvas';
import regular from 'inter-ui/web/Inter-Regular.woff2?inline';
import semibold from 'inter-ui/web/Inter-SemiBold.woff2?inline';
import { drawFigure, layOutImage } from '../figure.js';
import type { Pen, Scene } from '../scene.js';
import { FONTS } from '../style.js';
import { startGif } from './gif.js';

type Skia = typeof import('@napi-rs/canvas');

async function loadSkia(): Promise<Skia> {
  // The canvas reads this as it loads. The picture is then the same on every machine.
  process.env.DISABLE_SYSTEM_FONTS_LOAD = '1';
  const skia = await import('@napi-rs/canvas');
  const bytesOf = (url: string): Buffer => Buffer.from(url.split(',')[1], 'base64');
  skia.GlobalFonts.register(bytesOf(regular), FONTS.regular);
  skia.GlobalFonts.register(bytesOf(semibold), FONTS.bold);
  return skia;
}

const penOf = (canvas: Pick<Canvas, 'getContext'>): Pen => canvas.getContext('2d') as unknown as Pen;

/** Lines and text stay vectors. The cells are an image, as a viewer would leave seams between millions of squares. */
function withRaster({ createCanvas }: Skia, pen: Pen, density: number): Pen {
  const raster: Pen['raster'] = {
    density,
    place(image, { x, y, width, height }) {
      const cells = createCanvas(image.width, image.height);
      penOf(cells).putImageData(image, 0, 0);
      pen.imageSmoothingEnabled = false;
      pen.drawImage(cells as unknown as OffscreenCanvas, x, y, width, height);
    },
  };
  return Object.assign(pen, { raster });
}

const asXmlText = (text: string): string =>
  text.replace(/\p{Cc}/gu, ' ').replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

const POINTS_A_PIXEL = 0.75;

/** In an SVG or a PDF, `width` is that of the cells' image. */
export async function renderStill(scene: Scene, format: 'png' | 'svg' | 'pdf', width?: number): Promise<Uint8Array> {
  const skia = await loadSkia();
  const { layout, density } = layOutImage(scene.grid, width);
  const title = scene.title ?? scene.subject.longName;
  if (format === 'pdf') {
    const pdf = new skia.PDFDocument({ title });
    const page = pdf.beginPage(layout.width * POINTS_A_PIXEL, layout.height * POINTS_A_PIXEL) as unknown as Pen;
    drawFigure(withRaster(skia, page, density), scene, layout, POINTS_A_PIXEL);
    pdf.endPage();
    return pdf.close();
  }
  if (format === 'svg') {
    // Letters as outlines need no font on the reader's machine.
    const svg = skia.createCanvas(layout.width, layout.height, skia.SvgExportFlag.ConvertTextToPaths);
    drawFigure(withRaster(skia, penOf(svg as unknown as Canvas), density), scene, layout, 1);
    const rest = ` viewBox="0 0 ${layout.width} ${layout.height}">\n\t<title>${asXmlText(title)}</title>`;
    return Buffer.from(
      svg
        .getContent()
        .toString()
        .replace(/(<svg [^>]*)>/, (_, start: string) => start + rest),
    );
  }
  const canvas = skia.createCanvas(Math.round(layout.width * density), Math.round(layout.height * density));
  drawFigure(penOf(canvas), scene, layout, density);
  return canvas.encode('png');
}

/** One frame at a time is in memory, besides the file. */
export async function renderGif(scenes: AsyncIterable<Scene>, perSecond: number, pixels: number): Promise<Uint8Array> {
  const skia = await loadSkia();
  let film: { pen: Pen; gif: ReturnType<typeof startGif>; sized: ReturnType<typeof layOutImage> } | undefined;
  for await (const scene of scenes) {
    const sized = film?.sized ?? layOutImage(scene.grid, pixels);
    const { layout, density } = sized;
    const height = Math.round(layout.height * density);
    film ??= { sized, pen: penOf(skia.createCanvas(pixels, height)), gif: startGif(scene, perSecond) };
    film.pen.reset();
    drawFigure(film.pen, scene, layout, density);
    film.gif.add(film.pen.getImageData(0, 0, pixels, height));
  }
  if (!film) throw new Error('an animation needs a frame');
  return film.gif.finish();
}

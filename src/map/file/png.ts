/** The figure as a PNG, with no browser and no font of the system's. */
import regular from 'inter-ui/web/Inter-Regular.woff2?inline';
import semibold from 'inter-ui/web/Inter-SemiBold.woff2?inline';
import { drawFigure, layOutImage } from '../figure.js';
import type { Pen, Scene } from '../scene.js';
import { FONTS } from '../style.js';

export async function renderPng(scene: Scene, width?: number): Promise<Uint8Array> {
  // The canvas reads this as it loads. The picture is then the same on every machine.
  process.env.DISABLE_SYSTEM_FONTS_LOAD = '1';
  const { createCanvas, GlobalFonts } = await import('@napi-rs/canvas');
  const bytesOf = (url: string): Buffer => Buffer.from(url.split(',')[1], 'base64');
  GlobalFonts.register(bytesOf(regular), FONTS.regular);
  GlobalFonts.register(bytesOf(semibold), FONTS.bold);
  const { layout, density } = layOutImage(scene.grid, width);
  const canvas = createCanvas(Math.round(layout.width * density), Math.round(layout.height * density));
  drawFigure(canvas.getContext('2d') as unknown as Pen, scene, layout, density);
  return canvas.encode('png');
}

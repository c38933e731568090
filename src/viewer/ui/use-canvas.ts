import type { RefObject } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Pen } from '../../map/scene.js';
import type { ElementSize } from './use-size.js';

/** A canvas of this size in CSS pixels, which is drawn again when one of `inputs` changes. */
export function useCanvas(
  { width, height }: ElementSize,
  draw: (pen: Pen, density: number) => void,
  inputs: readonly unknown[],
  density: number = devicePixelRatio,
): RefObject<HTMLCanvasElement | null> {
  const canvas = useRef<HTMLCanvasElement>(null);
  useLayoutEffect(() => {
    const own = canvas.current!;
    const size = { width: Math.round(width * density), height: Math.round(height * density) };
    if (own.width !== size.width || own.height !== size.height) Object.assign(own, size);
    // The hint keeps the canvas off the GPU, where it would wait behind the kernels.
    const pen = own.getContext('2d', { alpha: false, willReadFrequently: true })!;
    // A pen keeps its line joins and caps until the canvas is resized. Each drawing must start from the same ones.
    pen.save();
    draw(pen, density);
    pen.restore();
  }, [width, height, density, ...inputs]);
  return canvas;
}

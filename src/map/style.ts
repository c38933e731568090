/** The type and the inks of a map. Both front ends bring the font with them. */
import type { Pen } from './scene.js';

/** Two families, since Node's canvas does not choose among the weights of one. */
export const FONTS = { regular: 'Inter', bold: 'Inter Semibold' } as const;
export const INK = { text: '#1b2430', muted: '#566273', paper: '#ffffff', isoline: '#5c0d28' } as const;

/** Missing cells are hatched in two greys that no colour scale holds. */
export const HATCH = { ground: [206, 208, 212], line: [140, 144, 152] } as const;

/** What lies outside the model's domain. */
export const OUTSIDE = [228, 229, 232] as const;

export interface TextStyle {
  readonly size?: number;
  readonly bold?: boolean;
  readonly colour?: string;
  readonly align?: CanvasTextAlign;
  /** A light rim, for text on the map. */
  readonly halo?: boolean;
  /** Longer text shrinks a little, and is then cut. */
  readonly room?: number;
}

/** `y` is the baseline. Returns the width. */
export function write(pen: Pen, text: string, x: number, y: number, style: TextStyle = {}): number {
  const { size = 12, bold = false, colour = INK.muted, align = 'left', room = Infinity } = style;
  const widthAt = (points: number, words: string): number => {
    pen.font = `${points.toFixed(1)}px "${bold ? FONTS.bold : FONTS.regular}"`;
    return pen.measureText(words).width;
  };
  let shown = text.slice(0, 300);
  const fitted = size * Math.min(1, Math.max(0.72, (0.98 * room) / widthAt(size, shown)));
  while (widthAt(fitted, shown) > room && shown.length > 1) shown = `${shown.slice(0, -2)}…`;
  [pen.fillStyle, pen.textAlign, pen.textBaseline] = [colour, align, 'alphabetic'];
  if (style.halo) {
    [pen.strokeStyle, pen.lineWidth, pen.lineJoin] = ['rgba(255, 255, 255, 0.85)', 3, 'round'];
    pen.strokeText(shown, x, y);
  }
  pen.fillText(shown, x, y);
  return widthAt(fitted, shown);
}

/** Strokes the current path dark on light, so that it shows on any colour. `halo` is the opacity of the light. */
export function strokeWithHalo(pen: Pen, width: number, colour: string = INK.text, halo: number = 0.7): void {
  [pen.lineCap, pen.lineJoin] = ['round', 'round'];
  [pen.strokeStyle, pen.lineWidth] = [`rgba(255, 255, 255, ${halo})`, width + 1.5];
  pen.stroke();
  [pen.strokeStyle, pen.lineWidth] = [colour, width];
  pen.stroke();
}

/** One device pixel wide, which a canvas strokes many times faster than any wider line. */
export function strokeHairline(pen: Pen, colour: string = INK.text): void {
  pen.strokeStyle = colour;
  pen.lineWidth = 1 / pen.getTransform().a;
  pen.stroke();
}

/** Draws coasts and borders. */
import type { Lines, Outlines, Pen } from '../scene.js';
import type { PixelBox, Size } from '../viewport.js';
import { INK, strokeHairline, strokeWithHalo } from '../style.js';

/** Adds what lies in the box to the pen's path, without the points that are nearer than `grain` to the one before. */
function trace(pen: Pen, box: PixelBox, sheet: PixelBox, { columns, rows }: Size, lines: Lines, grain: number): void {
  const cellWidth = sheet.width / columns;
  const cellHeight = sheet.height / rows;
  const sidesOf = (x: number, y: number): number =>
    (x < box.x ? 1 : 0) | (x > box.x + box.width ? 2 : 0) | (y < box.y ? 4 : 0) | (y > box.y + box.height ? 8 : 0);
  let lastX = NaN;
  let lastY = NaN;
  let isDown = false;
  for (let n = 0; n < lines.length; n += 2) {
    const x = sheet.x + lines[n] * cellWidth;
    const y = sheet.y + sheet.height - lines[n + 1] * cellHeight;
    const distance = Math.abs(x - lastX) + Math.abs(y - lastY);
    const endsLine = Number.isNaN(lines[n + 2]);
    if (distance < grain && !(endsLine && isDown)) continue;
    const isSeen = distance >= 0 && (sidesOf(x, y) & sidesOf(lastX, lastY)) === 0;
    if (isSeen && !isDown) pen.moveTo(lastX, lastY);
    if (isSeen) pen.lineTo(x, y);
    isDown = isSeen;
    lastX = x;
    lastY = y;
  }
}

/** The caller clips to the box. */
export function drawOutlines(
  pen: Pen,
  box: PixelBox,
  sheet: PixelBox,
  size: Size,
  outlines: Outlines,
  draft: boolean,
): void {
  const isFine = outlines.source !== 'model' || sheet.width / size.columns < 3;
  const kinds = [
    { lines: outlines.borders, width: 0.7, colour: 'rgba(27, 36, 48, 0.75)' },
    { lines: outlines.coasts, width: isFine ? 1 : 1.4, colour: INK.text },
  ];
  for (const { lines, width, colour } of kinds) {
    pen.beginPath();
    trace(pen, box, sheet, size, lines, draft ? 3 : 1.2);
    if (draft) strokeHairline(pen, colour);
    else strokeWithHalo(pen, width, colour, isFine ? 0.35 : 0.7);
  }
}

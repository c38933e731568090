/** Reads maps back from their pixels. */
import { createCanvas, loadImage } from '@napi-rs/canvas';
import { layOutImage } from '../../src/map/figure.js';

/** `at` takes the layout's pixels, and `cell` a column and a row. Both give red, green and blue. */
export async function readMap(path, grid) {
  const image = await loadImage(path);
  const pen = createCanvas(image.width, image.height).getContext('2d');
  pen.drawImage(image, 0, 0);
  const { data } = pen.getImageData(0, 0, image.width, image.height);
  const { layout, density } = layOutImage(grid, image.width);
  const { map } = layout;
  const at = (x, y) => {
    const first = 4 * (Math.floor(y * density) * image.width + Math.floor(x * density));
    return [...data.subarray(first, first + 3)];
  };
  const [width, height] = [map.width / grid.columns, map.height / grid.rows];
  /** The commonest colour, since lines cross a cell. */
  const cell = (column, row) => {
    const counts = new Map();
    for (let n = 0; n < 49; n++) {
      const [across, up] = [((n % 7) + 1) / 8, (Math.floor(n / 7) + 1) / 8];
      const key = at(map.x + (column + across) * width, map.y + map.height - (row + up) * height).join();
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    return [...counts]
      .sort((a, b) => b[1] - a[1])[0][0]
      .split(',')
      .map(Number);
  };
  /** The dark pixels in a band of the layout. */
  const ink = (top, bottom) => {
    let count = 0;
    for (let y = top; y < bottom; y++) for (let x = 0; x < layout.width; x++) count += Math.max(...at(x, y)) < 130;
    return count;
  };
  const cells = Array.from({ length: grid.columns * grid.rows }, (_, n) =>
    cell(n % grid.columns, Math.floor(n / grid.columns)),
  );
  return { width: image.width, height: image.height, map, at, cells, ink };
}

/** The wind that belongs on a map: at the level of its field, and otherwise at 10 m. */
import type { LabelledAxis } from './labels.js';

export interface Elevated {
  readonly axes: readonly LabelledAxis[];
  /** Pa, and m above the ground. */
  readonly pressure?: number;
  readonly height?: number;
}

/** The names of the components, and their level in words. `level` is an index on the first axis. */
export function windLevel(
  { axes: [axis], pressure, height = 0 }: Elevated,
  level: number,
): { names: [string, string]; words: string } {
  const at = (suffix: string, words: string): ReturnType<typeof windLevel> => ({
    names: [`ua${suffix}`, `va${suffix}`],
    words,
  });
  if (axis?.name === 'lev') return at('', `on model level ${axis.values[level]}`);
  const pascals = axis?.name === 'plev' ? axis.values[level] : pressure;
  if (pascals) return at(`${pascals / 100}`, `at ${pascals / 100} hPa`);
  return height > 10 ? at(`${height}m`, `at ${height} m`) : at('s', 'at 10 m');
}

export function fastestOf(eastward: ArrayLike<number>, northward: ArrayLike<number>): number {
  let most = 0;
  for (let n = 0; n < eastward.length; n++) {
    const square = eastward[n] * eastward[n] + northward[n] * northward[n];
    if (square > most) most = square;
  }
  return Math.sqrt(most);
}

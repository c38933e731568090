/** The wind that belongs on a map: at the level of its field, and otherwise at 10 m. */
import type { Field, Run } from '../../browser.js';
import { timeLabel } from '../../map/labels.js';
import type { Wind } from '../../map/scene.js';
import type { MapRequest } from '../messages.js';
import { isAvailable, levelsIn, planeOf } from './fields.js';

/** What follows `ua` and `va` in the names of the components, and the level in words. */
function windLevel({ axes: [axis], pressure, height = 0 }: Field, level: number): [suffix: string, words: string] {
  if (axis?.name === 'lev') return ['', `on model level ${axis.values[level]}`];
  const pascals = axis?.name === 'plev' ? axis.values[level] : pressure;
  if (pascals) return [`${pascals / 100}`, `at ${pascals / 100} hPa`];
  return height > 10 ? [`${height}m`, `at ${height} m`] : ['s', 'at 10 m'];
}

/** Undefined if the input cannot give it. */
export async function windFor(run: Run, field: Field, request: MapRequest): Promise<Wind | undefined> {
  const levels = levelsIn(field, request.levels);
  const [suffix, words] = windLevel(field, levels[0]);
  const names = [`ua${suffix}`, `va${suffix}`];
  if (!names.every((name) => isAvailable(run, name))) return undefined;
  const fields = await run.compute(names, request.frame, { settings: request.settings });
  const [eastward, northward] = names.map((name) => planeOf(fields[name], levels));
  const when = field.start === field.end ? '' : `, ${timeLabel(run.times[request.frame]).slice(11)} UTC`;
  const fastest = eastward.reduce((most, east, n) => Math.max(most, Math.hypot(east, northward[n]) || 0), 0);
  return { eastward, northward, label: words + when, fastest };
}

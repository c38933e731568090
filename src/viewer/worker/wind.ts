/** The arrows of a map. */
import type { Field, Run } from '../../browser.js';
import { periodLabel, timeLabel } from '../../map/labels.js';
import type { Wind } from '../../map/scene.js';
import { fastestOf, windLevel } from '../../map/wind.js';
import { isSubDaily } from '../../time/periods.js';
import type { MapRequest } from '../messages.js';
import { framesOf, isAvailable, levelsIn, planeOf, remembering } from './fields.js';

const lastWind = remembering<Record<string, Field>>();

/** Or why there are no arrows. The wind of another time would mislead, so it is never shown. */
export async function windFor(run: Run, field: Field, request: MapRequest): Promise<Wind | string> {
  const { frame, settings } = request;
  const levels = levelsIn(field, request.levels);
  const { names: components, words } = windLevel(field, levels[0]);
  // Only an archive has days and months at a frame, and it names their winds so.
  const names = components.map((name) => (isSubDaily(field.frequency) ? name : `${name}_${field.frequency}`));
  if (!names.every((name) => isAvailable(run, name))) return 'The input has no wind for arrows.';
  if (!names.every((name) => framesOf(run, { name, settings }).includes(frame))) {
    return `The input has no wind ${words} at this time, so there are no arrows.`;
  }
  const fields = await lastWind(run, [names, settings, frame], () => run.compute(names, frame, { settings }));
  const [eastward, northward] = names.map((name) => planeOf(fields[name], levels));
  const { start, end } = fields[names[0]];
  const own = start === end ? `${timeLabel(end).slice(11)} UTC` : periodLabel(start, end);
  const when = start === field.start && end === field.end ? '' : `, ${own}`;
  return { eastward, northward, label: words + when, fastest: fastestOf(eastward, northward) };
}

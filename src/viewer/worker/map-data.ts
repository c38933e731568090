/** All that one map needs. */
import type { Field, Run } from '../../browser.js';
import type { MapData, MapRequest } from '../messages.js';
import { examine, fieldAt, frameFor, inspectionOf, levelsIn, planeOf, remembering } from './fields.js';
import { isolinesFor } from './isolines.js';
import { windFor } from './wind.js';

/** Another level, or the arrows, then cost no second reading. */
const lastField = remembering<Field>();

export async function mapData(run: Run, request: MapRequest): Promise<MapData> {
  const { name, settings, minus } = request;
  await examine(run, request);
  const frame = frameFor(run, request, request.frame);
  const whole = await lastField(run, [name, settings, minus, frame], () => fieldAt(run, request, frame));
  const { values: _values, grid, ...field } = whole;
  const inspection = inspectionOf(run, request);
  const [{ kind }] = inspection.variables;
  const wantsWind = request.wind && (kind === 'instant' || kind === 'interval');
  const wind = wantsWind ? await windFor(run, whole, { ...request, frame }) : undefined;
  const isolines =
    request.isolines === undefined ? undefined : await isolinesFor(run, whole, request.isolines, { ...request, frame });
  const notes = [
    kind === 'interval' && field.start === field.end && `${name} spans two frames, and none precedes this one.`,
    typeof wind === 'string' && wind,
    typeof isolines === 'string' && isolines,
  ];
  return {
    field,
    frame,
    movedGrid: inspection.grid.moving ? grid : undefined,
    levels: levelsIn(whole, request.levels),
    values: planeOf(whole, request.levels),
    wind: typeof wind === 'string' ? undefined : wind,
    isolines: typeof isolines === 'string' ? undefined : isolines,
    note: notes.filter(Boolean).join(' ') || undefined,
  };
}

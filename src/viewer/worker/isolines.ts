/** The second variable of a map, which is drawn as lines. */
import type { Field, Run } from '../../browser.js';
import { messageOf } from '../../errors.js';
import { recordLabel } from '../../map/labels.js';
import type { IsolineData, MapRequest } from '../messages.js';
import { availabilityOf, examine, fieldAt, frameFor, levelsIn, planeOf, remembering } from './fields.js';

const lastField = remembering<Field>();

async function read(run: Run, shown: Field, name: string, request: MapRequest): Promise<IsolineData | string> {
  const { frame, settings } = request;
  const selection = { name, settings };
  await examine(run, selection);
  if (availabilityOf(run, selection).status === 'unavailable') return `The input cannot give ${name} for isolines.`;
  if (frameFor(run, selection, frame) !== frame)
    return `The input has no ${name} at this time, so there are no isolines.`;
  const whole = await lastField(run, [selection, frame], () => fieldAt(run, selection, frame));
  const { values: _values, grid: _grid, ...field } = whole;
  if (field.axes.length > 0 && JSON.stringify(field.axes) !== JSON.stringify(shown.axes)) {
    return `${name} has levels that the map does not have, so there are no isolines.`;
  }
  const isSameTime = field.timing === 'fixed' || (field.start === shown.start && field.end === shown.end);
  const label = isSameTime ? name : `${name}, ${recordLabel(field)}`;
  return { field, label, values: planeOf(whole, levelsIn(shown, request.levels)) };
}

/** Or why there are none, which does not keep the map from being drawn. Those of another time would mislead. */
export const isolinesFor = (run: Run, shown: Field, name: string, request: MapRequest): Promise<IsolineData | string> =>
  read(run, shown, name, request).catch((error: unknown) => `There are no isolines: ${messageOf(error)}`);

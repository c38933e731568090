/** All that one map needs. */
import type { Run } from '../../browser.js';
import type { MapData, MapRequest } from '../messages.js';
import { availabilityOf, fieldAt, isAvailable, levelsIn, planeOf } from './fields.js';
import { windFor } from './wind.js';

const masks = new WeakMap<Run, Float32Array>();

async function landMask(run: Run, frame: number): Promise<Float32Array | undefined> {
  if (masks.has(run)) return masks.get(run);
  if (!isAvailable(run, 'sftlf')) return undefined;
  const { values } = (await run.compute(['sftlf'], frame)).sftlf;
  if (!run.inspect({ variables: ['sftlf'] }).grid.moving) masks.set(run, values);
  return values;
}

export async function mapData(run: Run, request: MapRequest): Promise<MapData> {
  const whole = await fieldAt(run, request, request.frame);
  const { values: _values, ...field } = whole;
  const { kind } = availabilityOf(run, request);
  const wantsWind = request.wind && (kind === 'instant' || kind === 'interval');
  const wind = wantsWind ? await windFor(run, whole, request) : undefined;
  const land = await landMask(run, request.frame);
  const notes = [
    kind === 'interval' && field.start === field.end && `${request.name} spans two frames, and none precedes this one.`,
    wantsWind && !wind && 'The input has no wind for arrows.',
    !land && 'The input has no land mask for a coast.',
  ];
  const note = notes.filter(Boolean).join(' ') || undefined;
  return { field, levels: levelsIn(whole, request.levels), values: planeOf(whole, request.levels), land, wind, note };
}

/** The regular interval behind a run's frames, which an adaptive time step blurs. */
import { HOUR } from './calendar.js';

const USUAL_STEPS = [1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30]
  .map((minutes) => 60 * minutes)
  .concat([1, 2, 3, 4, 6, 8, 12, 24].map((hours) => HOUR * hours));

export interface Cadence {
  /** Seconds between frames. Undefined for a single frame. */
  readonly step?: number;
  /** True if frames belong to the nearest multiple of the step. */
  readonly aligned: boolean;
}

/** How far a frame may be from its nominal time. */
const slack = (step: number): number => Math.min(step / 4, 900);
const nearest = (time: number, step: number): number => Math.round(time / step) * step;

/** `times` are distinct and in order. */
export function findCadence(times: readonly number[]): Cadence {
  if (times.length < 2) return { aligned: false };
  const gaps = times
    .slice(1)
    .map((time, n) => time - times[n])
    .sort((a, b) => a - b);
  // The usual gap first; the shortest where the output interval changes along the run.
  for (const gap of [gaps[(gaps.length - 1) >> 1], gaps[0]]) {
    const step = USUAL_STEPS.reduce((best, usual) => (Math.abs(usual - gap) < Math.abs(best - gap) ? usual : best));
    const fits = times.every((time) => Math.abs(time - nearest(time, step)) <= slack(step));
    if (fits && Math.abs(step - gap) <= slack(step)) return { step, aligned: true };
  }
  return { step: gaps[0], aligned: times.every((time) => time % gaps[0] === 0) };
}

export function nominalTime(time: number, { step, aligned }: Cadence): number {
  return step && aligned && Math.abs(time - nearest(time, step)) <= slack(step) ? nearest(time, step) : time;
}

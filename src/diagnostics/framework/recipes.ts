/** The usual ways from kernel outputs to a variable. */
import { FRESH_ARRAYS } from '../../arrays.js';
import type { Probe } from '../../engine/plan.js';
import { HOUR } from '../../time/calendar.js';
import type { Context } from './context.js';
import type { Axis, Quantity, Recipe } from './record.js';

export function instant(probe: Probe, axes?: readonly Axis[]): Recipe {
  return {
    sampling: 'instant',
    reads: [probe],
    value: ({ end }) => end.get(probe.key)!,
    reduction: { how: 'mean' },
    axes,
  };
}

export function fixed(probe: Probe): Recipe {
  return { ...instant(probe), sampling: 'fixed' };
}

/** A variable that CORDEX reports as a mean over each interval, from the interval's two ends. */
export function meanOfEnds(probe: Probe): Recipe {
  return {
    sampling: 'interval',
    reads: [probe],
    reduction: { how: 'mean' },
    value({ start, end, arrays = FRESH_ARRAYS }) {
      const [before, after] = [start.get(probe.key)!, end.get(probe.key)!];
      const mean = arrays.float64(after.length);
      for (let n = 0; n < mean.length; n++) mean[n] = (before[n] + after[n]) / 2;
      return mean;
    },
  };
}

/** A variable that CORDEX reports as a mean, and its value at the frame under the name `<name>_inst`. */
export function meanAndInstant(record: Omit<Quantity, 'recipe'>, probe: (context: Context) => Probe): Quantity[] {
  return [
    { ...record, recipe: (context) => meanOfEnds(probe(context)) },
    {
      ...record,
      name: `${record.name}_inst`,
      borrows: undefined,
      longName: `Instantaneous ${record.longName}`,
      recipe: (context) => instant(probe(context)),
    },
  ];
}

/** The seconds for which a flag of 0 or 1 was set. As in WRF's time steps, a frame stands for the interval before it. */
export function duration(flag: Probe): Recipe {
  return {
    sampling: 'interval',
    reads: [flag],
    atEnd: [flag.key],
    // A frame every 6 hours can only give 0, 6 or 12 hours of sunshine.
    denseEnough: HOUR,
    reduction: { how: 'sum', total: true },
    value: ({ end, nominalSeconds }) => end.get(flag.key)!.map((value) => value * nominalSeconds),
  };
}

/** A cell's values over time. An instant is a point, and a value over a period spans it. */
import * as Plot from '@observablehq/plot';
import { barTicks } from '../../map/legend.js';
import { powerOfTen, timeLabel, unitsLabel, valueLabel } from '../../map/labels.js';
import { automaticRange, extentOf } from '../../map/palette.js';
import { type Calendar, DAY, formatTime, HOUR, parseTime } from '../../time/calendar.js';
import type { SeriesPoint } from '../messages.js';
import { CHART } from './look.js';

export interface TimeSeries {
  readonly points: readonly SeriesPoint[];
  readonly units: string;
  readonly calendar: Calendar;
  /** The first and the last time of the run, and that of the map. */
  readonly span: readonly [string, string];
  readonly now: string;
  /** Seconds between frames. The line breaks where there are more. */
  readonly step?: number;
}

const MOST_DOTS = 60;
const TICK_STEPS = [600, 1800, ...[1, 3, 6, 12].map((n) => n * HOUR), ...[1, 2, 5, 10, 30].map((n) => n * DAY)];

/** Times are seconds and not dates, since a 360-day year has a 30 February. */
function timeAxis([first, last]: readonly number[], calendar: Calendar, count: number): Plot.ScaleOptions {
  const least = (last - first) / count;
  const step = TICK_STEPS.find((own) => own >= least) ?? Math.ceil(least / DAY) * DAY;
  const start = Math.ceil(first / step) * step;
  return {
    domain: [first, last],
    label: null,
    inset: 6,
    ticks: Array.from({ length: Math.floor((last - start) / step) + 1 }, (_, n) => start + n * step),
    tickFormat: (time: number) => {
      const [date, clock] = timeLabel(formatTime(time, calendar)).split(' ');
      return step >= DAY
        ? `${date.slice(5)}\n${date.slice(0, 4)}`
        : clock === '00:00'
          ? `${clock}\n${date.slice(5)}`
          : clock;
    },
  };
}

export function timeSeries(
  { points, units, calendar, span, now, step = Infinity }: TimeSeries,
  width: number,
): Element {
  const seconds = (time: string): number => parseTime(time, calendar)!;
  const all = points.map(({ start, end, value }) => ({ start: seconds(start), end: seconds(end), value }));
  const line = all.flatMap((point, n) => [
    ...(n > 0 && point.start - all[n - 1].end > step ? [{ time: point.start, value: NaN }] : []),
    ...[...new Set([point.start, point.end])].map((time) => ({ time, value: point.value })),
  ]);
  const extent = extentOf(all.map(({ value }) => value)) ?? [0, 0];
  const domain = automaticRange({ name: '', longName: '', units, difference: false }, extent);
  const { power, marks } = barTicks(domain, 5);
  const labels = new Map(marks);
  const ends = [seconds(span[0]), Math.max(seconds(span[1]), all.at(-1)?.end ?? -Infinity)];
  return Plot.plot({
    ...CHART.frame,
    width,
    height: 178,
    marginTop: 24,
    marginLeft: 50,
    ariaLabel: 'Time series',
    x: timeAxis(ends, calendar, width / 70),
    y: {
      domain,
      grid: true,
      ticks: [...labels.keys()],
      tickFormat: (value: number) => labels.get(value),
      label: [power === 0 ? '' : powerOfTen(power), unitsLabel(units)].join(' ').trim(),
      labelArrow: 'none',
    },
    marks: [
      Plot.ruleX([seconds(now)], { stroke: CHART.buoyant, strokeWidth: 1.5 }),
      Plot.line(line, { x: 'time', y: 'value', stroke: CHART.series, strokeWidth: 1.8 }),
      Plot.dot(all.length <= MOST_DOTS ? all : [], {
        x: ({ start, end }) => (start + end) / 2,
        y: 'value',
        r: 2.6,
        fill: CHART.series,
        title: ({ value }) => valueLabel(value, units),
      }),
    ],
  });
}

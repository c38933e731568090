/** What a user should know about the input before trusting the output. */
import { groupBy } from '../../group.js';
import { DAY, formatDuration, formatTime, toParts } from '../../time/calendar.js';
import { sequenceOf } from '../../wrf/files/sequence.js';
import { indexAtOrBefore, stepAcross, type Stream } from '../../wrf/files/streams.js';
import { continues, type Timeline } from '../../wrf/files/timeline.js';
import { overlapWarnings } from '../../wrf/reading/overlaps.js';
import { someOf } from '../pass/findings.js';
import { extremesServe, type Product } from './products.js';
import type { Source } from '../session.js';

function gapWarning(stream: Stream, { frames, calendar, streams }: Timeline): string[] {
  const first = Math.max(indexAtOrBefore(stream.times, frames[0].time), 0);
  const times = stream.times.slice(first, indexAtOrBefore(stream.times, frames.at(-1)!.time - 1) + 2);
  // Files whose fields are others for a while are another stream of the same name.
  const namesakes = streams.filter(({ name }) => name === stream.name);
  const isFilled = (from: number, to: number): boolean =>
    namesakes.some(
      (other) =>
        other !== stream && other.times[indexAtOrBefore(other.times, from) + 1] < to && !other.times.includes(from),
    );
  const gaps = times
    .slice(1)
    .map((to, n) => [times[n], to])
    .filter(([from, to]) => stepAcross(stream, from, to) === Infinity && !isFilled(from, to));
  if (gaps.length === 0) return [];
  const [from, to] = gaps[0].map((time) => formatTime(time, calendar));
  const count = gaps.length === 1 ? 'a gap' : `${gaps.length} gaps, the first`;
  const isLeapDay = ([before, after]: readonly number[]): boolean => {
    const step = stream.steps[indexAtOrBefore(stream.times, before)] ?? 0;
    const { month, day } = toParts(before + step, calendar);
    return calendar === 'standard' && after - before === DAY + step && month === 2 && day === 29;
  };
  const hint = gaps.some(isLeapDay) ? ' A 29 February is absent: should this be --calendar noleap?' : '';
  const [subject, unless] =
    streams.length > 1 ? [stream.name, ', unless another stream has their fields'] : ['The input', ''];
  return [`${subject} has ${count} from ${from} to ${to}. Periods with a gap are missing${unless}.${hint}`];
}

function changeWarning({ name, times, steps }: Stream, { calendar, frames }: Timeline): string[] {
  const isInside = (n: number): boolean => times[n - 1] >= frames[0].time && times[n] <= frames.at(-1)!.time;
  const change = steps.findIndex((step, n) => isInside(n) && step !== steps[n - 1]);
  if (change < 0) return [];
  const [before, after] = [steps[change - 1]!, steps[change]!].map(formatDuration);
  return [`The interval of ${name} changes from ${before} to ${after} at ${formatTime(times[change - 1], calendar)}.`];
}

/** Streams that end or start more than a day from the others. */
function shortStreams({ streams, frames, calendar }: Timeline): string[] {
  return [...new Set(streams.map(({ name }) => name))].flatMap((name) => {
    const own = streams.filter((stream) => stream.name === name);
    const first = Math.min(...own.map(({ times }) => times[0]));
    const last = Math.max(...own.map(({ times }) => times.at(-1)!));
    if (first < frames[0].time + DAY && last > frames.at(-1)!.time - DAY) return [];
    const [from, to] = [first, last].map((time) => formatTime(time, calendar));
    return [`${name} covers only ${from} to ${to}, and so do the variables that need it.`];
  });
}

const MOST_FLAWS = 20;

export function flawWarnings({ flawed }: Pick<Timeline, 'flawed'>): string[] {
  const named = flawed
    .slice(0, MOST_FLAWS)
    .map(({ input, warning, fields }) => `${input.name}: ${warning}.${fields.size > 0 ? '' : ' It is passed over.'}`);
  const more = flawed.length - named.length;
  return more > 0 ? [...named, `Of ${more} more files, a part or all is not used.`] : named;
}

export function whyUnplaced({ facts }: Source['store']): string {
  return facts.problems.get('XLAT') ?? facts.problems.get('XLONG') ?? 'The input has no XLONG and XLAT';
}

/** Damaged files, and gaps, changes of interval and cold starts among the frames. */
export function courseWarnings(timeline: Timeline): string[] {
  const { streams, frames, calendar } = timeline;
  const warnings = flawWarnings(timeline);
  warnings.push(...streams.flatMap((stream) => [...gapWarning(stream, timeline), ...changeWarning(stream, timeline)]));
  const whole = sequenceOf(timeline, []);
  const restart = frames.find((frame, n) => n > 0 && !continues(frames[n - 1], frame) && !whole.baseOf(frame));
  if (restart)
    warnings.push(
      `A new simulation starts at ${formatTime(restart.time, calendar)}. The interval before a cold start is missing.`,
    );
  return warnings;
}

/** A continued run has settled whether it has `exactExtremes`. The frames of a sample do not follow each other. */
export function inputWarnings(
  { timeline, store }: Source,
  exactExtremes: boolean = false,
  isSample: boolean = false,
): string[] {
  const warnings = [...store.facts.warnings, ...(isSample ? [] : courseWarnings(timeline)), ...shortStreams(timeline)];
  if (!store.grid.longitude) warnings.push(`${whyUnplaced(store)}, so the output has no coordinates.`);
  else if (!store.grid.mapping)
    warnings.push('No map projection fits the coordinates, so the output has no grid mapping.');
  if (!exactExtremes && timeline.covering.frames.length > 0 && !extremesServe('day', timeline)) {
    warnings.push('The wrfxtrm records do not cover the days of the run, so extremes are sampled from the frames.');
  }
  return warnings;
}

/** A warning for each sum that lacks a term, each approximation that changes values much, and each total that the data contradicts. */
function sourceWarnings(products: readonly Product[], { store }: Source): string[] {
  const incomplete = new Map<string, string[]>();
  for (const { key, ingredients } of products) {
    const lacking = [...ingredients[0].context.lacking].join(' and ');
    if (lacking) incomplete.set(lacking, [...(incomplete.get(lacking) ?? []), key]);
  }
  const grave = products.flatMap(({ blueprint, ingredients }) =>
    [...ingredients[0].context.warnings].map((text) => ({ text, name: blueprint.name })),
  );
  return [
    ...[...groupBy(grave, ({ text }) => text)].map(
      ([text, own]) => `${someOf([...new Set(own.map(({ name }) => name))])}: ${text}.`,
    ),
    ...[...incomplete].map(
      ([fields, keys]) =>
        `${someOf(keys)}: too low where there is ${fields}, which is not in the same frames as the other terms.`,
    ),
    ...[...store.distrusted.values()].map((reason) => `${reason}. It is not used.`),
  ];
}

/** All that is known of the input and the products before a pass. */
export async function warningsOf(
  source: Source,
  products: readonly Product[],
  exactExtremes?: boolean,
  isSample: boolean = false,
): Promise<string[]> {
  return [
    ...inputWarnings(source, exactExtremes, isSample),
    ...(isSample ? [] : await overlapWarnings(source.store)),
    ...sourceWarnings(products, source),
  ];
}

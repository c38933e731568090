/**
 * Lasting changes of the domain mean, which weather hides from one record to the next. The monthly means are fitted with
 * a yearly cycle and a smooth trend. A shift is a stretch of months that stands off that fit, and a drift is a trend that
 * no change of climate explains.
 */
import { mean as meanOf, median } from 'd3-array';
import { nameParts } from '../../cordex/ranges.js';
import { DAY } from '../../time/calendar.js';
import { monthOf, monthStart, recordText } from '../archive/calendars.js';
import { error, type Fault, warning } from '../findings.js';
import { amount } from '../words.js';
import { YEAR } from './bounds.js';
import { STEADINESS } from './habits.js';
import type { History } from './history.js';
import { type Estimate, Fit } from './regression.js';

const FEWEST_MONTHS = 24;
/** In fewer months, one warm year looks like a step. */
const FEW_YEARS = 48;
/** In standard errors. Many stretches are tried, and a warm or a wet year is no fault, so these are high. */
const STEP_THRESHOLD = 5.5;
const EPISODE_THRESHOLD = 7;
const DRIFT_THRESHOLD = 4.5;
const LONGEST_EPISODE = 120;
/** The trend bends once more for each such number of months. */
const MONTHS_PER_BEND = 300;

export interface Monthly {
  /** Counted from January of year 0. */
  readonly months: readonly number[];
  readonly means: readonly number[];
}

/** Of the months that are nearly whole. */
export function monthlyMeans({ starts, means, step, domain }: History): Monthly {
  const sums = new Map<number, { sum: number; count: number }>();
  let month = 0;
  let next = -Infinity;
  starts.forEach((start, n) => {
    if (start >= next) {
      month = monthOf(start, domain.calendar);
      next = monthStart(month + 1, domain.calendar);
    }
    if (!Number.isFinite(means[n])) return;
    const { sum, count } = sums.get(month) ?? { sum: 0, count: 0 };
    sums.set(month, { sum: sum + means[n], count: count + 1 });
  });
  const whole = [...sums].filter(([, { count }]) => count * step >= 27 * DAY);
  return { months: whole.map(([own]) => own), means: whole.map(([, { sum, count }]) => sum / count) };
}

type Term = (month: number, n: number) => number;

/** A mean for each month of the year. A few years cannot spare so many terms, and get two waves. */
function cycleTerms(count: number): Term[] {
  if (count >= FEW_YEARS) return Array.from({ length: 12 }, (_, own) => (month) => Number(month % 12 === own));
  const waves = [1, 2].flatMap((turns) =>
    [Math.sin, Math.cos].map(
      (wave): Term =>
        (month) =>
          wave((Math.PI * turns * month) / 6),
    ),
  );
  return [() => 1, ...waves];
}

/**
 * A winter, or a rainy season, scatters more than the other months, and counts for less. The scatter is taken from one
 * year to the next, which a trend or a step hardly changes.
 */
function seasonalWeights({ months, means }: Monthly): Float64Array {
  const changes = months.flatMap((month, n) =>
    months[n - 12] === month - 12 ? { month, square: (means[n] - means[n - 12]) ** 2 } : [],
  );
  const overall = meanOf(changes, ({ square }) => square);
  if (!overall || months.length < FEW_YEARS) return new Float64Array(months.length).fill(1);
  const variances = Array.from({ length: 12 }, (_, own) => {
    const near = changes.filter(({ month }) => (month - own + 13) % 12 <= 2);
    return 0.25 + (0.75 * (meanOf(near, ({ square }) => square) ?? overall)) / overall;
  });
  return Float64Array.from(months, (month) => 1 / Math.sqrt(variances[month % 12]));
}

interface Stretch extends Estimate {
  readonly from: number;
  readonly to: number;
}

/** Of the stretches that reach the end (steps) or that do not (episodes), the one that explains most. */
function bestStretch(fit: Fit, weights: Float64Array, isStep: boolean): Stretch | undefined {
  const count = weights.length;
  const margin = count >= FEW_YEARS ? 12 : 6;
  const estimate = fit.stretches(weights);
  let best: Stretch | undefined;
  let most = 0;
  const consider = (from: number, to: number): void => {
    const { size, leverage } = estimate(from, to);
    if (leverage < 1e-6 || size ** 2 * leverage <= most) return;
    most = size ** 2 * leverage;
    best = { from, to, size, leverage };
  };
  for (let from = margin; from <= count - margin; from++) {
    if (isStep) consider(from, count);
    else for (let to = from + 6; to <= Math.min(from + LONGEST_EPISODE, count - 6); to++) consider(from, to);
  }
  return best;
}

/**
 * A restart makes its whole change at once, and El Niño takes a season or two. So over the two months across each edge,
 * the series must make most of the change, as far as the weather lets one see.
 */
function isSharp({ from, to, size }: Stretch, { residuals }: Fit, weights: Float64Array): boolean {
  const rest = residuals.map((value, n) => value / weights[n]);
  const scatter = median(rest.subarray(2), (value, n) => Math.abs(value - rest[n]))!;
  // The restart may lie in the month before the edge, or in the one after it.
  const shortfall = (edge: number, sign: number): number =>
    Math.min(...[edge, edge + 1].map((n) => sign * Math.sign(size) * (rest[n - 2] - rest[n])));
  const allowed = 0.15 * Math.abs(size) + scatter;
  return shortfall(from, 1) <= allowed && (to === rest.length || shortfall(to, -1) <= allowed);
}

const standardError = ({ leverage }: Estimate, fit: Fit): number => Math.sqrt(fit.noise() / leverage);

export interface LevelShift {
  readonly kind: 'step' | 'episode' | 'drift';
  /** For a drift, over ten years. */
  readonly size: number;
  /** How many times it exceeds its threshold. */
  readonly strength: number;
  readonly from?: number;
  readonly to?: number;
}

/** `least` is the smallest change that matters, and `trend` the fastest that climate makes in ten years. */
export function findChange({ months, means }: Monthly, least: number, trend: number): LevelShift | undefined {
  const count = months.length;
  if (count < FEWEST_MONTHS) return undefined;
  const weights = seasonalWeights({ months, means });
  const column = (term: Term): Float64Array => Float64Array.from(months, (month, n) => weights[n] * term(month, n));
  const span = months[count - 1] - months[0];
  const decades = column((month) => (month - months[0]) / 120);
  const bends = Array.from({ length: Math.floor(span / MONTHS_PER_BEND) }, (_, n) =>
    column((month) => ((2 * (month - months[0])) / span - 1) ** (n + 2)),
  );
  const level = Fit.of(
    column((_, n) => means[n]),
    cycleTerms(count).map(column),
  );
  const smooth = [decades, ...bends].reduce((fit, term) => fit.with(term), level);

  /** `allowed` is what a real trend may add to its size. */
  const judge = (fit: Fit, isStep: boolean, allowed: number): (LevelShift & { squares: number }) | undefined => {
    const stretch = bestStretch(fit, weights, isStep);
    if (!stretch) return undefined;
    const { from, to, size } = stretch;
    const full = fit.with(column((_, n) => Number(n >= from && n < to)));
    if (!isSharp(stretch, full, weights)) return undefined;
    const threshold = (isStep ? STEP_THRESHOLD : EPISODE_THRESHOLD) * standardError(stretch, full);
    const strength = (Math.abs(size) - allowed) / Math.max(threshold, (isStep && count >= FEW_YEARS ? 1 : 2.5) * least);
    const kind = isStep ? 'step' : 'episode';
    return { kind, size, strength, from: months[from], to: months[to - 1], squares: full.squares };
  };
  const slope = level.estimate(decades);
  const leastSlope = ((count >= FEW_YEARS ? 1 : 5) * least * 120) / span;
  const excess = Math.abs(slope.size) - trend;
  const strength = excess / Math.max(DRIFT_THRESHOLD * standardError(slope, smooth), leastSlope);
  const drift = { kind: 'drift', size: slope.size, strength, squares: smooth.squares } as const;
  // A free trend takes up much of a step, so a step is also tried against the fastest trend that can be real.
  const bare = judge(level, true, (trend * span) / 240);
  const shifts = [
    judge(smooth, true, 0),
    judge(smooth, false, 0),
    bare && bare.squares < smooth.squares ? bare : undefined,
  ];
  const strongest = shifts.filter((shift) => !!shift).sort((a, b) => b.strength - a.strength)[0];
  if (strongest?.strength > 1) return strongest;
  if (drift.strength <= 1) return undefined;
  return bare && bare.squares < smooth.squares ? { ...bare, strength } : drift;
}

export function shiftFaults(history: History): Fault[] {
  const { series, units, domain, hasUnits, step } = history;
  const steadiness = STEADINESS.get(nameParts(series.variable).base);
  if (!steadiness || !hasUnits || step > 31 * DAY) return [];
  if (history.seconds < (steadiness.fewestYears ?? 0) * YEAR) return [];
  const scale = steadiness.isRelative ? Math.abs(history.summary().mean) : 1;
  const change = scale > 0 && findChange(monthlyMeans(history), scale * steadiness.least, scale * steadiness.trend);
  if (!change) return [];

  const fault = change.strength > 2 ? error : warning;
  const size = amount(Math.abs(change.size), units, 2);
  if (change.kind === 'drift') {
    const fastest = amount(scale * steadiness.trend, units, 2);
    const verb = change.size > 0 ? 'rises' : 'falls';
    return [
      fault('drift', `The domain mean ${verb} by ${size} in ten years. Climate change makes at most about ${fastest}.`),
    ];
  }
  const text = (month: number): string => recordText(monthStart(month, domain.calendar), 'mon', domain.calendar);
  const side = change.size > 0 ? 'higher' : 'lower';
  const when = change.kind === 'step' ? 'on' : `to ${text(change.to!)}`;
  const message = `The domain mean is ${size} ${side} from about ${text(change.from!)} ${when}. Neither the seasons, the weather nor a trend explain it.`;
  return [fault('jump', message, monthStart(change.from!, domain.calendar))];
}

/** Holds series to their relations, record by record as they are read. */
import { type Bounds, nameParts } from '../../cordex/ranges.js';
import { REQUEST } from '../../cordex/request.js';
import { DAY, HOUR } from '../../time/calendar.js';
import { periodAround, stepOf } from '../archive/calendars.js';
import type { SurveyedFile } from '../archive/survey.js';
import { error, type Fault, note, warning } from '../findings.js';
import { amount, plural, quoted } from '../words.js';
import { countText, worstText } from './bounds.js';
import { CONDITIONAL, RESTLESS } from './habits.js';
import { Breaches, type History } from './history.js';
import type { CheckedRecord } from './records.js';
import type { Relation } from './relations.js';

export interface Verdict {
  readonly fault: Fault;
  readonly files: ReadonlySet<SurveyedFile>;
}

/** Watches the records of a relation's series, as they come in the order of time. */
export interface Watcher {
  /** The records that end at the same time, in the order of the members. Any may be absent. */
  see(records: readonly (CheckedRecord | undefined)[]): void;
  verdict(): Verdict | undefined;
}

/** float32 values that went through different sums. */
const ROUND_OFF = 2e-5;
/** Two that went through float32 once more are the same within this. */
const SAME = 1e-6;
/** A breach is an error from this share of the field's range on. Less may come from lossy compression. */
const GRAVE = 0.01;

/** The range and the largest magnitude of the record that was added last. */
function scaleOf({ lows, highs }: History): { range: number; size: number } {
  const low = lows.at(-1)!;
  const high = highs.at(-1)!;
  return { range: high - low, size: Math.max(-low, high) };
}

/** What two sound variables may be out of order by. Those of water and radiation are differences of rounded totals. */
function slackOf(name: string, seconds: number): number {
  const { base } = nameParts(name);
  if (/^(pr|mrro)/.test(base) && base !== 'prw') return 0.02 / seconds;
  if (/^(r[sl]|cl[lmh]$)/.test(base)) return 1;
  // A day's mean of instants holds its first midnight, which a model counts to the extremes of the day before.
  return base === 'tas' || base === 'sfcWind' ? 0.1 : 0;
}

/** A field in which fewer cells are not zero may equal another by chance. */
const FEWEST_CELLS = 4;

/** How far one series exceeds another, cell by cell and in sum, and where the two are the same. */
class Excess {
  readonly breaches = new Breaches();
  /** The records in which every cell is the same in both. */
  readonly equal = new Breaches();
  /** Over the cells that both have: the lesser, the size of the greater, and what the lesser is too large by. */
  readonly sums = { lesser: 0, greater: 0, excess: 0 };

  add(lesser: Float32Array, above: CheckedRecord, others: readonly CheckedRecord[], slack: number): number {
    const { values } = above;
    const sums = { ...this.sums };
    let count = 0;
    let most = 0;
    let worst = 0;
    let same = 0;
    let differs = false;
    for (let n = 0; n < values.length; n++) {
      const excess = lesser[n] - values[n];
      if (excess !== excess) continue;
      const size = Math.abs(values[n]);
      sums.lesser += lesser[n];
      sums.greater += size;
      if (Math.abs(excess) > SAME * size) differs = true;
      else if (size > 0) same++;
      if (excess <= slack) continue;
      sums.excess += excess;
      count++;
      if (excess > most) [most, worst] = [excess, n];
    }
    Object.assign(this.sums, sums);
    for (const record of count > 0 ? others : []) this.breaches.files.add(record.entry);
    this.breaches.add(above, count, most, worst, [lesser[worst], values[worst]]);
    if (!differs && same >= FEWEST_CELLS) {
      for (const record of others) this.equal.files.add(record.entry);
      this.equal.add(above, same, 0, 0, []);
    }
    return most;
  }

  /** `rule` says what exceeds what. */
  verdict(rule: string, history: History, fault: typeof error, remark: string = ''): Verdict | undefined {
    const { breaches } = this;
    if (!breaches.worst) return undefined;
    const [low, high] = breaches.worst.shown.map((value) => amount(value, history.units, 5));
    const message = `${rule}: ${countText(breaches)}. The worst is ${low} against ${high}, ${worstText(breaches, history)}.`;
    return { fault: fault('relation', message + remark, breaches.worst.start), files: breaches.files };
  }

  /** `rule` says what equals what. */
  sameness(rule: string, history: History, fault: typeof error, remark: string): Verdict | undefined {
    const { records, first, files } = this.equal;
    if (first === undefined) return undefined;
    const message = `${rule} in every cell of ${plural(records, 'record')}, first that of ${history.timeText(first)}. ${remark}`;
    return { fault: fault('relation', message, first), files };
  }
}

/** The records, if all are there and are of the same period. */
function together(records: readonly (CheckedRecord | undefined)[]): CheckedRecord[] | undefined {
  const present = records.filter((record) => !!record).filter(({ start }) => start === records[0]?.start);
  return present.length === records.length ? present : undefined;
}

/** For the records that the histories took last. */
function slackBetween(lesser: History, greater: History, records: readonly CheckedRecord[]): number {
  const packing = records.reduce((sum, { entry }) => sum + entry.quantum, 0);
  return ROUND_OFF * scaleOf(greater).size + packing + slackOf(lesser.series.variable, lesser.step || HOUR);
}

const exceeds = (lesser: History, greater: History): string =>
  `${lesser.series.variable} exceeds ${greater.series.variable}`;

function orderWatcher([lesser, greater]: readonly History[], isExtreme: boolean): Watcher {
  const excess = new Excess();
  const { base } = nameParts(lesser.series.variable);
  const mustDiffer = isExtreme && lesser.step >= DAY && (RESTLESS.has(base) || base === 'pr');
  let isGrave = false;
  return {
    see(records) {
      const [below, above] = together(records) ?? [];
      if (!below) return;
      const slack = slackBetween(lesser, greater, [below, above]);
      if (excess.add(below.values, above, [below], slack) > slack + GRAVE * scaleOf(greater).range) isGrave = true;
    },
    verdict() {
      const broken = excess.verdict(exceeds(lesser, greater), lesser, isGrave ? error : warning);
      if (broken || !mustDiffer) return broken;
      const rule = `${lesser.series.variable} equals ${greater.series.variable}`;
      return excess.sameness(rule, lesser, error, 'The weather does not stand still for a day.');
    },
  };
}

/** The excess over all the values, as a share of the greater's sum: what is worth a warning, and what is an error. */
const BULK = { notable: 0.03, grave: 0.15 };

/** A breach that counts only in sum. It is a note where the files say that they are of different samples. */
function bulkVerdict(excess: Excess, rule: string, histories: readonly History[]): Verdict | undefined {
  const share = excess.sums.excess / excess.sums.greater;
  if (!(share > BULK.notable)) return undefined;
  const steps = new Set(histories.map(({ series }) => series.files[0].sampleStep ?? 0));
  if (steps.size > 1)
    return excess.verdict(rule, histories[0], note, ' The files say that they were sampled differently.');
  return excess.verdict(rule, histories[0], share > BULK.grave ? error : warning);
}

/** A whole that is negative, as the runoff of a lake that evaporates, has another part that is, and tells nothing. */
function bulkWatcher([lesser, greater]: readonly History[]): Watcher {
  const excess = new Excess();
  return {
    see(records) {
      const [below, above] = together(records) ?? [];
      if (!below) return;
      const slack = slackBetween(lesser, greater, [below, above]);
      const isNegative = greater.lows.at(-1)! < -slack;
      const parts = isNegative ? below.values.map((part, n) => (above.values[n] < 0 ? NaN : part)) : below.values;
      excess.add(parts, above, [below], slack);
    },
    verdict: () => bulkVerdict(excess, exceeds(lesser, greater), [lesser, greater]),
  };
}

/** Gusts and regridding make an instant's speed larger than that of its components, but not by so much. */
const MOST_GUSTINESS = 1.5;
/** In m s-1. */
const SPEED_SLACK = 0.05;

/** A mean speed is larger than the speed of the mean wind, as the wind turns. */
function speedWatcher(histories: readonly History[]): Watcher {
  const [east, north, speed] = histories;
  const { variable, files } = speed.series;
  const components = `the speed of ${east.series.variable} and ${north.series.variable}`;
  const excess = new Excess();
  let made = new Float32Array(0);
  return {
    see(records) {
      const [u, v, own] = together(records) ?? [];
      if (!own) return;
      if (made.length !== own.values.length) made = new Float32Array(own.values.length);
      for (let n = 0; n < made.length; n++) made[n] = Math.sqrt(u.values[n] ** 2 + v.values[n] ** 2);
      excess.add(made, own, [u, v], SPEED_SLACK + u.entry.quantum + v.entry.quantum + own.entry.quantum);
    },
    verdict() {
      const slower = bulkVerdict(excess, `${variable} is below ${components}`, histories);
      if (slower) return slower;
      const advice = 'It should be the mean of the speeds, and not the speed of the mean wind.';
      if (speed.step >= DAY) return excess.sameness(`${variable} equals ${components}`, speed, warning, advice);
      const ratio = excess.sums.greater / excess.sums.lesser;
      if (!files[0].isInstant || !(ratio > MOST_GUSTINESS)) return undefined;
      const message = `${variable} is on average ${amount(ratio, '', 3)} times ${components}.`;
      return { fault: warning('relation', message), files: new Set(files) };
    },
  };
}

function ratioWatcher([over, under]: readonly History[], [low, high]: Bounds, least: number): Watcher {
  const sums = { over: 0, under: 0, count: 0 };
  return {
    see(records) {
      const [upper, lower] = together(records) ?? [];
      for (let n = 0; upper && n < upper.values.length; n++) {
        if (Number.isNaN(upper.values[n] + lower.values[n])) continue;
        sums.over += upper.values[n];
        sums.under += lower.values[n];
        sums.count++;
      }
    },
    verdict() {
      const [upper, lower] = [sums.over / sums.count, sums.under / sums.count];
      const isTelling = Math.max(Math.abs(upper), low * Math.abs(lower)) > least;
      if (!isTelling || (upper / lower >= low && upper / lower <= high)) return undefined;
      const means = `${amount(upper, over.units, 3)} and ${amount(lower, under.units, 3)}`;
      const names = `${over.series.variable} and ${under.series.variable}`;
      const message = `The means of ${names}, ${means}, do not fit each other. Is a factor or the sign wrong?`;
      return { fault: warning('relation', message), files: new Set([...over.series.files, ...under.series.files]) };
    },
  };
}

/** The mean of 24 instants depends on which midnight is among them, by up to a 24th of their range. */
const HOURS_SLACK = 0.05;
/** In Pa. */
const HIGHEST_GROUND = 50_000;

/**
 * A regridded cell is the mean of those of the model's cells that have a value. Where these change from record to
 * record, as on a level that the ground cuts, the mean over time depends on which mean was taken first.
 */
function mayChangeCells({ series, counts }: History, records: number): boolean {
  const { base, pressure = 0 } = nameParts(series.variable);
  if (!series.files[0].isRegular) return false;
  return CONDITIONAL.has(base) || pressure >= HIGHEST_GROUND || new Set(counts.slice(-records)).size > 1;
}

function meanWatcher([fine, coarse]: readonly History[]): Watcher {
  const { variable, frequency, files } = coarse.series;
  // CORDEX's months are means of the days, whatever a program left in cell_methods.
  const isSum = !REQUEST.has(variable) && /time: sum$/.test(files[0].cellMethods);
  const step = stepOf(fine.series.frequency)!;
  const breaches = new Breaches();
  let isGrave = false;
  let sums = new Float64Array(0);
  let open = { start: NaN, end: NaN, records: 0, low: 0, high: 0, quantum: 0 };

  function gather({ start, values, entry }: CheckedRecord): void {
    if (!(start < open.end)) {
      const period = periodAround(start, frequency, fine.domain.calendar)!;
      open = { ...period, records: 0, low: Infinity, high: -Infinity, quantum: entry.quantum };
      sums = sums.length === values.length ? sums.fill(0) : new Float64Array(values.length);
    }
    // A cell that is missing at any time stays missing, as programs differ in what they make of it.
    for (let n = 0; n < values.length; n++) sums[n] += values[n];
    open.records++;
    open.low = Math.min(open.low, fine.lows.at(-1)!);
    open.high = Math.max(open.high, fine.highs.at(-1)!);
  }

  function compare(record: CheckedRecord): void {
    if (record.start !== open.start || open.records * step !== open.end - open.start) return;
    if (mayChangeCells(fine, open.records)) return;
    const divisor = isSum ? 1 : open.records;
    const size = (Math.max(-open.low, open.high) * open.records) / divisor;
    const sampling = step < DAY ? HOURS_SLACK * (open.high - open.low) : 0;
    const slack = ROUND_OFF * size + open.quantum + record.entry.quantum + sampling;
    let count = 0;
    let most = 0;
    let worst = 0;
    for (let n = 0; n < sums.length; n++) {
      const excess = Math.abs(record.values[n] - sums[n] / divisor);
      if (!(excess > slack)) continue;
      count++;
      if (excess > most) [most, worst] = [excess, n];
    }
    breaches.add(record, count, most, worst, [record.values[worst], sums[worst] / divisor]);
    isGrave ||= most > slack + GRAVE * scaleOf(coarse).range;
  }

  return {
    see([part, whole]) {
      if (part) gather(part);
      if (whole) compare(whole);
    },
    verdict() {
      if (!breaches.worst) return undefined;
      const [found, due] = breaches.worst.shown.map((value) => amount(value, coarse.units, 5));
      const period = { day: 'day', mon: 'month', sem: 'season' }[frequency] ?? 'year';
      const rule = `A ${period} is not the ${isSum ? 'sum' : 'mean'} of its ${step < DAY ? 'hours' : 'days'}: ${countText(breaches)}.`;
      const message = `${rule} The worst is ${found} against ${due}, ${worstText(breaches, coarse)}.`;
      // A run with several streams may make the hours from fewer fields than the days, and then says so in the file.
      const { approximations } = fine.series.files[0];
      if (step < DAY && approximations && approximations !== files[0].approximations) {
        const explained = `${message} The file of the hours gives a reason: ${quoted(approximations)}.`;
        return { fault: note('relation', explained), files: breaches.files };
      }
      return { fault: (isGrave ? error : warning)('relation', message, breaches.worst.start), files: breaches.files };
    },
  };
}

/** `histories` are those of the relation's members. */
export function watch(relation: Relation, histories: readonly History[]): Watcher {
  if (relation.kind === 'order') return orderWatcher(histories, relation.isExtreme);
  if (relation.kind === 'ratio') return ratioWatcher(histories, relation.bounds, relation.least);
  return { bulk: bulkWatcher, speed: speedWatcher, mean: meanWatcher }[relation.kind](histories);
}

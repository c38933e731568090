/** What must hold between two series, cell by cell: one is below the other, or one is the mean of the other. */
import { nameParts } from '../../cordex/ranges.js';
import { REQUEST } from '../../cordex/request.js';
import { groupBy } from '../../group.js';
import { DAY, HOUR } from '../../time/calendar.js';
import { isMonthly, periodAround, stepOf } from '../archive/calendars.js';
import type { Entry, Series } from '../archive/survey.js';
import { error, type Fault, note, warning } from '../findings.js';
import { amount, quoted } from '../words.js';
import { countText, worstText } from './bounds.js';
import { Breaches, type History } from './history.js';
import type { FieldRecord } from './records.js';

export interface Relation {
  readonly kind: 'order' | 'mean';
  /** The lesser and the greater, or the finer and the coarser. */
  readonly pair: readonly [Series, Series];
}

// prettier-ignore
const ORDERS: readonly (readonly [lesser: string, greater: string])[] = [
  ['prc', 'pr'], ['prsn', 'pr'], ['prl', 'pr'], ['pr', 'prhmax'],
  ['sfcWind', 'wsgs'], ['sfcWindmax', 'wsgsmax'], ['sfcWind', 'wsgsmax'], ['tasmin', 'tasmax'],
  ['rsus', 'rsds'], ['rsuscs', 'rsdscs'], ['rsut', 'rsdt'],
  ['mrsos', 'mrso'], ['mrfso', 'mrso'], ['mrfsos', 'mrsos'], ['mrsfl', 'mrsol'],
];

/** A gust's components are those of the strongest gust, and the statistics of visibility count only fog. */
const hasPlainExtremes = (name: string): boolean => !/^((tot)?[uv]gs|fogvisblty)$/.test(name);

export function relationsAmong(all: readonly Series[]): Relation[] {
  const byName = new Map(all.map((series) => [`${series.variable} ${series.frequency}`, series]));
  const orders = all.flatMap(({ variable, frequency }) => {
    const own = hasPlainExtremes(variable)
      ? [
          [`${variable}min`, variable],
          [variable, `${variable}max`],
        ]
      : [];
    return [...own, ...ORDERS.filter(([lesser]) => lesser === variable)].flatMap((names): Relation[] => {
      const [lesser, greater] = names.map((name) => byName.get(`${name} ${frequency}`));
      return lesser && greater ? [{ kind: 'order', pair: [lesser, greater] }] : [];
    });
  });
  const means = [...groupBy(all, ({ variable }) => variable).values()].flatMap((own): Relation[] => {
    const day = own.find(({ frequency }) => frequency === 'day');
    if (!day) return [];
    // A few instants a day do not fix its mean, which a model may take over every step.
    const isFine = ({ frequency, files }: Series): boolean =>
      frequency.endsWith('hr') &&
      (frequency === '1hr' || !files[0].isInstant) &&
      /time: mean$/.test(day.files[0].cellMethods);
    const hours = own.find(isFine);
    return [
      ...(hours ? [{ kind: 'mean', pair: [hours, day] } as const] : []),
      ...own
        .filter(({ frequency }) => isMonthly(frequency))
        .map((coarse) => ({ kind: 'mean', pair: [day, coarse] }) as const),
    ];
  });
  return [...orders, ...means].filter(({ pair: [a, b] }) => String(a.files[0].levels) === String(b.files[0].levels));
}

/** Watches the records of a relation's two series, as they come in the order of time. */
export interface Watcher {
  /** The records that end at the same time. Either may be absent. */
  see(first: FieldRecord | undefined, second: FieldRecord | undefined): void;
  verdict(): { fault: Fault; files: ReadonlySet<Entry> } | undefined;
}

/** float32 values that went through different sums. */
const ROUND_OFF = 2e-5;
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
  if (base.startsWith('pr') && base !== 'prw') return 0.02 / seconds;
  if (base.startsWith('rs')) return 1;
  return base === 'tas' || base === 'sfcWind' ? 0.01 : 0;
}

function orderWatcher(lesser: History, greater: History): Watcher {
  const breaches = new Breaches();
  let isGrave = false;
  return {
    see(below, above) {
      if (!below || !above || below.start !== above.start) return;
      const { range, size } = scaleOf(greater);
      const packing = below.entry.quantum + above.entry.quantum;
      const slack = ROUND_OFF * size + packing + slackOf(lesser.series.variable, lesser.step || HOUR);
      let count = 0;
      let most = 0;
      let worst = 0;
      for (let n = 0; n < below.values.length; n++) {
        const excess = below.values[n] - above.values[n];
        if (!(excess > slack)) continue;
        count++;
        if (excess > most) [most, worst] = [excess, n];
      }
      breaches.add(below, count, most, worst, [below.values[worst], above.values[worst]]);
      if (count > 0) breaches.files.add(above.entry);
      isGrave ||= most > slack + GRAVE * range;
    },
    verdict() {
      if (!breaches.worst) return undefined;
      const [low, high] = breaches.worst.shown.map((value) => amount(value, lesser.units, 5));
      const rule = `${lesser.series.variable} exceeds ${greater.series.variable}: ${countText(breaches)}.`;
      const message = `${rule} The worst is ${low} against ${high}, ${worstText(breaches, lesser)}.`;
      return { fault: (isGrave ? error : warning)('relation', message, breaches.worst.start), files: breaches.files };
    },
  };
}

/** The mean of 24 instants depends on which midnight is among them, by up to a 24th of their range. */
const HOURS_SLACK = 0.05;

function meanWatcher(fine: History, coarse: History): Watcher {
  const { variable, frequency, files } = coarse.series;
  // CORDEX's months are means of the days, whatever a program left in cell_methods.
  const isSum = !REQUEST.has(variable) && /time: sum$/.test(files[0].cellMethods);
  const step = stepOf(fine.series.frequency)!;
  const breaches = new Breaches();
  let isGrave = false;
  let sums = new Float64Array(0);
  let open = { start: NaN, end: NaN, records: 0, low: 0, high: 0, quantum: 0 };

  function gather({ start, values, entry }: FieldRecord): void {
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

  function compare(record: FieldRecord): void {
    if (record.start !== open.start || open.records * step !== open.end - open.start) return;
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
    see(part, whole) {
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

export const watch = ({ kind }: Relation, first: History, second: History): Watcher =>
  (kind === 'order' ? orderWatcher : meanWatcher)(first, second);

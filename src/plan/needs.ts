/** What each variable needs to be as good as the run's physics allows. It is learnt from a run that writes everything. */
import { REQUEST } from '../cordex/request.js';
import type { Availability } from '../index.js';
import { DAY, HOUR } from '../time/calendar.js';
import { type Frequency, SAMPLED_SPAN } from '../time/periods.js';
import { isFixed } from '../wrf/fields/fields-of-run.js';
import { type PlannedDomain, domainOf, type Setup } from './domain.js';
import type { NamelistLine } from './namelist.js';
import type { Registered } from './registry.js';

export const EXTREMES_STREAM = 3;
/** CORDEX's own interval for the upper air, and for what changes slowly. */
export const SLOW_STEP: number = 6 * HOUR;

/** Options that make WRF hold more fields, and change nothing else. */
export const SWITCHES: readonly NamelistLine[] = [
  { group: 'time_control', key: 'output_diagnostics', value: '1' },
  { group: 'physics', key: 'do_radar_ref', value: '1' },
];

/** The longest interval that divides both. Frames fall on the bounds of periods only if theirs divides the start's time of day. */
export const commonStep = (a: number, b: number): number => (b === 0 ? a : commonStep(b, a % b));

/** A wrfinput gives the land-use fractions once. Amounts over `prec_acc_dt` suit one interval only. */
const isWorthAsking = ({ name, depth }: Registered): boolean => depth !== 'category' && !/_ACC_N?C$/.test(name);

/** The domain with every field of WRF's own in an hourly wrfout, or a finer one if it has that, and with a wrfxtrm. */
export function writingEverything(setup: Setup, id: number, start: number): PlannedDomain {
  const namelist = SWITCHES.reduce((own, line) => own.with(line), setup.namelist);
  const domain = domainOf({ ...setup, namelist }, id);
  const fields = (belongs: (streams: readonly number[]) => boolean): Map<string, Registered['depth']> => {
    const own = [...domain.held.values()].filter((field) => isWorthAsking(field) && belongs(field.streams));
    return new Map(own.map(({ name, depth }) => [name, depth]));
  };
  const present = domain.streams.find((stream) => stream.id === 0)?.step ?? HOUR;
  const wrfout = {
    id: 0,
    outname: 'wrfout',
    step: commonStep(present < HOUR ? commonStep(HOUR, present) : HOUR, start),
    fields: fields((streams) => streams.length === 0 || streams.includes(0)),
  };
  const extremes = fields((streams) => streams.includes(EXTREMES_STREAM));
  return {
    ...domain,
    streams: [wrfout, { id: EXTREMES_STREAM, outname: 'wrfxtrm', step: commonStep(DAY, start), fields: extremes }],
  };
}

export interface PlanNeed {
  /** The variable at its best. */
  readonly best: Availability;
  /** The longest interval at which its fields may come. Undefined if it follows the wrfout, whatever that has. */
  readonly step?: number;
  readonly fields: readonly string[];
}

function stepFor({ name, kind, outputs = [] }: Availability): number | undefined {
  const finestOf = (frequencies: readonly string[]): number =>
    Math.min(...frequencies.map((own) => (own.endsWith('hr') ? SAMPLED_SPAN[own as Frequency & '1hr'] : Infinity)));
  const frequencies = outputs.map(({ frequency }) => frequency);
  if (frequencies.includes('native')) return undefined;
  if (finestOf(frequencies) < Infinity) return finestOf(frequencies);
  if (kind === 'statistic') return HOUR;
  // Totals give days at any interval. Samples need those that CORDEX makes its own days from.
  if (outputs.every(({ exact }) => exact)) return SLOW_STEP;
  return Math.min(finestOf(REQUEST.get(name)?.frequencies ?? []), kind === 'interval' ? HOUR : SLOW_STEP);
}

export function needsOf(best: readonly Availability[], start: number): PlanNeed[] {
  return best.flatMap((own) => {
    const fields = [...new Set(own.outputs?.flatMap((output) => output.fields))];
    const step = stepFor(own);
    return own.status === 'unavailable' ? [] : { best: own, step: step && commonStep(step, start), fields };
  });
}

/** True if a variable is as good as it can be, by whatever fields. */
export function isMet({ best, step = Infinity }: PlanNeed, variables: readonly Availability[]): boolean {
  const { outputs = [] } = variables.find(({ name }) => name === best.name) ?? {};
  return (best.outputs ?? []).every((ideal) => {
    const own = outputs.find(({ frequency }) => frequency === ideal.frequency);
    if (!own || !own.doubts.every((doubt) => ideal.doubts.includes(doubt))) return false;
    return own.exact || (!ideal.exact && (own.step ?? 0) <= step);
  });
}

/** True if it reads the 3-D atmosphere at each frame. */
export const readsTheAir = ({ fields }: PlanNeed, { held }: PlannedDomain): boolean =>
  fields.some((field) => held.get(field)?.depth === 'air' && !isFixed(field));

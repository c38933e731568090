/** Counts what the checks of the data find during a pass, for the summary. */
import type { Doubt } from '../../wrf/fields/plausible.js';

/** One thing that the checks of the data found, and how many values of how many intervals or frames it touched. */
export interface DoubtCount {
  readonly text: string;
  readonly variables: readonly string[];
  readonly values: number;
  readonly intervals: number;
  /** True for what every run has, such as the placeholders of a cold start. The others are among the warnings too. */
  readonly expected: boolean;
}

interface Tally {
  readonly variables: Set<string>;
  readonly expected: boolean;
  values: number;
  intervals: number;
  /** The frame that was counted last, and its count. Variables that share a field report the same values. */
  time?: number;
  last: number;
}

export class DoubtLog {
  private readonly tallies = new Map<string, Tally>();

  add(variable: string, time: number, { text, values, expected = false }: Doubt): void {
    if (!this.tallies.has(text))
      this.tallies.set(text, { variables: new Set(), expected, values: 0, intervals: 0, last: 0 });
    const tally = this.tallies.get(text)!;
    tally.variables.add(variable);
    if (tally.time !== time) Object.assign(tally, { time, last: 0, intervals: tally.intervals + 1 });
    tally.values += Math.max(values - tally.last, 0);
    tally.last = Math.max(values, tally.last);
  }

  list(): DoubtCount[] {
    return [...this.tallies].map(([text, { variables, values, intervals, expected }]) => ({
      text,
      variables: [...variables],
      values,
      intervals,
      expected,
    }));
  }

  warnings(): string[] {
    return this.list()
      .filter(({ expected }) => !expected)
      .map(describeFinding);
  }
}

const MOST_NAMED = 6;

/** As `tas, pr and 12 more`. */
export function someOf(names: readonly string[]): string {
  const more = names.length - MOST_NAMED;
  return more > 1 ? `${names.slice(0, MOST_NAMED).join(', ')} and ${more} more` : names.join(', ');
}

export function describeFinding({ text, variables, values, intervals }: DoubtCount): string {
  const count = (number: number, noun: string): string =>
    `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
  return `${someOf(variables)}: ${text} (${count(values, 'cell')} in ${count(intervals, 'interval')}).`;
}

/** Numbers and lists as the findings word them. */
import { groupBy } from '../group.js';
import type { DatasetName, Severity } from './findings.js';

export const plural = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export function amount(value: number, units: string = '', digits: number = 4): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(size >= 1e4 ? Math.max(digits, 6) : digits));
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e7);
  const number = isPlain ? String(rounded) : Number(value.toPrecision(digits)).toExponential();
  return units === '' || units === '1' ? number : `${number} ${units}`;
}

export const percent = (share: number): string => `${amount(100 * share, '', share < 0.1 ? 2 : 3)} %`;

/** Text from a file, on one line and of a length that can be read. */
export function quoted(value: unknown): string {
  const text = String(value);
  return JSON.stringify(text.length > 120 ? `${text.slice(0, 117)}...` : text);
}

/** Variables that share their frequencies, such as `tas` and `pr` at `day, mon`. */
export function byFrequencies(datasets: readonly DatasetName[]): Map<string, string[]> {
  const frequencies = groupBy(datasets, ({ variable }) => variable);
  return groupBy([...frequencies.keys()], (variable) =>
    frequencies
      .get(variable)!
      .map(({ frequency }) => frequency)
      .join(', '),
  );
}

/** As `Failed: 2 errors and 1 warning.` */
export function verdictOf({ passed, counts }: { passed: boolean; counts: Readonly<Record<Severity, number>> }): string {
  const some = (count: number, noun: string): string => (count === 0 ? `no ${noun}s` : plural(count, noun));
  return `${passed ? 'Passed' : 'Failed'}: ${some(counts.error, 'error')} and ${some(counts.warning, 'warning')}.`;
}

/** Series at places as a table: a row for each place and time. */
import { CordexError } from '../errors.js';
import { csvLines, shortest } from '../settings/csv-writer.js';
import { recordsAt, rowTimes } from './rows.js';
import type { PointSeries } from './series.js';

/** The text, a place at a time. A row's time is an instant, or the start of an interval. A fixed value is in every row. */
export function* seriesAsCsv({ places, variables }: PointSeries): Generator<string> {
  const profile = variables.find(({ axes }) => axes.length > 0);
  if (profile) {
    throw new CordexError(
      'usage',
      `${profile.name} has a value for each ${profile.axes[0].name}, which a CSV cannot hold. Give -o a name that ends in .nc.`,
    );
  }
  const times = variables.some(({ timing }) => timing !== 'fixed') ? rowTimes(variables) : [''];
  const records = variables.map((variable) => recordsAt(variable, times));
  const valuesOf = (place: number, row: number): (number | undefined)[] =>
    variables.map(({ values, starts }, n) => {
      const record = records[n][row];
      return record === undefined ? undefined : shortest(values[place * starts.length + record]);
    });
  yield csvLines([['place', 'time', ...variables.map(({ name }) => name)]], '\n');
  for (const [index, { name }] of places.entries())
    yield csvLines(
      times.map((time, row) => [name, time, ...valuesOf(index, row)]),
      '\n',
    );
}

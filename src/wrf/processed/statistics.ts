/** Tells a field that holds means or extremes over time from one that holds the model's instants. */
import { type Dataset, product, readValues, textAttribute, type Variable } from '../../netcdf/dataset.js';
import { isFixed } from '../fields/fields-of-run.js';
import { clockAgrees } from '../files/times.js';

/** WRF and CDXWRF make these over an interval themselves. */
const OF_AN_INTERVAL = /(MAX|MIN|MEAN)$|_ACC_/;

export const isOfAnInstant = (field: string): boolean => !isFixed(field) && !OF_AN_INTERVAL.test(field);

/** CDO gives the times of a statistic their bounds, and does not always name the method. */
async function hasIntervals(dataset: Dataset, { dimensions }: Variable): Promise<boolean> {
  const names = [...dimensions.slice(0, 1), 'time'].flatMap((axis) => [`${axis}_bnds`, `${axis}_bounds`]);
  const name = names.find((own) => /time/i.test(own) && dataset.names.has(own));
  const bounds = name === undefined ? undefined : await dataset.variable(name);
  if (bounds?.shape.length !== 2 || bounds.shape[1] !== 2 || product(bounds.shape) === 0) return false;
  const [start, end] = await readValues(dataset, bounds, { start: [0, 0], count: [1, 2] });
  return end > start;
}

/** Why a stored field is not of instants, if it is not. */
export async function statisticIn(dataset: Dataset, variable: Variable): Promise<string | undefined> {
  const methods = textAttribute(variable.attributes, 'cell_methods') ?? '';
  const [, method] =
    /\b(?:x?times?|record)(?:, ?\w+)*:(?: \w+:)* (\w+)/i.exec(methods) ?? /, ?time: (\w+)/i.exec(methods) ?? [];
  const advice = "and not the model's instants. Give the frames that it was made from";
  if (method === undefined)
    return (await hasIntervals(dataset, variable))
      ? `holds means or the like between time bounds, ${advice}`
      : undefined;
  // A mean of one record is NCO's way to drop the time axis. Of several, it averages the clock but not `Times`.
  if (method === 'point' || (method === 'mean' && (await clockAgrees(dataset)))) return undefined;
  return `holds a ${method} over time (cell_methods), ${advice}`;
}

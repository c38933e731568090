/**
 * What the values of a file are. CDO and NCO keep a variable's attributes whatever they do to it, so the standard
 * deviation of a temperature still calls itself an instant in K. Their `history` and the values tell more.
 */
import { textAttribute } from '../../netcdf/dataset.js';
import { COLDEST } from '../../physics/units.js';
import { statisticOf } from '../labels.js';
import { isSigned } from '../palette.js';
import { DIFFERENCE, type Range, type Subject } from '../scene.js';
import type { FieldFile } from './field-file.js';

export interface Meaning {
  /** In the file's units. */
  readonly subject: Subject;
  /** Over time, such as `mean`. */
  readonly statistic?: string;
  /** A standard deviation or the like, which grows from zero. */
  readonly isSpread: boolean;
  /** False after arithmetic that may have left the `units` behind, such as `mulc,86400`. */
  readonly hasTrueUnits: boolean;
}

/** The operators of CDO and NCO in a history, the last to act first. Both put their newest line at the top. */
function operatorsIn(history: string): string[] {
  return history.split('\n').flatMap((line) => {
    const [, program, rest = ''] = /\b(cdo|ncdiff|ncbo|ncra|ncap2) (.*)/.exec(line) ?? [];
    const words = rest.split(/\s+/);
    if (program === 'cdo') return words.flatMap((word) => /^-?([a-z_]+\d?)(,|$)/.exec(word)?.[1] ?? []);
    if (program === 'ncap2') return ['expr'];
    const type = /(?:-y|--op_typ|--operation)[ =]?(\w+)/.exec(rest)?.[1];
    if (program === 'ncra') return [`tim${type ?? 'mean'}`];
    return program ? [type === undefined || /^(sbt|dff|sub)/.test(type) ? 'sub' : 'expr'] : [];
  });
}

const STATISTICS: Readonly<Record<string, string>> = {
  mean: 'mean',
  avg: 'mean',
  min: 'minimum',
  max: 'maximum',
  sum: 'sum',
  range: 'range',
  std: 'standard deviation',
  var: 'variance',
  pctl: 'percentile',
};

const OVER_TIME = new RegExp(
  `^(y(?=hour|day|mon|seas|drun))?(?:tim|timsel|d?run|d?hour|day|mon|seas|year|yearmon)(${Object.keys(STATISTICS).join('|')})1?$`,
);
const PERIODIC = '(y?(hour|day|mon|seas)|year)?';
const SUM_OR_DIFFERENCE = new RegExp(`^${PERIODIC}(add|sub)$|^abs$|(std|range)1?$`);
const RESCALING = new RegExp(
  `^${PERIODIC}(mul|div)|^(addc|subc|a?exprf?|sqrt?|pow|(eq|ne|le|lt|ge|gt)c?)$|^(tim|timsel|run|ens|y?(hour|day|mon|seas)|year)var1?$`,
);

function statisticAmong(operators: readonly string[]): string | undefined {
  const [, overYears, how] = operators.map((operator) => OVER_TIME.exec(operator)).find(Boolean) ?? [];
  return how && `${overYears ? 'multi-year ' : ''}${STATISTICS[how]}`;
}

const NEVER_NEGATIVE = /precip|humidity|pressure|wind speed|cloud|radiation|geopotential|vapor path|moisture/i;

/** For a file that does not say so, as when xarray has subtracted two fields. */
function looksLikeDifference(subject: Subject, [low, high]: Range, pressure: number = 0): boolean {
  const { longName, name, units } = subject;
  if (/difference|anomal|\bbias\b/i.test(`${longName} ${name.replaceAll('_', ' ')}`)) return true;
  // In a deep low, 1000 hPa lies below the sea.
  if (isSigned(subject) || (/geopotential/i.test(longName) && pressure > 92_500)) return false;
  if (units === 'K' && /temperature/i.test(longName)) return high < COLDEST;
  return low < -0.05 * Math.abs(high) && (units === '' || units === 'K' || NEVER_NEGATIVE.test(longName));
}

export function meaningOf(file: FieldFile, extent: Range | undefined): Meaning {
  const { name, attributes } = file.variable;
  const text = (key: string): string | undefined => textAttribute(attributes, key);
  const operators = operatorsIn(textAttribute(file.dataset.attributes, 'history') ?? '');
  const standardName = text('standard_name');
  const longName = text('long_name') ?? standardName?.replaceAll('_', ' ') ?? name;
  const plain = { name, longName, standardName, units: text('units') ?? '', difference: false };
  const statistic = statisticAmong(operators) ?? statisticOf(text('cell_methods'));
  // A sum of temperatures holds 273.15 many times, and a sum of rates is no rate.
  const hasTrueUnits = !operators.some((operator) => RESCALING.test(operator) || operator.endsWith('sum'));

  const last = operators.find((operator) => SUM_OR_DIFFERENCE.test(operator));
  const isSubtracted = last?.endsWith('sub') === true;
  const isSpread = /deviation|range|variance/.test(statistic ?? '');
  const isMarked = DIFFERENCE.attribute in attributes;
  const isGuessed =
    hasTrueUnits && !last && !isSpread && extent !== undefined && looksLikeDifference(plain, extent, file.pressure);
  const subject = {
    ...plain,
    longName: isSubtracted && !isMarked ? `Difference in ${longName}` : longName,
    difference: isMarked || isSubtracted || isGuessed,
  };
  return { subject, statistic, isSpread, hasTrueUnits };
}

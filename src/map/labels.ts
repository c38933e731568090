/** Units, numbers, places, times and levels in words. */
import type { Field } from '../pipeline/library/field.js';
import { type OptionName, OPTIONS } from '../settings/options.js';
import { wrapDegrees } from '../wrf/projection.js';
import { DIFFERENCE } from './scene.js';

const superscript = (power: string): string =>
  power.replace(/./g, (sign) => '⁻⁰¹²³⁴⁵⁶⁷⁸⁹'['-0123456789'.indexOf(sign)]);

export const withMinus = (text: string): string => text.replace(/^-/, '−');
export const powerOfTen = (power: number): string => `10${superscript(String(power))}`;

/** `kg m-2 s-1` as `kg m⁻² s⁻¹`. A pure number has none. */
export function unitsLabel(units: string): string {
  if (units === 'degC') return '°C';
  return units === '1' ? '' : units.replace(/(?<=[a-zA-Z])-?\d+/g, superscript);
}

/** To six digits, which is about what float32 holds. */
export function valueLabel(value: number, units: string = ''): string {
  if (Number.isNaN(value)) return 'missing';
  const size = Math.abs(value);
  const [mantissa, power] = value.toExponential(3).split('e').map(Number);
  const plain = size === 0 || (size >= 1e-3 && size < 1e7);
  const number = plain ? String(Number(value.toPrecision(6))) : `${mantissa} × ${powerOfTen(power)}`;
  return `${withMinus(number)} ${unitsLabel(units)}`.trim();
}

export function latitudeLabel(degrees: number, decimals: number = 3): string {
  const size = Number(Math.abs(degrees).toFixed(decimals));
  return `${size}°${size === 0 ? '' : degrees < 0 ? 'S' : 'N'}`;
}

export function longitudeLabel(degrees: number, decimals: number = 3): string {
  const wrapped = wrapDegrees(degrees);
  const size = Number(Math.abs(wrapped).toFixed(decimals));
  return `${size}°${size % 180 === 0 ? '' : wrapped < 0 ? 'W' : 'E'}`;
}

export const timeLabel = (time: string): string => time.replace('T', ' ').replace(/(\d\d:\d\d):00$/, '$1');

/** Takes times such as `2018-12-01T06:00:00`. The two are the same for an instant. */
export function periodLabel(start: string, end: string): string {
  const [from, to] = [timeLabel(start), timeLabel(end)];
  if (from === to) return `${from} UTC`;
  return `${from} to ${from.slice(0, 10) === to.slice(0, 10) ? to.slice(11) : to} UTC`;
}

export type LabelledAxis = Field['axes'][number];

export function levelLabel({ name, values, attributes }: LabelledAxis, index: number): string {
  const { long_name: what = name, units = '' } = attributes;
  return `${what} ${units === 'Pa' ? valueLabel(values[index] / 100, 'hPa') : valueLabel(values[index], units)}`;
}

/** A longer list of options is cut down to those that depart from their defaults. */
const MOST_OPTION_LETTERS = 48;

type Attribute = (name: string) => string | undefined;

function methodLabel(attribute: Attribute): string | undefined {
  const [difference, options] = [attribute(DIFFERENCE.attribute), attribute('method_options')];
  if (difference || !options || options.length <= MOST_OPTION_LETTERS) return difference ?? options;
  const departs = (option: string): boolean => {
    const [key, value] = option.split('=');
    return value !== String(OPTIONS[key as OptionName]?.default);
  };
  return options.split(' ').filter(departs).join(' ') || 'default options';
}

/** What CF's `cell_methods` says was last done over time, such as `mean`. Undefined for an instant. */
export function statisticOf(cellMethods: string | undefined): string | undefined {
  const method = [...(cellMethods ?? '').matchAll(/\btime: (?:\w+: )*(\w+)/g)].at(-1)?.[1];
  return method === 'point' ? undefined : method?.replaceAll('_', ' ');
}

/** Such as `mean from 2018-12-01 00:00 to 03:00 UTC`. */
export function recordLabel(
  { start, end }: { readonly start: string; readonly end: string },
  statistic?: string,
): string {
  if (!statistic) return periodLabel(start, end);
  return `${statistic} ${start === end ? 'dated' : 'from'} ${periodLabel(start, end)}`;
}

/** What a figure says under its title. `levels` has an index for each axis. */
export function detailsOf(
  period: { readonly start: string; readonly end: string } | undefined,
  axes: readonly LabelledAxis[],
  levels: readonly number[],
  attribute: Attribute,
  statistic: string | undefined = statisticOf(attribute('cell_methods')),
): string[] {
  const method = methodLabel(attribute);
  return [
    ...(period ? [recordLabel(period, statistic)] : []),
    ...axes.map((axis, n) => levelLabel(axis, levels[n])),
    ...(method ? [method] : []),
  ];
}

/** The units that people use, such as °C and mm/day, for values that the files hold in CORDEX's. */

export const UNIT_CHOICES = ['common', 'file'] as const;
export type UnitChoice = (typeof UNIT_CHOICES)[number];

/** A value in `units` is `scale` times that of the file, plus `offset`. UDUNITS reads all of these units. */
export interface Conversion {
  readonly units: string;
  readonly scale: number;
  readonly offset: number;
}

export interface Measured {
  readonly longName: string;
  readonly standardName?: string;
  readonly units: string;
  /** One field minus another. It has no zero point to shift. */
  readonly difference?: boolean;
}

interface Rule extends Conversion {
  readonly from: RegExp;
  /** Looked for in the long name and the standard name. */
  readonly of: RegExp;
  readonly unless?: RegExp;
  /** The sizes that a colour bar's limit can have in the common units and hardly in the file's. */
  readonly sizes?: readonly [least: number, most: number];
}

const WATER = /precip|rain|snow|evap|runoff|water|moisture|melt/i;
const WATER_FLUX = /^kg[ .]?(m(\^|\*\*)?-2[ .]s(\^|\*\*)?-1|\/m\^?2\/s)$/;

/** The first that fits is taken. A kilogram of water on a square metre is a millimetre deep. */
// prettier-ignore
const RULES: readonly Rule[] = [
  { from: /^(K|[Kk]elvin)$/, of: /temperature|humidex|climate index/i, unless: /potential|difference|anomaly/i, units: 'degC', scale: 1, offset: -273.15, sizes: [0, 150] },
  { from: WATER_FLUX, of: /hourly precip/i, units: 'mm/h', scale: 3600, offset: 0, sizes: [0.5, Infinity] },
  { from: WATER_FLUX, of: WATER, units: 'mm/day', scale: 86_400, offset: 0, sizes: [0.1, Infinity] },
  { from: /^kg m-2$/, of: WATER, unless: /(condensed|ice|liquid) water path/i, units: 'mm', scale: 1, offset: 0, sizes: [0, Infinity] },
  { from: /^Pa$/, of: /pressure/i, units: 'hPa', scale: 0.01, offset: 0, sizes: [0, 1100] },
  { from: /^(1|kg kg-1|kg\/kg)$/, of: /specific humidity|mixing ratio/i, units: 'g/kg', scale: 1000, offset: 0, sizes: [0.1, Infinity] },
  { from: /^s$/, of: /duration|residence time/i, units: 'h', scale: 1 / 3600, offset: 0, sizes: [0, 24] },
  { from: /^K m2 kg-1 s-1$/, of: /potential vorticity/i, units: 'PVU', scale: 1e6, offset: 0, sizes: [0.01, Infinity] },
  { from: /^m2$/, of: /area/i, units: 'km2', scale: 1e-6, offset: 0 },
];

/** No air or ground on Earth is this cold, in K. Smaller values are differences or spreads, whatever their name. */
export const COLDEST = 100;

function ruleFor({ longName, standardName = '', units, difference }: Measured, least?: number): Rule | undefined {
  const words = `${longName} ${standardName.replaceAll('_', ' ')}`;
  const rule = RULES.find(({ from, of, unless }) => from.test(units) && of.test(words) && !unless?.test(words));
  const isOnScale = !difference && (least === undefined || least >= COLDEST);
  return rule && (rule.offset === 0 || isOnScale) ? rule : undefined;
}

/** `least` is the smallest value, if any is known. Without a common unit, or with `file`, nothing changes. */
export function conversionOf(measured: Measured, choice: UnitChoice, least?: number): Conversion {
  const rule = choice === 'common' ? ruleFor(measured, least) : undefined;
  const { units, scale, offset } = rule ?? { units: measured.units, scale: 1, offset: 0 };
  return { units, scale, offset };
}

/** The units that the limits of a colour bar were typed in: the file's, unless they make sense only in the common ones. */
export function unitsOfLimits(measured: Measured, limits: readonly number[], least?: number): UnitChoice {
  const rule = ruleFor(measured, least);
  // A difference of pressures is as likely to be 50 Pa as 50 hPa.
  if (!rule?.sizes || (measured.difference && rule.scale < 1)) return 'file';
  const size = Math.max(...limits.map(Math.abs));
  return size >= rule.sizes[0] && size <= rule.sizes[1] ? 'common' : 'file';
}

export const convert = (value: number, { scale, offset }: Conversion): number => value * scale + offset;

/** The same array if nothing changes. */
export function convertAll(values: Float32Array, conversion: Conversion): Float32Array {
  const changes = conversion.scale !== 1 || conversion.offset !== 0;
  return changes ? values.map((value) => convert(value, conversion)) : values;
}

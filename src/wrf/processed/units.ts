/** Brings a field whose `units` say that it was converted back to WRF's. Units that are not known here are taken for WRF's. */
import { textAttribute, type Variable } from '../../netcdf/dataset.js';
import { FREEZING, GRAVITY } from '../../physics/constants.js';

/** WRF's value is the stored one times the factor, plus the offset. */
export type StoredConversion = readonly [factor: number, offset: number];

type Units = readonly (readonly [spelling: RegExp, factor: number, offset?: number])[];

const TEMPERATURE: Units = [
  [/^(deg(rees?)?|°)?c(elsius)?$/, 1, FREEZING],
  [/^(deg(rees?)?|°)?f(ahrenheit)?$/, 5 / 9, FREEZING - (32 * 5) / 9],
];
const METRES = /^(m|met(er|re)s?|gpm)$/;

// prettier-ignore
const CONVERSIONS: readonly (readonly [fields: RegExp, units: Units])[] = [
  [/^(T|T2|T2MAX|T2MIN|TSK|TSLB|T_[PZ]L)$/, TEMPERATURE],
  [/^(P|PB|PSFC|P_TOP|P_PL|MU|MUB)$/, [[/^(hpa|hectopascals?|mb|mbar|millibars?)$/, 100], [/^kpa$/, 1000]]],
  [/^(Q2|QSFC|QVAPOR|QCLOUD|QRAIN|QSNOW|QICE|QGRAUP|QHAIL|Q_[PZ]L)$/, [[/^g(\/kg|kg-1)$/, 1e-3]]],
  [/^([UVW]|[UV]10|SPDUV10MAX|[UV]_[PZ]L)$/, [[/^(kts?|kn|knots?)$/, 1852 / 3600], [/^km(\/h|h-1)r?$/, 1 / 3.6], [/^mph$/, 0.44704], [/^cm(\/s|s-1)$/, 0.01]]],
  [/^(RAIN(C|NC|SH)|(SNOW|GRAUPEL|HAIL)NC|PREC_ACC_N?C|SFROFF|UDROFF|SNOW)$/, [[METRES, 1000], [/^cm$/, 10], [/^in(ch(es)?)?$/, 25.4]]],
  [/^(HGT|PBLH|SNOWH|GHT_[PZ]L)$/, [[/^km$/, 1000], [/^cm$/, 0.01], [/^mm$/, 1e-3], [/^(ft|feet)$/, 0.3048]]],
  [/^PHB?$/, [[METRES, GRAVITY]]],
  [/^(CLDFRA|SEAICE|SNOWC|ALBEDO)$/, [[/^(%|percent)$/, 0.01]]],
  [/^(XLAT|XLONG)$/, [[/^rad(ians?)?$/, 180 / Math.PI]]],
];

/** In lower case, without spaces and the signs of powers. */
export const unitsOf = ({ attributes }: Variable): string =>
  (textAttribute(attributes, 'units') ?? '').toLowerCase().replace(/[\s_*^{}]/g, '');

export const isLength = (units: string): boolean => METRES.test(units) || units === 'km';

/** True for a total of water that was differenced, and given units per time. */
export const isRate = (field: string, variable: Variable): boolean =>
  /^(RAIN(C|NC|SH)|(SNOW|GRAUPEL|HAIL)NC|SFROFF|UDROFF)$/.test(field) &&
  /(\/\d*(s|h|hr|hour|d|day)|(s|h|hr|d|day)-1)$/.test(unitsOf(variable));

/** Undefined for WRF's own units. */
export function conversionOf(field: string, variable: Variable): StoredConversion | undefined {
  const units = unitsOf(variable);
  const [, known = []] = CONVERSIONS.find(([fields]) => fields.test(field)) ?? [];
  const [, factor, offset = 0] = known.find(([spelling]) => spelling.test(units)) ?? [];
  return factor === undefined ? undefined : [factor, offset];
}

/** The times of a file's records: from `Times`, or from a CF time axis where that was dropped. */
import { CordexError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { type Dataset, decodeText, product, readValues, textAttribute, type Variable } from '../../netcdf/dataset.js';
import {
  type Calendar,
  type DateParts,
  DAY,
  formatTime,
  fromParts,
  HOUR,
  parseDate,
  toParts,
} from '../../time/calendar.js';

/** Undefined for a record whose time was never written. */
type Dates = (DateParts | undefined)[];

// prettier-ignore
const UNITS: Readonly<Record<string, number | undefined>> = {
  nanosecond: 1e-9, microsecond: 1e-6, millisecond: 1e-3, second: 1, sec: 1, minute: 60, min: 60, hour: HOUR, hr: HOUR, h: HOUR, day: DAY, d: DAY,
};
const AXIS_NAMES = ['Times', 'Time', 'time', 'XTIME', 'times', 'TIME', 'valid_time', 't', 'datetime', 'date'];
/** The length of `2018-11-30_00:00:00`. */
const DATE_LENGTH = 19;

export function calendarNamed(name: string | undefined): Calendar | undefined {
  if (name === 'noleap' || name === '365_day') return 'noleap';
  return name === '360_day' ? name : undefined;
}

function checkLength(records: number): void {
  if (records > LIMITS.framesPerFile) throw new Error(`more frames than the limit of ${LIMITS.framesPerFile}`);
}

/** The seconds of an axis's unit, and its origin in its own calendar. WRF 3 counts `XTIME` from the simulation's start. */
function scaleOf(
  dataset: Dataset,
  { attributes }: Variable,
  calendar: Calendar,
): { unit: number; epoch: number } | undefined {
  const text = textAttribute(attributes, 'units') || (textAttribute(attributes, 'description') ?? '');
  const [, name = '', since = '', sign, hours = '0', minutes = '0'] =
    /^([a-z]+?)s? since (.+?)(?:(?<=:\d\d?|\.\d+) ?([+-])(\d\d?):?(\d\d)?)?$/i.exec(text) ?? [];
  const date = parseDate(
    since === 'simulation start' ? (textAttribute(dataset.attributes, 'SIMULATION_START_DATE') ?? '') : since,
  );
  const unit = UNITS[name.toLowerCase()];
  const local = date && fromParts(date, calendar);
  if (unit === undefined || local === undefined) return undefined;
  return { unit, epoch: local - (sign === '-' ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * 60) };
}

/** CDO's absolute time, such as 20181130.25. */
function absoluteDate(value: number): DateParts {
  if (value < 101)
    throw new Error('its times are lost. CDO cannot always read Times, so give it a file that has XTIME as well');
  const date = Math.floor(value);
  return {
    year: Math.floor(date / 1e4),
    month: Math.floor(date / 100) % 100,
    day: date % 100,
    seconds: Math.round((value - date) * DAY),
  };
}

async function axisDates(dataset: Dataset, variable: Variable, calendar: Calendar): Promise<Dates | undefined> {
  if (variable.type === 'text' || variable.shape.filter((size) => size > 1).length > 1) return undefined;
  const own = calendarNamed(textAttribute(variable.attributes, 'calendar')) ?? calendar;
  const scale = scaleOf(dataset, variable, own);
  if (!scale && textAttribute(variable.attributes, 'units') !== 'day as %Y%m%d.%f') return undefined;
  checkLength(product(variable.shape));
  const values = [...(await readValues(dataset, variable))].map((value) => value * (scale?.unit ?? 1));
  if (values.some((value) => Math.abs(value) >= 1e12)) throw new Error(`${variable.name} holds an impossible time`);
  // A float32 axis cannot hold seconds for long.
  const grain = variable.type === 'float32' && scale?.unit !== 1 && values.some((value) => value > 2 ** 22) ? 60 : 1;
  return values.map((value) => {
    if (Number.isNaN(value)) return undefined;
    return scale ? toParts(scale.epoch + grain * Math.round(value / grain), own) : absoluteDate(value);
  });
}

/** Other programs move the axis of the characters, add axes of one cell, and store the characters as numbers. */
async function timeTexts(dataset: Dataset, times: Variable): Promise<string[] | undefined> {
  const { shape, dimensions, type } = times;
  const named = dimensions.findIndex((name) => /^DateStrLen/i.test(name));
  const axis = named >= 0 ? named : shape.lastIndexOf(DATE_LENGTH);
  if (type !== 'text' && (axis < 0 || shape.length < 2)) return undefined;
  checkLength(product(shape) / (axis < 0 ? (shape.length > 1 ? shape.at(-1) || 1 : 1) : shape[axis] || 1));
  const characters = async (): Promise<string[]> =>
    [...(await readValues(dataset, times))].map((code) => decodeText(Uint8Array.of(code)));
  const texts = type === 'text' ? await dataset.readText(times) : await characters();
  const isWhole =
    axis < 0 ||
    (type === 'text' &&
      (axis === shape.length - 1 || texts.length === product(shape)) &&
      texts.some(({ length }) => length > 1));
  if (isWhole) return texts;
  const width = texts.length === product(shape) ? 1 : (shape.at(-1) ?? 1);
  const all = texts.map((text) => text.padEnd(width)).join('');
  const inner = product(shape.slice(axis + 1));
  return Array.from({ length: product(shape) / shape[axis] }, (_, record) => {
    const first = Math.floor(record / inner) * shape[axis] * inner + (record % inner);
    return Array.from({ length: shape[axis] }, (__, n) => all[first + n * inner]).join('');
  });
}

async function textDates(dataset: Dataset): Promise<Dates | undefined> {
  const times = await dataset.variable('Times');
  return (times && (await timeTexts(dataset, times)))?.map((text, record) => {
    if (text.trim() === '') return undefined;
    // Python writes bytes as b'...'.
    const date = parseDate(text.replace(/^b'(.*)'$/, '$1'));
    if (!date) throw new Error(`record ${record + 1} has no valid time ("${text.slice(0, 40)}"): it is cut or damaged`);
    return date;
  });
}

async function readDates(dataset: Dataset, calendar: Calendar): Promise<Dates | undefined> {
  const written = await textDates(dataset);
  // A `Times` that a join or a mask has emptied leaves the time axis beside it whole.
  if (written?.length === 0 || written?.some(Boolean)) return written;
  for (const name of AXIS_NAMES) {
    const variable = await dataset.variable(name);
    const dates = variable && (await axisDates(dataset, variable, calendar));
    if (dates) return dates;
  }
  return written;
}

/** Undefined if the file has no time axis, and NaN for a record whose time was never written. */
export async function readTimes(dataset: Dataset, calendar: Calendar): Promise<number[] | undefined> {
  return (await readDates(dataset, calendar))?.map((date) => {
    if (!date) return NaN;
    const time = fromParts(date, calendar);
    if (time !== undefined) return time;
    const month = formatTime(fromParts({ ...date, day: 1, seconds: 0 }, calendar) ?? 0, calendar).slice(0, 7);
    const problem = `day ${date.day} of ${month} is not in the ${calendar} calendar: see --calendar`;
    throw new CordexError('input', `${dataset.name}: ${problem}`, { code: 'calendar' });
  });
}

/** True if the file has both `Times` and `XTIME`, and they give its first record the same time of day and date. */
export async function clockAgrees(dataset: Dataset): Promise<boolean> {
  const clock = await dataset.variable('XTIME');
  const [counted] = (clock && (await axisDates(dataset, clock, 'standard'))) ?? [];
  const [written] = (await textDates(dataset)) ?? [];
  return counted !== undefined && written?.day === counted.day && written.seconds === counted.seconds;
}

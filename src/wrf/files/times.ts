/** The times of a file's records: from `Times`, or from a CF time axis where that was dropped. */
import { CordexError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { type Dataset, product, readValues, textAttribute, type Variable } from '../../netcdf/dataset.js';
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

const UNITS: Readonly<Record<string, number>> = { second: 1, minute: 60, hour: HOUR, day: DAY };

export function calendarNamed(name: string | undefined): Calendar | undefined {
  if (name === 'noleap' || name === '365_day') return 'noleap';
  return name === '360_day' ? name : undefined;
}

function checkLength(variable: Variable): void {
  if (variable.shape.length > 0 && variable.shape[0] > LIMITS.framesPerFile) {
    throw new Error(`more frames than the limit of ${LIMITS.framesPerFile}`);
  }
}

async function axisDates(dataset: Dataset, variable: Variable, calendar: Calendar): Promise<DateParts[] | undefined> {
  const units = textAttribute(variable.attributes, 'units') ?? '';
  const [, unit, since] = /^(second|minute|hour|day)s? since (.+?)(?: ?\+00:?00)?$/.exec(units) ?? [];
  const absolute = units === 'day as %Y%m%d.%f';
  const epochDate = since && parseDate(since);
  if (!epochDate && !absolute) return undefined;
  checkLength(variable);
  const values = [...(await readValues(dataset, variable))];
  if (!values.every((value) => Math.abs(value) < 1e12)) throw new Error(`${variable.name} holds an impossible time`);
  if (!epochDate) {
    return values.map((value) => ({
      year: Math.floor(value / 1e4),
      month: Math.floor(value / 100) % 100,
      day: Math.floor(value) % 100,
      seconds: Math.round((value % 1) * DAY),
    }));
  }
  const own = calendarNamed(textAttribute(variable.attributes, 'calendar')) ?? calendar;
  const epoch = fromParts(epochDate, own);
  // A float32 axis cannot hold seconds for long.
  const grain =
    variable.type === 'float32' && unit !== 'second' && values.some((v) => v * UNITS[unit] > 2 ** 22) ? 60 : 1;
  const toDate = (value: number): DateParts => toParts(epoch! + grain * Math.round((value * UNITS[unit]) / grain), own);
  return epoch === undefined ? undefined : values.map(toDate);
}

async function readDates(dataset: Dataset, calendar: Calendar): Promise<DateParts[] | undefined> {
  const times = await dataset.variable('Times');
  if (times?.type === 'text') {
    checkLength(times);
    return (await dataset.readText(times)).map((text, record) => {
      const date = parseDate(text);
      if (!date)
        throw new Error(`record ${record + 1} has no valid time ("${text.slice(0, 40)}"): it is cut or damaged`);
      return date;
    });
  }
  for (const name of ['Times', 'Time', 'time', 'XTIME']) {
    const variable = await dataset.variable(name);
    const isAxis = variable && variable.type !== 'text' && product(variable.shape.slice(1)) === 1;
    const dates = isAxis && (await axisDates(dataset, variable, calendar));
    if (dates) return dates;
  }
  return undefined;
}

/** Undefined if the file has no time axis. */
export async function readTimes(dataset: Dataset, calendar: Calendar): Promise<number[] | undefined> {
  return (await readDates(dataset, calendar))?.map((date) => {
    const time = fromParts(date, calendar);
    if (time !== undefined) return time;
    const month = formatTime(fromParts({ ...date, day: 1, seconds: 0 }, calendar) ?? 0, calendar).slice(0, 7);
    const problem = `day ${date.day} of ${month} is not in the ${calendar} calendar: see --calendar`;
    throw new CordexError('input', `${dataset.name}: ${problem}`, { code: 'calendar' });
  });
}

/** Which records of a file count, and which way its grid runs. */
import { type Calendar, formatTime } from '../../time/calendar.js';
import { AsWritten } from '../processed/as-written.js';
import { type Corner, reversedAxes, reversedInHistory } from '../processed/direction.js';
import type { FileForm } from '../processed/layout.js';
import { storedName } from '../processed/names.js';
import { blankRecords, cornerAt, finishedRecords, isPlaced, type RecordSigns } from './blank-records.js';
import { readClock } from './cold-start.js';

export interface Records {
  /** With only the records that count. */
  readonly file: AsWritten;
  readonly form?: FileForm;
  readonly times: readonly number[];
  /** Latitude and longitude of the first cell, in the first record and in the last. */
  readonly corners: readonly (readonly number[])[];
  readonly clock?: Float64Array;
  readonly warning?: string;
}

async function signsOf(file: AsWritten, fields: readonly string[], records: number): Promise<RecordSigns> {
  const corners: Corner[] = [];
  for (const record of new Set([0, Math.max(records - 1, 0)])) {
    const corner = await cornerAt(file, record);
    if (corner) corners.push(corner);
  }
  return { fields, records, corners, clock: await readClock(file, records) };
}

async function reversedOf({ stored }: AsWritten, corner: Corner | undefined): Promise<string> {
  const { attributes } = stored;
  if (corner) {
    const latitude = await stored.variable(storedName(stored, 'XLAT') ?? '');
    return reversedAxes(corner, attributes, latitude?.shape.length === 1);
  }
  const isReversed = (role: string): boolean =>
    reversedInHistory(attributes, role === 'x' ? 'west_east' : 'south_north', role) ?? false;
  return ['x', 'y'].filter(isReversed).join('');
}

function describeUnused(unused: readonly number[], written: readonly number[], calendar: Calendar): string {
  const [first] = unused;
  const time = Number.isNaN(written[first]) ? '' : ` (${formatTime(written[first], calendar)})`;
  const which = `record ${first + 1} of ${written.length}${time}`;
  const subject = unused.length > 1 ? `${which} and ${unused.length - 1} more are` : `${which} is`;
  return `${subject} not used, as the time or the fields are absent, or nothing but zeros or fill values`;
}

/** `written` are the times of the stored records, if the file has frames. A file as WRF wrote it is looked at once. */
export async function surveyRecords(
  stored: AsWritten,
  fields: readonly string[],
  written: readonly number[] = [],
  calendar: Calendar,
): Promise<Records> {
  const finished = Math.min(written.length, await finishedRecords(stored.stored));
  let signs = await signsOf(stored, fields, finished);
  const blank = new Set(await blankRecords(stored, signs));
  const isUsed = (record: number): boolean => record < finished && !blank.has(record) && !Number.isNaN(written[record]);
  const records = [...written.keys()].filter(isUsed);
  const unused = [...written.keys()].filter((record) => !isUsed(record));
  if (records.length > 1 && records.every((record, n) => n === 0 || written[record] < written[records[n - 1]]))
    records.reverse();

  let file = stored;
  let form: FileForm | undefined;
  const change = async (more: FileForm): Promise<void> => {
    form = { ...form, ...more };
    file = new AsWritten(stored.stored, form);
    signs = await signsOf(file, fields, records.length);
  };
  if (records.length > 0 && (unused.length > 0 || records[0] > 0)) await change({ records });
  const reversed = await reversedOf(file, signs.corners.find(isPlaced));
  if (reversed) await change({ reversed });
  return {
    file,
    form,
    times: records.map((record) => written[record]),
    corners: signs.corners.filter(isPlaced).map(({ latitude, longitude }) => [latitude[0], longitude[0]]),
    clock: signs.clock,
    warning: unused.length > 0 ? describeUnused(unused, written, calendar) : undefined,
  };
}

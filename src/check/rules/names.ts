/** A file's name and folders, against what it holds. */
import { textAttribute } from '../../netcdf/dataset.js';
import { dateText } from '../archive/calendars.js';
import { type Elements, type Header, NAME_ELEMENTS } from '../archive/header.js';
import { error, type Fault, note } from '../findings.js';
import { quoted } from '../words.js';

function disagreements(where: string, elements: Elements, { file, field }: Header): Fault[] {
  return Object.entries(elements).flatMap(([key, word]) => {
    const attribute = textAttribute(file.attributes, key);
    // Of several activities, the first goes in the path.
    const held = key === 'activity_id' ? attribute?.split(/\s+/)[0] : attribute;
    if (key === 'variable_id' && word !== field.name) {
      return error('name', `The ${where} says ${quoted(word)}, but the file holds ${quoted(field.name)}.`);
    }
    if (!held || held === word) return [];
    return error('name', `The ${where} has the ${key} ${quoted(word)}, but the attribute is ${quoted(attribute)}.`);
  });
}

export function nameFaults(header: Header): Fault[] {
  const { named, filed, dates, axis, frequency } = header;
  const form = ['variable_id', ...NAME_ELEMENTS, 'frequency'].join(', ');
  const faults = named
    ? disagreements('name', named, header)
    : [error('name', `The name is not made of ${form} and the dates, joined by "_".`)];
  if (filed) faults.push(...disagreements('folder', filed, header));
  else faults.push(note('name', "The files are not in the archive's tree of folders, which ESGF needs."));
  if (named && axis && !dates) faults.push(error('name', 'The name does not end in its first and last date.'));
  if (!axis && dates) faults.push(error('name', 'The name has dates, but the field has no time.'));

  const digits = frequency === 'mon' ? 6 : frequency === 'day' ? 8 : frequency.endsWith('hr') ? 12 : undefined;
  if (digits && dates?.some((date) => date.length !== digits)) {
    faults.push(error('name', `The dates in the name must have ${digits} digits.`));
  }
  return faults;
}

/** A name that promises more than the file holds is the mark of a job that was cut off. */
export function dateFaults({ dates, axis, periods }: Header): Fault[] {
  if (!dates || !axis) return [];
  const digitsOf = (time: number): string => `${dateText(time, axis.calendar).replace(/\D/g, '')}00`;
  const [first, last] = dates;
  const ownFirst = digitsOf(axis.times[0]).slice(0, first.length);
  const ownLast = digitsOf(axis.times.at(-1)!).slice(0, last.length);
  if (first === ownFirst && last === ownLast) return [];

  const message = `The name says ${first}-${last}, but the records run ${ownFirst}-${ownLast}.`;
  const startsLate = first < digitsOf(periods[0].start).slice(0, first.length);
  const endsEarly = last > ownLast && last > digitsOf(periods.at(-1)!.end - 1).slice(0, last.length);
  return [error(startsLate || endsEarly ? 'short' : 'name', message)];
}

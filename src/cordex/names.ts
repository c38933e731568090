/** Folders, file names, and the years that one file holds. */
import { type Calendar, formatTime, monthOf, monthStart } from '../time/calendar.js';
import { isMadeOfDays, type Period } from '../time/periods.js';
import type { Blueprint } from './blueprint.js';
import { ELEMENTS, type Metadata } from './metadata.js';

type Named = Pick<Blueprint, 'name' | 'frequency'>;

/** Files start in years that end in 1 (or 6, for days). Seasons start in the December before. */
export function fileSpan(start: number, frequency: Blueprint['frequency'], calendar: Calendar): Period {
  const months = 12 * (isMadeOfDays(frequency) ? 10 : frequency === 'day' ? 5 : 1);
  const origin = frequency === 'sem' ? 11 : 12;
  const first = origin + Math.floor((monthOf(start, calendar) - origin) / months) * months;
  return { start: monthStart(first, calendar), end: monthStart(first + months, calendar) };
}

export function dateLabel(time: number, frequency: Blueprint['frequency'], calendar: Calendar): string {
  const digits = isMadeOfDays(frequency) ? 6 : frequency === 'day' ? 8 : 12;
  return formatTime(time, calendar).replace(/\D/g, '').slice(0, digits);
}

export function folderOf({ name, frequency }: Named, metadata: Metadata | undefined): string[] {
  if (!metadata) return [];
  // Of a list of activities, the first names the folder.
  const elements = ELEMENTS.map((key) => String(metadata[key]).split(' ')[0]);
  return [...elements, frequency, name, String(metadata.version)];
}

/** As in the names of WRF's files. */
export const domainLabel = (domain: number): string => `d${String(domain).padStart(2, '0')}`;

/** A file's name up to its dates. The archive's names have no place for a `tag`, and tell domains by their id. */
export function stemOf({ name, frequency }: Named, metadata: Metadata | undefined, tag?: string): string {
  // prettier-ignore
  const keys = [
    'domain_id', 'driving_source_id', 'driving_experiment_id', 'driving_variant_label', 'institution_id', 'source_id',
    'version_realization',
  ];
  const words = metadata ? [...keys.map((key) => metadata[key]), frequency] : [frequency, tag ?? []].flat();
  return [name, ...words].join('_');
}

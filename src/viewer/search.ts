/** Finds variables by name or by meaning. */
import { variablesCalled } from '../diagnostics/aliases.js';
import type { MenuEntry } from './messages.js';

/** Everyday words, and those that CF's names use for them. */
const SYNONYMS = new Map([
  ['rain', 'precipitation'],
  ['rainfall', 'precipitation'],
  ['pbl', 'boundary layer'],
  ['solar', 'shortwave'],
  ['moisture', 'humidity'],
  ['storm', 'convective'],
]);

/** Lower is better. Undefined if a word fits nothing. */
function rank(entry: MenuEntry, words: readonly string[], meant: readonly string[]): number | undefined {
  const { name, longName, standardName = '', method } = entry;
  const [own, meaning] = [name.toLowerCase(), `${name} ${longName} ${standardName}`];
  const fits = (text: string): boolean => {
    const plain = ` ${text.toLowerCase().replace(/[-_(]/g, ' ')}`;
    const begins = (word: string): boolean =>
      plain.includes(` ${SYNONYMS.get(word) ?? word}`) || plain.includes(` ${word}`);
    return words.every((word) => own.includes(word) || word.split(/[-_]/).every(begins));
  };
  const typed = words.join(' ');
  const place = [own === typed, meant.includes(name), fits(meaning), fits(`${meaning} ${method}`)].indexOf(true);
  return place < 0 ? undefined : place;
}

export interface SearchGroup {
  /** Absent for the matches of a search, which come in the order of their fit. */
  readonly heading?: string;
  readonly entries: readonly MenuEntry[];
}

export const UNAVAILABLE = 'Unavailable from this input';

/** Under the `subjects`, or else as they come. The unavailable ones are last either way. */
export function grouped(entries: readonly MenuEntry[], subjects?: readonly string[]): SearchGroup[] {
  const available = entries.filter(({ status }) => status !== 'unavailable');
  const headings = subjects && [...new Set([...subjects, ...available.map(({ subject }) => subject)])];
  const bySubject = headings?.map((heading) => ({
    heading,
    entries: available.filter(({ subject }) => subject === heading),
  }));
  const rest = { heading: UNAVAILABLE, entries: entries.filter(({ status }) => status === 'unavailable') };
  return [...(bySubject ?? [{ entries: available }]), rest].filter((group) => group.entries.length > 0);
}

/** The exact name comes first, then what other programs call so, then names and meanings, then methods. */
export function search(entries: readonly MenuEntry[], query: string): MenuEntry[] {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const meant = variablesCalled(query);
  return entries
    .map((entry) => ({ entry, place: rank(entry, words, meant) }))
    .filter(({ place }) => place !== undefined)
    .sort((a, b) => a.place! - b.place!)
    .map(({ entry }) => entry);
}

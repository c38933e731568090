/** The ways in which a field can hold something else than its name says. The tables of schemes and switches are made of these. */
import type { FieldName } from './fields.js';

/** What the user should know of a field that is used all the same. */
export interface Caveat {
  /** Goes into the output file. */
  readonly note?: string;
  /** The note changes values so much that the summary has it too. */
  readonly warns?: boolean;
  /** A total that falls in a sound run. */
  readonly falls?: boolean;
}

export type Departure =
  | ({ readonly is: 'filled' } & Caveat)
  | { readonly is: 'zero' | 'false'; readonly text: string }
  | { readonly is: 'unknown'; readonly text?: string }
  | { readonly is: 'last-step' };
export type Departures = Partial<Record<FieldName, Departure>>;
export type Fields = readonly FieldName[];

export function marked(fields: Fields, departure: (field: FieldName) => Departure): Departures {
  return Object.fromEntries(fields.map((field) => [field, departure(field)]));
}

/** WRF may write these, but they stay zero or keep their first values. */
export const unfilled = (...fields: Fields): Departures =>
  marked(fields, (field) => ({ is: 'false', text: `does not fill ${field}` }));
/** The scheme has nothing that belongs in these. */
export const none = (...fields: Fields): Departures =>
  marked(fields, (field) => ({ is: 'zero', text: `has no ${field}` }));
export const wrong = (text: string, ...fields: Fields): Departures => marked(fields, () => ({ is: 'false', text }));
export const noted = (note: string, ...fields: Fields): Departures => marked(fields, () => ({ is: 'filled', note }));
export const warned = (note: string, ...fields: Fields): Departures =>
  marked(fields, () => ({ is: 'filled', note, warns: true }));
/** It rests on a switch that the output does not record. */
export const perhaps = (text: string, ...fields: Fields): Departures => marked(fields, () => ({ is: 'unknown', text }));

export const all = (...departures: Departures[]): Departures => Object.assign({}, ...departures);

/** The kinds of value that an option takes. */

export interface ChoiceOption<T extends string> {
  readonly kind: 'choice';
  readonly choices: readonly T[];
}
export interface Numeric<K> {
  readonly kind: K;
  readonly min: number;
  readonly max: number;
}
export type OptionRecord = (ChoiceOption<string> | Numeric<'number' | 'integer' | 'list'>) & {
  readonly about: string;
  /** Absent if it follows from the input or from another option, as `about` says. */
  readonly default?: string | number | readonly number[];
};
export type Described<Kind, Default> = Kind & { readonly about: string; readonly default: Default };

export function choice<const T extends string>(choices: readonly T[], about: string): Described<ChoiceOption<T>, T> {
  return { kind: 'choice', choices, default: choices[0], about };
}
export function optional<const T extends string>(
  choices: readonly T[],
  about: string,
): Described<ChoiceOption<T>, undefined> {
  return { kind: 'choice', choices, default: undefined, about };
}
function numeric<K, Value>(
  kind: K,
  value: Value,
  [min, max]: [number, number],
  about: string,
): Described<Numeric<K>, Value> {
  return { kind, default: value, min, max, about };
}
export const real = (value: number, range: [number, number], about: string): Described<Numeric<'number'>, number> =>
  numeric('number', value, range, about);
export const whole = (value: number, range: [number, number], about: string): Described<Numeric<'integer'>, number> =>
  numeric('integer', value, range, about);
export const list = (
  value: number[],
  range: [number, number],
  about: string,
): Described<Numeric<'list'>, readonly number[]> => numeric('list', value, range, about);

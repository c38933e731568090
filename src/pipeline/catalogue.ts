/** Every variable and option, whatever the input. */
import { REQUEST, type Tier } from '../cordex/request.js';
import { FAMILIES } from '../diagnostics/registry.js';
import { type OptionName, type OptionRecord, OPTIONS } from '../settings/options.js';
import type { Frequency } from '../time/periods.js';
import { ALL_NAMES, quantityNamed } from './variables.js';

export interface VariableInfo {
  readonly name: string;
  readonly units: string;
  readonly longName: string;
  readonly standardName?: string;
  readonly method: string;
  /** The smallest set that holds it, and the frequencies that CORDEX requests. */
  readonly set: Tier | 'all';
  readonly frequencies: readonly Frequency[];
}

export type OptionInfo = OptionRecord & { readonly name: OptionName };

export interface Catalogue {
  /** The set `all`. */
  readonly variables: readonly VariableInfo[];
  /** Further names, such as `ta<hPa>`. */
  readonly patterns: readonly { readonly pattern: string; readonly example: VariableInfo }[];
  readonly options: readonly OptionInfo[];
}

/** Throws for an unknown name, and suggests the nearest. */
export function describeVariable(name: string): VariableInfo {
  const { units, longName, standardName, method } = quantityNamed(name);
  const { tier = 'all', frequencies = [] } = REQUEST.get(name) ?? {};
  return { name, units, longName, standardName, method, set: tier, frequencies };
}

export function catalogue(): Catalogue {
  const statistics = [
    ...['min', 'max', 'mean'].map((how) => ({ pattern: `<variable>${how}`, example: `hurs${how}` })),
    { pattern: '<wind component>atmax', example: 'uasatmax' },
  ];
  return {
    variables: ALL_NAMES.map(describeVariable),
    patterns: [...FAMILIES.flatMap(({ patterns }) => patterns), ...statistics].map(({ pattern, example }) => ({
      pattern,
      example: describeVariable(example),
    })),
    options: Object.entries(OPTIONS).map(([name, record]) => ({ name: name as OptionName, ...record })),
  };
}

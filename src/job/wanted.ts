/** The variables of a run: the names and sets that were given, read by the default request or by the user's own. */
import { parseRequest, requestOf, type RequestRow } from '../cordex/request-file.js';
import { type Tier, TIERS } from '../cordex/request.js';
import type { Definitions } from '../diagnostics/defined/definition.js';
import { CordexError } from '../errors.js';
import { readUserFile } from '../node/files.js';
import { expandNames, quantityNamed, type Skipped, type Wanted } from '../pipeline/choose/variables.js';
import { FREQUENCIES } from '../time/periods.js';

export interface JobChoice {
  readonly wanted: readonly Wanted[];
  /** What the request asks for and we cannot give from any input. */
  readonly unknown: readonly Skipped[];
}

const rank = (tier: string): number => (tier === 'all' ? TIERS.length : TIERS.indexOf(tier as Tier));
const isWritable = ({ frequency }: RequestRow): boolean => [...FREQUENCIES, 'fx'].includes(frequency);

/** Our name for a variable, which may go by an alias. */
function ownName(name: string, definitions: Definitions): string | undefined {
  try {
    return quantityNamed(name, definitions).name;
  } catch (error) {
    if (error instanceof CordexError) return undefined;
    throw error;
  }
}

function unknownOf(rows: readonly RequestRow[], known: ReadonlyMap<string, string | undefined>): Skipped[] {
  const reasons = new Map<string, string>();
  for (const row of rows) {
    if (!known.get(row.name)) reasons.set(row.name, 'the request asks for it, but wrf-cordex does not know it');
    else if (!isWritable(row)) {
      reasons.set(`${row.name} (${row.frequency})`, 'the request asks for a frequency that wrf-cordex does not write');
    }
  }
  return [...reasons].map(([name, reason]) => ({ name, reason, fields: [] }));
}

/** `path` is that of a request in the official format. Each of its rows counts from its own priority on. */
export function chooseVariables(names: readonly string[], path?: string, definitions: Definitions = {}): JobChoice {
  const byDefault = expandNames(names, undefined, definitions);
  if (path === undefined) return { wanted: byDefault, unknown: [] };
  const rows = parseRequest(readUserFile(path), path);
  const known = new Map([...new Set(rows.map(({ name }) => name))].map((name) => [name, ownName(name, definitions)]));
  const named = new Set(byDefault.flatMap((own) => (own.named ? own.quantity.name : [])));
  const reach = Math.max(...names.map(rank));
  const asked = rows.filter(({ name, tier }) => rank(tier) <= reach || named.has(known.get(name) ?? ''));
  const usable = asked.flatMap((row) =>
    known.get(row.name) && isWritable(row) ? { ...row, name: known.get(row.name)! } : [],
  );
  const request = requestOf(usable);
  const unknown = unknownOf(asked, known);
  const wanted = expandNames(names.includes('all') ? ['tier2', ...names] : names, request, definitions);
  if (wanted.length > 0) return { wanted, unknown };
  const cause =
    unknown.length > 0
      ? `It asks only for ${unknown.map(({ name }) => name).join(', ')}.`
      : '--vars tier2 takes all its rows.';
  throw new CordexError('usage', `${path} has nothing in ${names.join(', ')} that wrf-cordex computes. ${cause}`);
}

/** The datasets of a server, by their addresses: `day` has all its variables, and `day/tas,ta775` those that it names. */
import { CordexError } from '../errors.js';
import { SETS, type Skipped, unavailableError } from '../pipeline/choose/variables.js';
import { type Found, type Holding, type Holdings, TIMELESS } from '../pipeline/library/holdings.js';
import { FREQUENCIES } from '../time/periods.js';
import { type ServedLayout, layOut } from './layout.js';

export const DATASET_NAMES = [...FREQUENCIES, 'fx'] as const;
export type ServedName = (typeof DATASET_NAMES)[number];

/** A notebook opens few datasets, and a loop over names must not fill the memory. */
const KEPT_LAYOUTS = 32;

const isFixed = ({ times }: Holding): boolean => times === TIMELESS;

export class ServedDatasets {
  private readonly layouts = new Map<string, Promise<ServedLayout>>();

  /** `names` are the variables and sets of an address that names none. */
  constructor(
    private readonly holdings: Holdings,
    private readonly names: readonly string[],
    private readonly warn: (warning: string) => void,
  ) {}

  /** Fixed fields alone make a dataset only where they were asked for. */
  private async find(dataset: ServedName, names: readonly string[]): Promise<Found> {
    const { holdings, skipped } = await this.holdings.find(names, dataset === 'fx' ? 'native' : dataset);
    if (dataset === 'fx') {
      const timed = holdings.filter((own) => !isFixed(own));
      const refusals = timed.map(({ blueprint: { name } }) => ({ name, reason: 'it is not fixed', fields: [] }));
      return { holdings: holdings.filter(isFixed), skipped: [...refusals, ...skipped] };
    }
    return { holdings: skipped.length > 0 && holdings.every(isFixed) ? [] : holdings, skipped };
  }

  /** Why no dataset has any of these variables, or nothing if one has. The reason why there are no days is the most telling. */
  private async refusal(names: readonly string[]): Promise<Skipped | undefined> {
    let reason: Skipped | undefined;
    for (const frequency of new Set(['day', ...FREQUENCIES] as const)) {
      const { holdings, skipped } = await this.holdings.find(names, frequency);
      if (holdings.length > 0) return undefined;
      reason ??= skipped[0];
    }
    return reason;
  }

  /** Throws for a variable that was named, and that no dataset has. Sets take seconds, and wait until a dataset is opened. */
  async check(): Promise<void> {
    for (const name of this.names.filter((own) => !SETS.some((set) => set === own))) {
      const refusal = await this.refusal([name]);
      if (refusal) throw unavailableError(refusal);
    }
  }

  private async make(dataset: ServedName, named: readonly string[] | undefined): Promise<ServedLayout> {
    const { holdings, skipped } = await this.find(dataset, named ?? this.names);
    const refused = skipped.find(({ name }) => named?.includes(name));
    if (!refused && holdings.length > 0) {
      for (const warning of await this.holdings.warnings(holdings)) this.warn(warning);
      return layOut(holdings, this.holdings.site);
    }
    if (named) throw unavailableError(refused ?? skipped[0]);
    const others: string[] = [];
    for (const other of DATASET_NAMES) if ((await this.find(other, this.names)).holdings.length > 0) others.push(other);
    if (others.length === 0) throw unavailableError(skipped[0]);
    throw new CordexError('unavailable', `There is no variable at ${dataset}. The datasets are: ${others.join(', ')}.`);
  }

  layoutOf(dataset: ServedName, named: readonly string[] | undefined): Promise<ServedLayout> {
    const key = JSON.stringify([dataset, named]);
    const layout = this.layouts.get(key) ?? this.make(dataset, named);
    this.layouts.delete(key);
    for (const oldest of [...this.layouts.keys()].slice(0, 1 - KEPT_LAYOUTS)) this.layouts.delete(oldest);
    this.layouts.set(key, layout);
    layout.catch(() => this.layouts.delete(key));
    return layout;
  }
}

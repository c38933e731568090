/** Recipes and their kernels' references are functions, which cannot be sent to another thread. There they are made again. */
import type { Prepared } from '../../cordex/blueprint.js';
import type { Definitions } from '../../diagnostics/defined/definition.js';
import type { Way } from '../../diagnostics/framework/context.js';
import type { TileWork } from '../../engine/host.js';
import { type ReferenceSetup, runReferences } from '../../engine/reference.js';
import type { ResolvedSettings } from '../../settings/options.js';
import type { Tool } from '../../workers.js';
import { type Facts, Inventory } from '../../wrf/fields/inventory.js';
import { isPrepared, prepare, quantityNamed } from '../choose/variables.js';

export interface RecipeOrigins {
  readonly facts: Facts;
  readonly distrusted: ReadonlyMap<string, string>;
  readonly recipes: readonly {
    readonly name: string;
    readonly settings: ResolvedSettings;
    readonly way: Way;
    readonly definitions?: Definitions;
    /** What the recipe reads, to tell that the same one has been made. */
    readonly outline: string;
  }[];
}

const outlineOf = ({ recipe }: Prepared): string => [recipe.sampling, ...recipe.reads.map(({ key }) => key)].join(' ');

export function provenanceOf({ facts, distrusted }: Inventory, variables: readonly Prepared[]): RecipeOrigins {
  const recipes = variables.map((variable) => {
    const { name, definitions } = variable.description;
    const { settings, way } = variable.context;
    return { name, settings, way, definitions, outline: outlineOf(variable) };
  });
  return { facts, distrusted, recipes };
}

/** Gives each variable by its index. It is made when it is first asked for. */
export function variablesFrom({ facts, distrusted, recipes }: RecipeOrigins): (index: number) => Prepared {
  const store = new Inventory(facts);
  for (const [field, reason] of distrusted) store.distrusted.set(field, reason);
  const remake = ({ name, settings, way, definitions, outline }: RecipeOrigins['recipes'][number]): Prepared => {
    const variable = prepare(quantityNamed(name, definitions), { store }, settings, way);
    if (isPrepared(variable) && outlineOf(variable) === outline) return variable;
    throw new Error(`the recipe for ${name} cannot be made again`);
  };
  const made: Prepared[] = [];
  return (index) => (made[index] ??= remake(recipes[index]));
}

export const REFERENCES: Tool<ReferenceSetup, TileWork, void> = {
  name: 'references',
  isLong: true,
  open({ provenance, outlines }) {
    const origins = provenance as RecipeOrigins;
    const variableAt = variablesFrom(origins);
    const reads = origins.recipes.flatMap((_, n) => variableAt(n).recipe.reads);
    const byKey = new Map(reads.flatMap((read) => ('kernel' in read ? [[read.key, read.kernel] as const] : [])));
    const kernels = outlines.map(({ key }) => byKey.get(key)!);
    return (work) => runReferences(kernels, outlines, work);
  },
};

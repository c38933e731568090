import type { Command } from 'commander';
import { nodePlatform } from '../node/platform.js';
import { type Catalogue, catalogueWith } from '../pipeline/library/catalogue.js';
import { definitionsOf } from '../pipeline/session.js';
import { allowedValues } from '../settings/options.js';
import { print, printJson, table } from './terminal.js';

function describe({ variables, patterns, options, subjects }: Catalogue): string {
  // One table, so that the columns of all subjects line up.
  const rows = table(variables.map(({ name, set, units, longName }) => [name, set, units, longName])).split('\n');
  return [
    'Variables by subject, with the smallest set that holds each:',
    ...subjects.flatMap((subject) => [`\n${subject}`, ...rows.filter((_, n) => variables[n].subject === subject)]),
    '\nFurther names:',
    table(patterns.map(({ pattern, example }) => [pattern, example.name, example.units, example.longName])),
    '\nOptions, for --set KEY=VALUE:',
    ...options.map((option) => {
      const standard = option.default === undefined ? '' : `; default ${option.default}`;
      return `  ${option.name}: ${option.about}\n      ${allowedValues(option)}${standard}`;
    }),
  ].join('\n');
}

export function addList(program: Command): void {
  program
    .command('list')
    .description('list every variable and option')
    .option('--define <file>', 'JSON of your own variables, to list them too')
    .option('--json', 'print JSON')
    .action(({ json, define }: { json?: boolean; define?: string }) => {
      const catalogue = catalogueWith(definitionsOf({ define }, nodePlatform));
      if (json) printJson(catalogue);
      else print(describe(catalogue));
    });
}

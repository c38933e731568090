import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { variableTable } from '../../scripts/variable-table.js';
import { catalogue } from '../../src/index.js';
import { ROOT } from '../support/needs.js';

const page = readFileSync(join(ROOT, 'docs/reference/variables.md'), 'utf8');

test('docs/reference/variables.md is current', () => {
  expect(page, 'run "npm run docs"').toBe(variableTable());
});

test('it names every variable and option', () => {
  const { variables, options } = catalogue();
  expect([...variables, ...options].filter(({ name }) => !page.includes(`\`${name}\``))).toEqual([]);
});

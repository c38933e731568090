/** Writes the generated page of the docs: `npm run docs`. */
import { writeFileSync } from 'node:fs';
import { variableTable } from './variable-table.js';

writeFileSync('docs/reference/variables.md', variableTable());

/** A rule for oxlint: imports run down the layers of src/, and only some layers may use Node's own modules. */
import { dirname, relative, resolve, sep } from 'node:path';

/** From the top. Entries on one line may not import each other. docs/development/architecture.md says what each does. */
const LAYERS = [
  ['cli'],
  ['viewer', 'plan'],
  ['index', 'browser'],
  ['serve'],
  ['api'],
  ['archive'],
  ['check', 'job'],
  ['map', 'output'],
  ['node'],
  ['run'],
  ['points'],
  ['pipeline'],
  ['cordex'],
  ['diagnostics'],
  ['wrf'],
  ['engine'],
  ['physics'],
  ['settings', 'time'],
  ['netcdf'],
  ['arrays', 'errors', 'group', 'limits', 'profile', 'workers'],
  ['url'],
];
const RANKS = new Map(LAYERS.flatMap((names, rank) => names.map((name) => [name, rank])));
const SOURCE = resolve(import.meta.dirname, '../src');

const layerOf = (path) =>
  relative(SOURCE, path)
    .split(sep)[0]
    .replace(/\.\w+$/, '');

function fault(file, imported) {
  const own = layerOf(file);
  if (own === '..') return undefined;
  if (!RANKS.has(own)) return `${own} is in no layer: add it to scripts/layers.js`;
  if (imported.startsWith('node:'))
    return RANKS.get(own) > RANKS.get('node') ? `${own} runs in browsers too` : undefined;
  const other = imported.startsWith('.') ? layerOf(resolve(dirname(file), imported)) : '..';
  return other === '..' || other === own || RANKS.get(other) > RANKS.get(own)
    ? undefined
    : `${own} may not import ${other}`;
}

const order = {
  create(context) {
    function check({ source }) {
      const message = typeof source?.value === 'string' && fault(context.filename, source.value);
      if (message) context.report({ node: source, message });
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

export default { meta: { name: 'layers' }, rules: { order } };

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findDomain } from '../../src/cordex/domains.js';
import { domainGrid } from '../../src/cordex/grid/lattice.js';
import { checkMetadata } from '../../src/cordex/metadata.js';
import { metadataTemplate } from '../../src/cordex/template.js';
import { parseJsonObject } from '../../src/settings/json.js';
import { ROOT } from '../support/needs.js';
import { cli, tempFolder } from '../support/programs.js';

const EUROPE = join(ROOT, 'examples/europe');

test('`init` fills in what the run tells, and leaves empty just what `run` then asks for', async () => {
  const path = join(tempFolder(), 'new/run.json');
  expect(await cli('init', EUROPE, '-o', path)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('contact'),
  });
  const text = readFileSync(path, 'utf8');
  const values = parseJsonObject(text, path);
  expect(text.match(/^ +\/\/ .+\n +"\w+":/gm)).toHaveLength(Object.keys(values).length);
  expect(text).toMatch(/fits no official domain.*EUR \(Europe\)/);

  const filled = Object.fromEntries(Object.entries(values).filter(([, value]) => value !== ''));
  const example = parseJsonObject(readFileSync(join(EUROPE, 'metadata.json')), '');
  expect(example).toMatchObject(filled);
  expect(filled).toHaveProperty('grid', 'Lambert conformal with 40 km grid spacing');
  for (const key of Object.keys(values).filter((own) => !(own in filled))) {
    expect(() => checkMetadata(values, path)).toThrow(`${key} is missing`);
  }
  checkMetadata(Object.fromEntries(Object.keys(values).map((key) => [key, example[key]])), path);

  expect(await cli('init', EUROPE, '-o', path)).toMatchObject({ status: 1, stderr: expect.stringContaining('exists') });
});

test('a grid that covers an official domain is given its id', () => {
  const domain = findDomain('EUR-50');
  const textOf = (more) => {
    const { columns, rows, west, south, step } = domain;
    const wider = {
      columns: columns + 2 * more,
      rows: rows + 2 * more,
      west: west - more * step,
      south: south - more * step,
    };
    return metadataTemplate({ grid: domainGrid({ ...domain, ...wider }), calendar: 'noleap' }).text;
  };
  expect(parseJsonObject(textOf(0), '')).toMatchObject({
    domain_id: 'EUR-50',
    domain: 'Europe',
    source: '',
    calendar: 'noleap',
  });
  expect(textOf(0)).not.toContain('--crop');
  expect(textOf(10)).toContain('--crop EUR-50');
  expect(textOf(-5)).not.toContain('"EUR-50"');
});

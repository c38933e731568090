/** Options are checked in the same way by `--set` and by the library. */
import { expect, test } from 'vitest';
import { catalogue } from '../../src/index.js';
import { parseSettings, resolveSettings } from '../../src/settings/options.js';
import { withRun } from '../support/columns.js';
import { SAMPLE } from '../support/needs.js';
import { cli } from '../support/programs.js';

test.each(catalogue().options)('$name takes its values as text, and refuses others', (option) => {
  const { name, kind, choices, min, max } = option;
  const wrap = (values) => (kind === 'list' ? values.map((value) => [value]) : values);
  for (const value of [choices ?? wrap([min, max]), option.default === undefined ? [] : [option.default]].flat()) {
    expect(parseSettings([`${name}=${value}`])).toEqual({ [name]: value });
    expect(resolveSettings({ [name]: value })[name]).toEqual(value);
  }
  const odd = { choice: [1], number: [], integer: [min + 0.5], list: [[], [max, max]] }[kind];
  for (const value of ['other', '', ...odd, ...(choices ? [] : wrap([min - 1, max + 1, NaN, Infinity]))]) {
    const refusal = new RegExp(`^${name} cannot be .* It takes: `);
    expect(() => parseSettings([`${name}=${value}`]), `${value}`).toThrow(refusal);
    expect(() => resolveSettings({ [name]: value }), `${value}`).toThrow(refusal);
  }
});

test('spaces and capitals are ordinary, and the last value wins', () => {
  expect(parseSettings([' psl = Shuell ', 'levels=850, 5e2', 'psmooth=1', 'psmooth=2'])).toEqual({
    psl: 'shuell',
    levels: [850, 500],
    psmooth: 2,
  });
});

test('a wrong key is named, with the nearest right one', () => {
  expect(() => parseSettings(['parcle=surface'])).toThrow('Unknown option "parcle". Did you mean "parcel"?');
  expect(() => resolveSettings({ constructor: 1 })).toThrow('Unknown option "constructor"');
  expect(() => parseSettings(['psl'])).toThrow('"psl" is not KEY=VALUE.');
});

test('a variable records the options that it depends on, and no others', async () => {
  const settings = { psl: 'ptarget', psmooth: 2, cape: 'afwa', wind_profile: 'log' };
  const fields = await withRun(SAMPLE, 'cpu', (run) => run.compute(['psl', 'ta50m', 'tas'], 1, { settings }));
  expect(Object.values(fields).map(({ attributes }) => attributes.method_options)).toEqual([
    'psl=ptarget psmooth=2 ptarget=70000',
    'scalar_profile=linear',
    undefined,
  ]);
});

test('the command line calls a wrong option wrong usage', async () => {
  const { status, stderr } = await cli('inspect', '--sample', '--set', 'psl=nmc');
  expect(status).toBe(2);
  expect(stderr).toContain('psl cannot be "nmc". It takes: ecmwf, shuell, ptarget.');
});

/** Namelists as people write them, and as nobody should. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CordexError, namelistSettings } from '../../src/index.js';
import { resolveSettings } from '../../src/settings/options.js';
import { cli, tempFolder } from '../support/programs.js';

const CDXWRF = { cape: 'afwa', scalar_profile: 'similarity' };
const cordex = (body) => `&cordex\n${body}\n/\n`;

const TYPICAL = `&time_control
 history_outname = "out/wrfout_d<domain> & more ! / &cordex psl_diag = 3 /"
 restart = .false., ! it's not / &cordex psl_diag = 3 /
/
&diags
 num_press_levels = 3
 press_levels = 92500, 85000,
                5.0d4, 20000
/
&CORDEX
 output_cordex = 1, 1,
 PSL_DIAG      = 2, 1,  ! one a domain
 psmooth       = 2*3
 ptarget       = 8.5E4
/
`;
const SETTINGS = { ...CDXWRF, psl: 'ptarget', psmooth: 3, ptarget: 85_000, levels: [925, 850, 500] };

test('a typical namelist, for each domain', () => {
  expect(namelistSettings(TYPICAL)).toEqual({ settings: SETTINGS, warnings: [] });
  expect(namelistSettings(TYPICAL, { domain: 2 }).settings).toEqual({ ...SETTINGS, psl: 'shuell' });
  expect(namelistSettings(TYPICAL, { domain: 3 }).settings).toEqual(SETTINGS);
});

test.each([
  ['CRLF', TYPICAL.replaceAll('\n', '\r\n')],
  ['CR', TYPICAL.replaceAll('\n', '\r')],
  ['a byte-order mark', Buffer.from(`\uFEFF${TYPICAL}`)],
  ['UTF-16', Buffer.from(`\uFEFF${TYPICAL}`, 'utf16le')],
  ['big-endian UTF-16 without a mark', Buffer.from(TYPICAL, 'utf16le').swap16()],
  ['a Latin-1 comment', Buffer.from(`! Córdoba\n${TYPICAL}`, 'latin1')],
  ['tabs and no-break spaces', TYPICAL.replaceAll(' = ', '\t=\u00a0')],
  ['&cdxwrf', TYPICAL.replace('&CORDEX', '&cdxwrf')],
  ['$ and $end', TYPICAL.replace(/^&/gm, '$').replace(/^\/$/gm, '$end')],
  ['groups that share a line', TYPICAL.replaceAll('20000\n/\n', '20000 / ')],
])('%s', (_, content) => {
  expect(namelistSettings(content)).toEqual({ settings: SETTINGS, warnings: [] });
});

// Fita et al. (2019), table 1, and Fita (2024), 3.1.
test.each([
  ['psl_diag', 'psl', ['shuell', 'ptarget', 'ecmwf']],
  ['wsgs_diag', 'gust', ['brasseur', 'precipitation']],
  ['wsz100_diag', 'wind_profile', ['power', 'log', 'similarity']],
  ['zmlagen_diag', 'zmlagen', ['theta', 'richardson']],
  ['potevp_diag', 'potevap', ['bulk', 'milly']],
  ['potevap_diag', 'potevap', ['bulk', 'milly']],
  ['fogvisibility_diag', 'visibility', ['kunkel', 'ruc', 'framl']],
  ['visibility_diag', 'visibility', ['kunkel', 'ruc', 'framl']],
  ['fogvars', 'fog_humidity', ['level', 'surface']],
])('%s numbers the methods of %s', (key, option, methods) => {
  methods.forEach((method, n) =>
    expect(namelistSettings(cordex(`${key} = ${n + 1}`)).settings).toEqual({ ...CDXWRF, [option]: method }),
  );
  for (const value of [0, 1.5, methods.length + 1])
    expect(() => namelistSettings(cordex(`\n${key} = ${value}`))).toThrow(
      `namelist, line 3: ${key} cannot be ${value}.`,
    );
});

test("an empty section selects CDXWRF's defaults, and none leaves ours", () => {
  expect(namelistSettings('&cordex /')).toEqual({ settings: CDXWRF, warnings: [] });
  expect(namelistSettings('&diags press_levels(2) = 70000, press_levels(1) = 85000 /')).toEqual({
    settings: { levels: [850, 700] },
    warnings: ['namelist has no &cordex section, so the methods keep their defaults.'],
  });
});

test('a count of bins is one more than the edges, and what follows them is padding', () => {
  const { settings, warnings } = namelistSettings(
    cordex('nhtasrng = 4, htasrng = 270, 280, 290, 5*0.\nltasrng = -5, 5\nnlhursrng = 3, lhursrng = 0, .55, 0'),
  );
  expect(settings).toMatchObject({
    tas_bins_high: [270, 280, 290],
    tas_bins_low: [268.15, 278.15],
    hurs_bins_low: [0, 55],
  });
  expect(warnings).toEqual([]);
});

test.each([
  [cordex('psl_daig = 1'), 'line 2: unknown key "psl_daig" is ignored. Did you mean "psl_diag"?'],
  [
    cordex('zmlagen_dtheta = 1,5'),
    'line 2: zmlagen_dtheta is read as 1, with one value a domain. A decimal takes a point.',
  ],
  [
    `${cordex('')}&diags num_press_levels = 3, press_levels = 85000, 70000 /`,
    'line 4: num_press_levels is 3, but press_levels has only 2 values.',
  ],
])('warns of %j', (text, warning) => {
  expect(namelistSettings(text).warnings).toEqual([`namelist, ${warning}`]);
});

test.each([
  [cordex('psmooth = -1'), 'line 2: psmooth cannot be "-1"'],
  [cordex('! hPa\nptarget = 700.'), 'line 3: ptarget cannot be "700"'],
  [cordex('psl_diag = ecmwf'), 'line 2: psl_diag needs a number, not "ecmwf"'],
  [cordex('output_wb = 2'), 'line 2: output_wb cannot be 2'],
  [cordex('psmooth = 999999999*1'), 'line 2: more than 10000 values'],
  [cordex('psl_diag 1'), 'line 2: "psl_diag" is not part of a KEY = VALUE'],
  ['&cordex\npsl_diag = 1\n&diags\n/', 'line 3: &cordex is not closed'],
  [`${cordex('')}&diags\npress_levels = 85000, 85000 /`, 'line 5: press_levels: levels cannot be "850,850"'],
  ['psl_diag = 1', 'not a namelist'],
])('refuses %j', (text, message) => {
  expect(() => namelistSettings(text)).toThrow(message);
});

test('layout never changes the settings', () => {
  const gap = fc.constantFrom(' ', '\t', '\n', '\r\n', '  ! psl_diag = 3 / &diags "\n');
  const entries = fc.shuffledSubarray(
    [
      ['psl_diag', '2'],
      ['psmooth', '3*3'],
      ['ptarget', '+.85D5'],
    ],
    { minLength: 3 },
  );
  const layout = fc.array(fc.tuple(gap, gap, fc.constantFrom('', ','), fc.boolean()), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(entries, layout, gap, (pairs, gaps, end) => {
      const body = pairs.map(([key, value], n) => {
        const [before, after, comma, capitals] = gaps[n];
        return `${before}${capitals ? key.toUpperCase() : key} =${after}${value}${comma}`;
      });
      const { levels: _levels, ...settings } = SETTINGS;
      expect(namelistSettings(`&cordex${body.join('')}${end}/`)).toEqual({ settings, warnings: [] });
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('any damage gives valid settings, or an error that names a line of the file', () => {
  const scraps = fc.constantFrom(
    ...'= , / ! & $ * ( ) : \' " - . 0 9999 1e999 \n &cordex &end (0) nhtasrng= htasrng= constructor='.split(' '),
  );
  const edit = fc.tuple(
    fc.noBias(fc.nat(TYPICAL.length)),
    fc.nat(12),
    fc.oneof(scraps, fc.string({ unit: 'binary', maxLength: 3 })),
  );
  const outcome = (text) => {
    try {
      return resolveSettings(namelistSettings(text).settings);
    } catch (error) {
      return error;
    }
  };
  let refused = 0;
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 5 }), (edits) => {
      const text = edits.reduce((own, [at, cut, scrap]) => own.slice(0, at) + scrap + own.slice(at + cut), TYPICAL);
      const result = outcome(text);
      if (!(result instanceof Error)) return;
      refused++;
      expect(result).toBeInstanceOf(CordexError);
      const [, line = 1] = /^namelist(?:, line (\d+)|: not a namelist)/.exec(result.message);
      expect(Number(line)).toBeLessThanOrEqual(text.split(/\r\n?|\n/).length);
    }),
    { seed: 2, numRuns: 3000 },
  );
  expect(refused).toSatisfy((count) => count > 300 && count < 2700);
});

test('the command line takes a namelist, lets --set override it, and passes on what is wrong', async () => {
  const file = join(tempFolder(), 'namelist.input');
  const inspect = (text) => {
    writeFileSync(file, text);
    return cli('inspect', '--sample', '--json', '--vars', 'psl,cape', '--namelist', file, '--set', 'psmooth=7');
  };
  const { stdout, stderr } = await inspect(TYPICAL.replace('output_cordex', 'output_all'));
  expect(JSON.parse(stdout).variables.map(({ settings }) => settings)).toEqual([
    { psl: 'ptarget', psmooth: 7, ptarget: 85_000 },
    { cape: 'afwa', parcel: 'surface' },
  ]);
  expect(stderr).toContain('line 11: unknown key "output_all"');
  expect(await inspect(cordex('psl_diag = 4'))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`${file}, line 2:`),
  });
});

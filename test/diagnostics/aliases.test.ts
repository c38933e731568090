/** Every name in CDXWRF's papers and files is a variable, or has its reason in docs/reference/departures.md. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { whyNotOurs } from '../../src/diagnostics/aliases.js';
import { namelistSettings } from '../../src/index.js';
import { quantityNamed } from '../../src/pipeline/choose/variables.js';
import { describeWith, ROOT, shared } from '../support/needs.js';
import { openFile } from '../support/netcdf.js';

const SECTION = readFileSync(join(ROOT, 'docs/reference/departures.md'), 'utf8').split('## Names')[1].split('\n## ')[0];
const words = (text) => text.trim().split(/\s+/);
const joined = (...lists) => lists.reduce((stems, list) => stems.flatMap((stem) => list.map((end) => stem + end)));
const SPECIES = [...'vcrsigh'];
const STATISTICS = ['min', 'max', 'mean'];

const SOURCES = {
  'F19 table A1': [
    ...words(`tas tasmax tasmin pr ps psl huss sfcWind sfcWindmax clt sund rsds rlds hfls hfss rsus rlus evspsbl
      evspsblpot mrfso mrros mrro mrso snw snm prhmax prc rlut rsdt rsut uas vas wsgsmax tauu tauv ts zmla prw clwvi clivi
      hus850 zg500 zg200 clh clm cli snc snd sic prsn areacella orog sftlf sftgif mrsofc rootd`),
    ...joined(['ua', 'va', 'ta'], ['850', '500', '200']),
  ],
  'F19 table A2': [
    ...joined(words('ua va ta hus zg wa'), ['1000', '925', '700']),
    ...words('wa850 wa500 wa200 wsgsmax100m ic_lightning cg_lightning total_lightning clgvi clhvi CAPE CIN'),
  ],
  'F19 table B1': words(`lon lat cltmean cllmean clmmean chlmean CLHMEAN hurs slw usgsmax vsgsmax totwsgsmax totugsmax
    totvgsmax wsz100max uz100max vz100max tauugen tauvgen rsusgen rlusgen evspsblpotgen cd CDCDX cdgen mrsol prl prsh CDXPS
    CDXTS`),
  'F19 table B2 and section 2': [
    ...joined(words('cape cin lfcp lfcz li zlfc plfc lidx'), STATISTICS),
    'cinmeann',
    'zmlagen',
  ],
  'F19 table B3': [
    ...joined(['tds', 'fogvisblty'], STATISTICS),
    ...words('tfog hur hus zg press Press ta ua va ws'),
    ...joined(['wbacdiabh'], ['', ...'lmh']),
    ...joined(['wbacpw', 'wbacf', 'wbacz'], ['', ...'lmh'], ['', ...'crsigh']),
  ],
  'F19 table B4': [
    ...words(`cll CDXCAPE lfcf lfcz li wsgs usgs vsgs wsgspercen totwsgspercen wsz100 uz100 vz100 fog fogvisblty tds`),
    ...joined(['q'], SPECIES, ['ttend', '_hadv', '_zadv', 'hadv', 'zadv']),
  ],
  "F19's text": words('tot_lightning fogvis wsgsmax100'),
  "F19's pressure levels": words('hus_pl w_pl uer_pl ver_pl ws_pl'),
  F24: [
    ...words(`zeroisotherm ws50m u50m v50m WSZ50 UZ50 VZ50 TAZ50 QVZ50 ta50m hus50m iutmean ivtmean tas_hm hurs_hm QVS_HM
      twc TASHURSTRESHIGHRES TASHURSTRESLOWRES`),
    ...joined(['tws'], STATISTICS),
    ...joined(['q'], SPECIES, ['_pl_mc']),
    ...joined(['q'], [...'crsigh'], ['_pl']),
  ],
  'the manual': [
    ...words('wss zlfc plfc capev tauuv praccmov maxpraccmov'),
    ...joined(['praccmov', 'maxpraccmov'], words('30min 1h 3h 6h 24h')),
    ...joined(['wbacpw', 'wbacf', 'wbacz'], [...'lmh'], SPECIES),
  ],
};

function isAccountedFor(name) {
  if (whyNotOurs(name)) return SECTION.includes(`\`${name.toLowerCase()}\``);
  try {
    return Boolean(quantityNamed(name));
  } catch {
    return false;
  }
}

test.each(Object.entries(SOURCES))('the names of %s', (_, names) => {
  expect(names.flatMap((name) => [name, name.toUpperCase()]).filter((name) => !isAccountedFor(name))).toEqual([]);
});

describeWith(['shared'], "CDXWRF's output", () => {
  test('holds no other name', async () => {
    const files = ['answers', 'production'].flatMap((folder) =>
      readdirSync(shared('data', folder))
        .filter((name) => /^(cdxwrf|wrfcdx)/.test(name))
        .map((name) => shared('data', folder, name)),
    );
    const names = new Set((await Promise.all(files.map(openFile))).flatMap((dataset) => [...dataset.names]));
    const fields = [...names].filter((name) => /^[A-Z][A-Z0-9_]+$/.test(name));
    expect(fields.length).toBeGreaterThan(150);
    expect(fields.filter((name) => !isAccountedFor(name))).toEqual([]);
  });
});

test('the table of names in the docs says what each name gives', () => {
  const rows = SECTION.split('These names')[0].match(/^\| `.*/gm);
  expect(rows.length).toBeGreaterThan(10);
  for (const row of rows) {
    const [theirs, ours] = row
      .split('|')
      .slice(1, 3)
      .map((cell) => cell.match(/\w+/g));
    expect(theirs.map((name) => quantityNamed(name).name)).toEqual(ours);
  }
});

test.each([
  ['wsz80max', 'ws80mmax'],
  ['uz100min', 'ua100mmin'],
  ['WSSMAX', 'sfcWindmax'],
  ['wbacpwh', 'wbacpwh'],
])('%s is %s', (name, ours) => expect(quantityNamed(name).name).toBe(ours));

test.each(['constructor', 'max', 'sicc', 'wsz', 'Sic', 'T2', ''])('"%s" stays unknown', (name) => {
  expect(() => quantityNamed(name)).toThrow('Unknown variable');
});

test.each(['lon', 'QC_PL', 'cli', 'praccmov'])('the error for %s says what to ask for', (name) => {
  expect(() => quantityNamed(name)).toThrow(whyNotOurs(name));
});

test("CDXWRF's names stand for the heights of its namelist, and CORDEX's for their own", () => {
  const { settings, warnings } = namelistSettings('&cordex z100_wind = 80., z50m = 32.5 /');
  const names = ['wsz100', 'UZ100MAX', 'taz50', 'qvz50', 'vz50mean', 'taz100', 'wsz500', 'ua100m', 'ta50m'];
  expect(names.map((name) => quantityNamed(name, {}, settings).name)).toEqual([
    'ws80m',
    'ua80matmax',
    'ta32.5m',
    'hus32.5m',
    'va32.5mmean',
    'ta100m',
    'ws500m',
    'ua100m',
    'ta50m',
  ]);
  expect(warnings).toEqual([]);
});

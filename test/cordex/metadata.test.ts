import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeRun } from '../../src/index.js';
import { describeWith, ROOT, SAMPLE, shared } from '../support/needs.js';
import { listOutput, outputFile, readVariable } from '../support/netcdf.js';
import { cli, tempFolder } from '../support/programs.js';

const EXAMPLE = join(ROOT, 'sample/metadata.json');
const example = JSON.parse(readFileSync(EXAMPLE, 'utf8'));
const write = (metadata, more) =>
  writeRun(SAMPLE, { output: tempFolder(), variables: ['tas'], backend: 'cpu', metadata, ...more });

test('the example gives the folders, names and attributes of the archive', async () => {
  const output = tempFolder();
  const { status } = await cli(
    'run',
    '--sample',
    '-o',
    output,
    '--vars',
    'pr,orog',
    '--freq',
    '3hr,day',
    '--metadata',
    EXAMPLE,
    '--trim',
    '5',
  );
  expect(status).toBe(0);
  const folder = 'CORDEX-CMIP6/DD/SAM-25/EXAMPLE/ERA5/evaluation/r1i1p1f1/WRF451Q/v1-r1';
  const run = 'SAM-25_ERA5_evaluation_r1i1p1f1_EXAMPLE_WRF451Q_v1-r1';
  expect(listOutput(output).map((path) => path.replace(/\/v20\d{6}\//, '/VERSION/'))).toEqual([
    `${folder}/3hr/pr/VERSION/pr_${run}_3hr_201812010130-201812012230.nc`,
    `${folder}/day/pr/VERSION/pr_${run}_day_20181201-20181201.nc`,
    `${folder}/fx/orog/VERSION/orog_${run}_fx.nc`,
  ]);
  const files = await Promise.all(listOutput(output).map((path) => readVariable(join(output, path), 'lat')));
  expect(files[0].shape).toEqual([12, 16]);
  expect(files[0].values[0]).toBe((await readVariable(SAMPLE, 'XLAT')).values[5 * 26 + 5]);
  expect((await readVariable(outputFile(output, 'orog'), 'orog')).values[0]).toBe(
    (await readVariable(SAMPLE, 'HGT')).values[5 * 26 + 5],
  );
  expect(files[1].globals).toMatchObject({ ...example, frequency: 'day', variable_id: 'pr', Conventions: 'CF-1.11' });
  const ids = new Set(files.map(({ globals }) => globals.tracking_id));
  expect(ids.size).toBe(3);
  for (const id of ids)
    expect(id).toMatch(/^hdl:21\.14103\/[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
});

test('every missing or malformed key is named at once, before the input is looked at', async () => {
  const { contact: _contact, source: _source, ...rest } = example;
  const output = tempFolder();
  const metadata = { ...rest, driving_variant_label: 'r1', version_realization: 1, institution: ['a'] };
  const error = await writeRun('no such input', { output, metadata }).catch((thrown) => thrown);
  for (const key of [
    'contact is missing',
    'source is missing',
    'driving_variant_label is "r1"',
    'version_realization must',
    'institution must',
  ]) {
    expect(error.message).toContain(key);
  }
  expect(readdirSync(output)).toEqual([]);
});

test.each(['../../up', '/etc', 'a/b', '..', 'a_b', 'a b', 'a\\b', 'a\nb'])(
  '%j cannot become a part of a path',
  async (value) => {
    for (const key of ['source_id', 'project_id', 'version'])
      await expect(write({ ...example, [key]: value })).rejects.toThrow(key);
  },
);

test('a file from Windows is read, and broken JSON names its line', async () => {
  const path = join(tempFolder(), 'run.json');
  const text = JSON.stringify(
    { ...example, institution: 'Météo', _control: 1, version: 'v20250131' },
    null,
    1,
  ).replaceAll('\n', '\r\n');
  writeFileSync(path, Buffer.from(`\uFEFF${text}`, 'utf16le'));
  const [file] = (await write(path)).files;
  expect(file.path).toContain('/v20250131/');
  expect((await readVariable(file.path, 'tas')).globals.institution).toBe('Météo');
  writeFileSync(path, text, 'latin1');
  await expect(write(path)).rejects.toThrow('institution has characters that are not UTF-8');
  writeFileSync(path, text.replace('"DD",', '"DD"'));
  await expect(write(path)).rejects.toThrow('run.json, line 3: not valid JSON');
});

describeWith(['shared'], 'with the official tables', () => {
  const tables = shared('cordex/tables');
  const least = {
    contact: 'a@example.org',
    grid: 'Lambert',
    domain_id: 'EUR-12',
    institution_id: 'AUTH',
    source_id: 'WRF451Q',
    driving_source_id: 'ERA5',
    driving_variant_label: 'r1i1p1f1',
    version_realization: 'v1-r1',
  };

  test('what the identifiers imply is filled in, up to all 25 required attributes', async () => {
    const { globals } = await readVariable((await write(least, { tables })).files[0].path, 'tas');
    const { CV } = JSON.parse(readFileSync(join(tables, 'CORDEX-CMIP6_CV.json'), 'utf8'));
    expect(CV.required_global_attributes.filter((key) => !globals[key])).toEqual([]);
    expect(globals).toMatchObject({
      domain: 'Europe',
      driving_institution_id: 'ECMWF',
      institution: CV.institution_id.AUTH,
      license: CV.license[0],
    });
  });

  test.each([
    [{ domain_id: 'EUR-13' }, /domain_id "EUR-13" is not in the vocabulary. Did you mean "EUR-12"/],
    [{ source_id: 'constructor' }, /source_id "constructor" is not in/],
    [{ domain: 'Africa' }, /domain is "Africa", but domain_id EUR-12 has "Europe"/],
    [{ driving_experiment_id: 'historical' }, /driving_source_id ERA5 has "evaluation"/],
    [{ institution_id: 'BAS' }, /institution_id is "BAS", but source_id WRF451Q has/],
  ])('%j is refused', (change, message) => expect(write({ ...least, ...change }, { tables })).rejects.toThrow(message));
});

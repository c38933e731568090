/** Small archives of invented weather, in which a test plants its fault. */
import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { dateText, monthStart, periodAround } from '../../src/check/archive/calendars.js';
import { checkArchive } from '../../src/check/check.js';
import { expectedOf } from '../../src/check/rules/expected.js';
import { checkMetadata } from '../../src/cordex/metadata.js';
import { folderOf, stemOf } from '../../src/cordex/names.js';
import { portableEncoder } from '../../src/netcdf/chunk-codec.js';
import { finishFile } from '../../src/netcdf/writer.js';
import { ROOT } from '../support/needs.js';
import { tempFolder } from '../support/programs.js';

export const DAY = 86_400;
export const CELLS = 6;
const METADATA = checkMetadata(JSON.parse(readFileSync(join(ROOT, 'sample/metadata.json'), 'utf8')), 'sample');

export const at = (year, month = 1, day = 1, calendar = 'standard') =>
  monthStart(12 * year + month - 1, calendar) + (day - 1) * DAY;

/** Seeded, and normally distributed. */
export function gaussian(seed) {
  let state = seed;
  const uniform = () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return (((bits ^ (bits >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/**
 * A continent's daily mean temperature: seasons of 10 K, weather of 1.5 K in summer and 2.5 K in winter with a memory of
 * five days, warm and cold years of 0.3 K, and `warming` K in ten years.
 */
export function temperatures(days, seed, warming = 0.5) {
  const noise = gaussian(seed);
  let weather = noise();
  let years = noise();
  return Array.from({ length: days }, (_, day) => {
    weather = 0.8 * weather + 0.6 * noise();
    years = 0.998 * years + Math.sqrt(1 - 0.998 ** 2) * noise();
    const winter = Math.cos((2 * Math.PI * (day - 15)) / 365.25);
    return 283 - 10 * winter + (2 + 0.5 * winter) * weather + 0.3 * years + (warming * day) / 3652.5;
  });
}

/** Records from `from` up to `to`. `valueOf(record, cell)` gives the values. */
export function records(frequency, from, to, valueOf, calendar = 'standard') {
  const all = [];
  for (let start = from; start < to; start = all.at(-1).end) {
    const values = Array.from({ length: CELLS }, (_, cell) => valueOf(all.length, cell));
    all.push({ ...periodAround(start, frequency, calendar), values });
  }
  return all;
}

export function meansOf(fine, frequency, calendar = 'standard') {
  return records(frequency, fine[0].start, fine.at(-1).end, () => 0, calendar).map(({ start, end }) => {
    const own = fine.filter((record) => record.start >= start && record.start < end);
    const mean = (_, cell) => own.reduce((sum, { values }) => sum + values[cell], 0) / own.length;
    return { start, end, values: Array.from({ length: CELLS }, mean) };
  });
}

export const double = (name, dimensions, attributes, data) => ({ name, type: 'float64', dimensions, attributes, data });

/** Writes one sound file, but for what `file` overrides or `file.edit` changes, and returns its path. */
export async function writeFile(folder, file) {
  const { name, frequency, records: own, calendar = 'standard', west = -70, version = 'v20250101' } = file;
  const expected = expectedOf(name, frequency) ?? { attributes: { units: '1' } };
  const isFixed = frequency === 'fx';
  const isInstant = /time: point/.test(expected.attributes.cell_methods);
  const times = own.map(({ start, end }) => (isInstant ? start : (start + end) / 2));
  const timeAttributes = {
    standard_name: 'time',
    axis: 'T',
    units: 'days since 1950-01-01',
    calendar,
    bounds: isInstant ? undefined : 'time_bnds',
  };
  const variables = [
    {
      name,
      type: 'float32',
      dimensions: [...(isFixed ? [] : ['time']), 'lat', 'lon'],
      attributes: {
        _FillValue: 1e20,
        missing_value: 1e20,
        coordinates: (expected.height && 'height') || (expected.plev && 'plev'),
        ...expected.attributes,
        ...file.attributes,
      },
      data: own.flatMap(({ values }) => values.map((value) => (Number.isNaN(value) ? 1e20 : value))),
    },
    double('lon', ['lon'], { standard_name: 'longitude', axis: 'X', units: 'degrees_east', bounds: 'lon_bnds' }, [
      west,
      west + 1,
      west + 2,
    ]),
    double(
      'lon_bnds',
      ['lon', 'bnds'],
      {},
      [-0.5, 0.5, 0.5, 1.5, 1.5, 2.5].map((degrees) => west + degrees),
    ),
    double(
      'lat',
      ['lat'],
      { standard_name: 'latitude', axis: 'Y', units: 'degrees_north' },
      file.latitudes ?? [-34, -33],
    ),
    expected.height &&
      double('height', [], { standard_name: 'height', positive: 'up', units: 'm' }, [file.height ?? expected.height]),
    expected.plev &&
      double('plev', [], { standard_name: 'air_pressure', positive: 'down', units: 'Pa' }, [
        file.plev ?? expected.plev,
      ]),
    !isFixed &&
      double(
        'time',
        ['time'],
        { ...timeAttributes, ...file.time },
        times.map((time) => time / DAY),
      ),
    !isFixed &&
      !isInstant &&
      double(
        'time_bnds',
        ['time', 'bnds'],
        {},
        own.flatMap(({ start, end }) => [start / DAY, end / DAY]),
      ),
  ].filter(Boolean);
  const metadata = { ...METADATA, ...file.metadata };
  const attributes = {
    ...metadata,
    Conventions: 'CF-1.11',
    creation_date: '2025-01-01T00:00:00Z',
    tracking_id: `hdl:21.14103/${randomUUID()}`,
    frequency,
    variable_id: name,
    ...file.globals,
  };
  const dimensions = { ...(isFixed ? {} : { time: own.length }), bnds: 2, lat: 2, lon: 3 };
  const schema = { dimensions, attributes, variables, deflate: 0 };
  file.edit?.(Object.fromEntries(variables.map((variable) => [variable.name, variable])), schema);
  const { head, tail } = await finishFile(schema, [], portableEncoder);

  const digits = { mon: 6, day: 8 }[frequency] ?? 12;
  const label = (time) => dateText(time, calendar).replace(/\D/g, '').slice(0, digits);
  const dates = isFixed ? '' : `_${file.dates ?? `${label(times[0])}-${label(times.at(-1))}`}`;
  const folders = file.folders ?? folderOf(file, { ...metadata, version });
  const path = join(folder, ...folders, file.fileName ?? `${stemOf(file, metadata)}${dates}.nc`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, Buffer.concat([head, ...tail]));
  return path;
}

/** A series as the specification cuts it into files. */
export function inFiles(series) {
  const years = { mon: 10, day: 5 }[series.frequency] ?? 1;
  const numberOf = ({ start }) => Math.floor((dateText(start, series.calendar ?? 'standard').slice(0, 4) - 1) / years);
  const numbers = series.records.map(numberOf);
  return [...new Set(numbers)].map((own) => ({
    ...series,
    records: series.records.filter((_, n) => numbers[n] === own),
  }));
}

export async function writeArchive(files) {
  const folder = tempFolder();
  for (const file of files) await writeFile(folder, file);
  return folder;
}

/** The errors and warnings, each as `severity kind variables: message`. */
export const faultsOf = ({ findings }) =>
  findings
    .filter(({ severity }) => severity !== 'note')
    .map(({ severity, kind, datasets, message }) => {
      const names = [...new Set(datasets.map(({ variable }) => variable))];
      return `${[severity, kind, ...names].join(' ')}: ${message}`;
    });

export const faultsIn = async (files, options) =>
  faultsOf(await checkArchive(await writeArchive(files), { tier: 'none', ...options }));

/** For `toEqual`: exactly these findings, in order. */
export const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

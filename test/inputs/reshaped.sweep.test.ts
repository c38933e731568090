/** Files whose axes, names, units or levels another program changed give the clean file's values, or the true cause. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { openRun } from '../../src/index.js';
import { describeWith, PYTHON, SAMPLE, shared } from '../support/needs.js';
import { tempFolder, tool } from '../support/programs.js';
import { largestGap } from '../support/series.js';

const FIELDS =
  'Times,XLAT,XLONG,T2,Q2,U10,V10,PSFC,HGT,RAINC,RAINNC,RAINSH,I_RAINC,I_RAINNC,P,PB,PH,PHB,T,QVAPOR,U,V,W,MU,MUB,ZNU,ZNW,' +
  'DNW,C1H,C2H,P_TOP,CLDFRA,SINALPHA,COSALPHA,MAPFAC_M,MAPFAC_U,MAPFAC_V,TSLB,DZS,LANDMASK,SFROFF,UDROFF';
const NAMES = [
  'tas',
  'pr',
  'uas',
  'psl',
  'prw',
  'ta500',
  'ua500',
  'va100m',
  'wa500',
  'zg850',
  'avo500',
  'tsl',
  'areacella',
];

/** Each name's field at the last frame, or the message that refuses it. */
async function outcome(inputs, names = NAMES, options = {}) {
  const run = await openRun(inputs, { backend: 'cpu', ...options });
  const fields = {};
  for (const name of names)
    fields[name] = await run.compute([name], run.times.length - 1).then(
      (all) => all[name],
      ({ message }) => message,
    );
  const { warnings } = run.inspect({ variables: ['tas'] });
  await run.close();
  return { times: run.times, grid: run.grid, warnings, fields };
}

/** `share` is of each field's largest value. */
function expectSame({ times, fields }, clean, share = 0) {
  expect(times).toEqual(clean.times);
  for (const [name, field] of Object.entries(fields)) {
    expect(field, name).not.toBeTypeOf('string');
    const expected = clean.fields[name].values;
    const largest = Math.max(...expected.filter(Number.isFinite).map(Math.abs));
    expect(largestGap(field.values, expected), name).toBeLessThanOrEqual(
      (share[name] ?? share.rest ?? share) * largest,
    );
  }
}

// prettier-ignore
const XARRAY = {
  timeLast: "d = d.transpose(..., 'Time')",
  fortran: 'd = d.transpose(*list(d.dims)[::-1])',
  northFirst: 'd = d.isel(south_north=back, south_north_stag=back)',
  cellsNorthFirst: 'd = d.isel(south_north=back)',
  turned: 'd = d.isel(south_north=back, south_north_stag=back, west_east=back, west_east_stag=back)',
  downwards: 'd = d.isel(bottom_top=back, bottom_top_stag=back, soil_layers_stag=back)',
  downwardsBare: "d = d.drop_vars('ZNU').isel(bottom_top=back)",
  backwards: 'd = d.isel(Time=back)',
  member: "d = d.expand_dims('member', 1)",
  renamed: "d = d.rename(Time='time', south_north='y', west_east='x', XLAT='lat', XLONG='lon').transpose('x', 'y', ...)",
  stringTimes: "d['Times'] = ('Time', np.array([t.decode().replace('_', 'T') for t in d.Times.values], object))",
  codeTimes: "d['Times'] = (('Time', 'DateStrLen'), np.array([list(t) for t in d.Times.values], 'i2'))",
  splitTimes: "d['Times'] = (('Time', 'DateStrLen'), np.array([[bytes([c]) for c in t] for t in d.Times.values]))",
  zonedTimes: "d = d.drop_vars('Times').rename(Time='valid_time').assign_coords(valid_time=('valid_time', [0, 3e3, 6e3], {'units': 'Milliseconds since 2018-12-01T15:00:00+03:00'})); d['valid_time'] = d.valid_time.copy(data=d.valid_time * 3600)",
  units: "convert('T2', 1, -273.15, 'degC'); convert('PSFC', .01, 0, 'hPa'); convert('QVAPOR', 1e3, 0, 'g/kg'); convert('RAINNC', 1e-3, 0, 'm'); convert('U10', 3.6, 0, 'km h**-1')",
  destaggered: 'd = d.drop_vars(["ZNW"]).map(centre, keep_attrs=True)',
  xwrf: "d['air_pressure'] = d.P + d.PB; d['geopotential'] = d.PH + d.PHB; d['air_potential_temperature'] = d['T'] + 300; d = d.drop_vars(['P', 'PB', 'PH', 'PHB', 'T', 'ZNW']).map(centre, keep_attrs=True).rename(south_north='y', west_east='x', bottom_top='z'); d = d.assign_coords(z=d.ZNU.variable[0]).drop_vars('ZNU')",
  conus: "d['TK'] = (d['T'] + 300) * ((d.P + d.PB) / 1e5) ** (2 / 7); d['Z'] = ((d.PH + d.PHB) / 9.81).assign_attrs(units='meters'); d['P'] = d.P + d.PB; d = d.drop_vars(['PB', 'PH', 'PHB', 'T'])",
  eastward: "d = d.drop_vars(['ZNW']).map(centre, keep_attrs=True)\nfor u, v in (('U', 'V'), ('U10', 'V10')): d[u], d[v] = (d[u] * d.COSALPHA - d[v] * d.SINALPHA).assign_attrs(standard_name='eastward_wind'), (d[v] * d.COSALPHA + d[u] * d.SINALPHA).assign_attrs(standard_name='northward_wind')",
  rate: "d['RAINNC'].attrs['units'] = 'mm/h'",
  theta: "d['T'] = d['T'].copy(data=d['T'] + 300)",
  thinned: 'd = d.isel({k: slice(None, None, 2) for k in d.dims if k[:4] in ("west", "sout")})',
  everyOtherLevel: 'd = d.isel(bottom_top=slice(None, None, 2), bottom_top_stag=slice(None, None, 2))',
  aloft: 'd = d.isel(bottom_top=slice(3, None), bottom_top_stag=slice(3, None))',
  aloftBare: "d = d.drop_vars(['ZNU', 'ZNW']).isel(bottom_top=slice(3, None), bottom_top_stag=slice(3, None))",
  metres: "d['XLAT'] = d.XLAT.copy(data=d.XLAT * 111e3)",
  column: 'd = d.isel(south_north=8, west_east=10)',
  members: "d = xarray.concat([d, d], 'member', data_vars=['T2']).transpose('Time', ...)",
  isobaric: "d = d[['Times', 'T', 'P', 'PB']].rename(bottom_top='lev').assign_coords(lev=('lev', np.linspace(1000, 100, 28), {'units': 'hPa'}))",
  bare: "d = d.drop_vars(['MAPFAC_M', 'MAPFAC_U', 'MAPFAC_V', 'LANDMASK'])",
};

const SCRIPT = `import sys, json, xarray, numpy as np
back = slice(None, None, -1)
def convert(name, factor, offset, units):
    d[name] = (d[name].astype('f8') * factor + offset).assign_attrs(units=units)
def centre(v):
    for dim in [own for own in v.dims if own.endswith('_stag') and 'soil' not in own]:
        v = ((v.isel({dim: slice(1, None)}) + v.isel({dim: slice(0, -1)})) / 2).rename({dim: dim[:-5]}).assign_attrs(v.attrs)
    return v
base = xarray.open_dataset(sys.argv[1], decode_coords=False).load()
for name, lines in json.loads(sys.argv[2]).items():
    d = base.copy(deep=True)
    d.encoding = {}
    exec(lines)
    d.to_netcdf(sys.argv[1] + '-' + name)`;

describeWith(['ncks', 'ncap2', 'ncpdq', 'ncra', 'nccopy', 'cdo', 'python:xarray'], 'the sample', () => {
  const folder = tempFolder();
  const base = join(folder, 'base');
  const made = (name) => `${base}-${name}`;
  let clean;
  let count = 0;
  function through(input, program, ...words) {
    const path = join(folder, `file${count++}`);
    tool(program, ...words, input, path);
    return path;
  }
  const CLOCK = 'XTIME=array(720f,180f,$Time);XTIME@units="minutes since 2018-12-01 00:00:00"';
  const clocked = (input) => through(input, 'ncap2', '-s', CLOCK);
  beforeAll(async () => {
    tool('ncks', '-6', '-d', 'Time,4,6', '-v', FIELDS, SAMPLE, base);
    tool(PYTHON, '-W', 'ignore', '-c', SCRIPT, base, JSON.stringify(XARRAY));
    clean = await outcome(base);
  });

  test.each(
    'timeLast fortran northFirst cellsNorthFirst turned downwards downwardsBare backwards member renamed stringTimes codeTimes splitTimes zonedTimes'.split(
      ' ',
    ),
  )('xarray, %s: the same bits', async (name) => {
    const got = await outcome(made(name));
    expectSame(got, clean);
    expect([got.grid, got.warnings]).toEqual([clean.grid, []]);
  });

  test.each([
    ['-a', 'west_east,south_north'],
    ['-a', '-south_north'],
    ['-a', '-bottom_top,-bottom_top_stag,-west_east,-west_east_stag'],
    ['-a', 'DateStrLen,Time', '-4'],
  ])('ncpdq %s %s: the same bits', async (...words) =>
    expectSame(await outcome(through(base, 'ncpdq', ...words)), clean),
  );

  // A sum or a mean in float32 is rounded to a part in 1e7 of 200,000 m2 s-2, which is 2 mm of height.
  test.each(['units', 'destaggered', 'xwrf', 'conus', 'eastward'])('xarray, %s: the same to round-off', async (name) =>
    expectSame(await outcome(made(name)), clean, 2e-5),
  );

  test.each(['xwrf', 'fortran', 'turned'])('xarray, %s: compressed, and read in small tiles', async (name) => {
    const compressed = through(
      made(name),
      'nccopy',
      '-d1',
      '-c',
      name === 'xwrf' ? 'z/9,y/7' : 'bottom_top/9,south_north/7',
    );
    const names = ['va100m', 'zg850', 'avo500'];
    expectSame(await outcome(compressed, names, { tile: { columns: 26, rows: 5 } }), await outcome(made(name), names));
  });

  test('a NetCDF-4 record of which only the time and the coordinates were written is passed over', async () => {
    const path = through(base, 'nccopy', '-4');
    const lines = `import sys, netCDF4
with netCDF4.Dataset(sys.argv[1], 'a') as d:
    d['Times'][3] = netCDF4.stringtoarr('2018-12-01_21:00:00', 19)
    for name in 'XLAT', 'XLONG': d[name][3] = d[name][2]`;
    tool(PYTHON, '-c', lines, path);
    const got = await outcome(path, ['tas', 'pr']);
    expectSame(got, clean);
    expect(got.warnings).toEqual([expect.stringContaining('record 4 of 4')]);
  });

  test('a sum that NCO left under the name and the description of the perturbation', async () => {
    expectSame(await outcome(through(base, 'ncap2', '-s', 'P=P+PB;PH=PH+PHB')), clean, 2e-5);
    const total = through(through(base, 'ncap2', '-s', 'P=P+PB'), 'ncks', '-C', '-x', '-v', 'PB');
    const constants = through(base, 'ncks', '-C', '-d', 'Time,2', '-v', 'Times,PB');
    expectSame(await outcome([constants, total], ['ta500']), clean, 2e-5);
  });

  test('destaggered without the terrain, the ground is extrapolated, and the file says so', async () => {
    const got = await outcome(through(made('destaggered'), 'ncks', '-C', '-x', '-v', 'HGT'), ['zg850', 'va100m']);
    expectSame(got, clean, { zg850: 2e-5, va100m: 0.01 });
    expect(JSON.stringify(got.fields.va100m.attributes)).toContain('the ground is extrapolated');
  });

  test('without map factors and a land mask', async () => {
    const got = await outcome(made('bare'), ['areacella', 'avo500']);
    expectSame(got, clean, 2e-5);
    const { mrro } = (await outcome(made('bare'), ['mrro'])).fields;
    expect(mrro.values.every(Number.isFinite)).toBe(true);
    expect(JSON.stringify(mrro.attributes)).toContain('the sea is not masked');
  });

  test('one column, without its axes', async () => {
    const { fields } = await outcome(made('column'), ['tas', 'ta500', 'pr']);
    for (const [name, { values }] of Object.entries(fields))
      expect([...values]).toEqual([clean.fields[name].values[8 * 26 + 10]]);
  });

  test('thinned, the cells are wider and the staggered winds are lost', async () => {
    const { fields, warnings } = await outcome(made('thinned'), ['areacella', 'ta500', 'ua500']);
    expect(fields.areacella.values[1]).toBeCloseTo(4 * clean.fields.areacella.values[2], -3);
    expect(fields.ta500.values[1]).toBe(clean.fields.ta500.values[2]);
    expect([fields.ua500, warnings[0]]).toEqual(Array(2).fill(expect.stringContaining('thinned')));
  });

  test.each([
    ['rate', 'pr', 'RAINNC is a rate (mm/h)'],
    ['theta', 'ta500', 'too large for a perturbation'],
    ['everyOtherLevel', 'zg500', 'no longer bounds the levels'],
    ['everyOtherLevel', 'prw', "lacks some of the model's levels"],
    ['aloft', 'va100m', "lacks the lowest of the model's levels"],
    ['aloftBare', 'psl', "lacks the lowest of the model's levels"],
    ['members', 'tas', 'an axis member'],
    ['isobaric', 'ta500', 'interpolated to the levels lev'],
  ])('xarray, %s: %s is refused', async (name, variable, cause) => {
    expect((await outcome(made(name), [variable])).fields[variable]).toContain(cause);
  });

  test('metres are not taken for degrees', async () => {
    const { grid, warnings } = await outcome(made('metres'), []);
    expect([grid.latitude, warnings]).toEqual([undefined, [expect.stringContaining('may be metres')]]);
  });

  test("NCO's mean of one record is that record, and times that CDO lost are told", async () => {
    const squeezed = through(through(clocked(base), 'ncks', '-d', 'Time,2'), 'ncwa', '-a', 'Time');
    expectSame(await outcome(squeezed, ['tas', 'ua500']), { ...clean, times: clean.times.slice(2) });
    const lost = through(through(base, 'cdo', '-s', 'selname,T2'), 'ncap2', '-s', 'Times=Times*0');
    await expect(outcome(lost)).rejects.toThrow('its times are lost');
  });

  test('a column that ends low gives what lies within it', async () => {
    const upTo = (level) =>
      through(base, 'ncks', '-d', `bottom_top,0,${level}`, '-d', `bottom_top_stag,0,${level + 1}`);
    const { prw, clt, cape, ...within } = (await outcome(upTo(15), ['prw', 'clt', 'cape', 'psl', 'va100m'])).fields;
    expect([prw, clt, cape]).toEqual(Array(3).fill(expect.stringMatching(/column ends at \d+ hPa/)));
    expectSame({ ...clean, fields: within }, clean);
    const high = await outcome(upTo(25), ['prw']);
    expectSame(high, clean, 1e-3);
    expect(JSON.stringify(high.fields.prw.attributes)).toContain('what lies above that is left out');
  });

  test.each([
    ['ncra', '-v', 'Times,T2,HGT,XLAT,XLONG'],
    ['cdo', '-s', 'timselmean,2', '-selname,T2,HGT'],
    ['cdo', '-s', 'daymax', '-selname,T2,HGT'],
  ])('a statistic over time is not taken for instants: %s %s %s', async (...words) => {
    const statistic = through(clocked(base), ...words);
    const { tas, orog } = (await outcome(statistic, ['tas', 'orog'])).fields;
    expect([tas, orog.values.length]).toEqual([expect.stringContaining("not the model's instants"), 572]);
    expectSame(await outcome([statistic, base], ['tas']), clean);
  });

  test("remapped to a rotated pole, the cells lie where CDO has them, and their area is not the model's", async () => {
    const description = join(folder, 'grid');
    const lines =
      'gridtype=projection xsize=4 ysize=3 xname=rlon yname=rlat xunits=degrees yunits=degrees xfirst=179 xinc=0.22 yfirst=0 yinc=0.22 grid_mapping=rotated_pole grid_mapping_name=rotated_latitude_longitude grid_north_pole_latitude=56 grid_north_pole_longitude=-66';
    writeFileSync(description, lines.replaceAll(' ', '\n'));
    const rotated = through(clocked(base), 'cdo', '-s', `remapbil,${description}`, '-selname,T2,MAPFAC_M');
    const { grid, fields } = await outcome(rotated, ['tas', 'areacella']);
    const cdo = await outcome(through(rotated, 'cdo', '-s', 'setgridtype,curvilinear'), ['tas']);
    expect(largestGap(grid.latitude, cdo.grid.latitude) + largestGap(grid.longitude, cdo.grid.longitude)).toBeLessThan(
      1e-4,
    );
    expect([fields.tas.values.every(Number.isFinite), fields.areacella]).toEqual([
      true,
      expect.stringContaining('cannot be computed'),
    ]);
  });

  test('remapped by CDO, the winds are still turned from the grid of the model', async () => {
    const flat = through(
      base,
      'ncks',
      '-v',
      'Times,XLAT,XLONG,T2,U10,V10,SINALPHA,COSALPHA,MAPFAC_M,RAINC,RAINNC,I_RAINC,I_RAINNC',
    );
    const box = ['-s', 'sellonlatbox,-68,-64,-35.5,-33', '-remapnn,r720x361'];
    const remapped = through(clocked(flat), 'cdo', ...box);
    const got = await outcome(remapped, ['uas', 'areacella', 'pr']);
    expect([got.grid.mapping.grid_mapping_name, got.warnings]).toEqual([
      'latitude_longitude',
      [expect.stringContaining('remapped')],
    ]);
    expect(got.fields.pr).toContain('rounded');
    const side = (6_370_000 * Math.PI) / 360;
    expect(got.fields.areacella.values[0] / side ** 2).toBeCloseTo(Math.cos((35.5 * Math.PI) / 180), 5);
    const unturned = through(
      through(remapped, 'ncks', '-C', '-x', '-v', 'SINALPHA,COSALPHA'),
      'cdo',
      '-s',
      'invertlat',
    );
    // The nearest cell lies up to 17 km off, over which the axes turn by 0.002.
    expectSame(await outcome(unturned, ['uas']), got, 3e-3);
  });
});

describeWith(['shared'], 'real files', () => {
  test('coordinates that a nest has shifted are put back on the projection', async () => {
    const { grid, warnings } = await outcome(shared('data/public/raider/wrfout_d01_2010-06-25'), []);
    expect([grid.mapping.grid_mapping_name, warnings]).toEqual(['lambert_conformal_conic', []]);
    const bend = grid.latitude
      .slice(64)
      .map((north, n) => Math.abs(north - 2 * grid.latitude[n + 32] + grid.latitude[n]));
    // A fifth of a cell is 0.04 degrees.
    expect(Math.max(...bend)).toBeLessThan(1e-3);
  });

  test('a nest that moves is still known as one', async () => {
    const run = await openRun(shared('data/public/wrf-python/ci_test_file.nc'), { backend: 'cpu' });
    expect(run.inspect({ variables: ['tas'] }).grid.moving).toBe(true);
    await run.close();
  });
});

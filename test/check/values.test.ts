import { describe, expect, test } from 'vitest';
import { checkArchive } from '../../src/check/check.js';
import {
  at,
  DAY,
  faultsIn,
  gaussian,
  inFiles,
  matching,
  meansOf,
  records,
  temperatures,
  writeArchive,
} from './support.js';

const WEATHER = temperatures(3653, 1);
const noise = gaussian(2);
const NOISE = Array.from({ length: 60_000 }, noise);
const wobble = (n, cell) => NOISE[(6 * n + cell) % NOISE.length];

const daily = (name, valueOf, to = at(2001, 3)) => ({
  name,
  frequency: 'day',
  records: records('day', at(2001), to, valueOf),
});
const hourly = (name, valueOf, days = 2) => ({
  name,
  frequency: '1hr',
  records: records('1hr', at(2001), at(2001) + days * DAY, valueOf),
});
const fixed = (name, valueOf) => ({ name, frequency: 'fx', records: records('day', 0, DAY, valueOf) });
const tas = (n, cell) => WEATHER[n] + cell + 0.2 * wobble(n, cell);
const rain = (n, cell) => 3e-5 * Math.max(0, wobble(n, cell) + wobble(n + 500, 0)) ** 2;
/** `valueOf`, but for one value. */
const except = (valueOf, record, value) => (n, cell) => (n === record && cell === 4 ? value : valueOf(n, cell));

describe('ranges', () => {
  test('an impossible value is an error that says when and where', async () => {
    expect(await faultsIn([daily('tas', except(tas, 33, -9999))])).toEqual([
      'error range tas: Outside what is physical, 140 to 360 K: 1 value in 1 record. The worst is -9999 K, in the record of 2001-02-03, at 33°S 69°W.',
    ]);
  });

  test('an unheard-of value is a warning, and for rain that depends on the length of the record', async () => {
    expect(
      await faultsIn([
        daily(
          'sfcWind',
          except((n, cell) => 6 + wobble(n, cell), 3, 120),
        ),
      ]),
    ).toContainEqual(expect.stringMatching(/^warning range sfcWind: Outside known weather/));
    const storm = (n, cell) => rain(n, cell) + (0.05 + 1e-3 * cell) * Math.exp(-(((n - 15) / 3) ** 2));
    expect(await faultsIn([hourly('pr', storm)])).toEqual([]);
    expect(await faultsIn([daily('pr', storm)])).toEqual(matching(/^warning range pr/));
  });

  test('fractions for percentages, and a wrong sign', async () => {
    expect(await faultsIn([daily('hurs', (n, cell) => 0.7 + 0.05 * wobble(n, cell))])).toEqual(
      matching(/^error range hurs: .*fractions/),
    );
    expect(await faultsIn([daily('hfls', (n, cell) => -60 + wobble(n, cell), at(2002))])).toEqual(
      matching(/^warning range hfls: .*sign/),
    );
  });

  test.each([
    ['prw', 15, [1e-3, 0.1, 10]],
    ['clivi', 0.03, [1e-3, 1e3]],
    ['huss', 0.006, [1e-3]],
    ['evspsbl', 2e-5, [1e-3]],
    ['mrsos', 25, [0.01]],
    ['mrro', 1e-5, [3600]],
    ['sund', 20_000, [1 / 3600]],
    ['zmla', 600, [1e-3]],
    ['tauu', 0.05, [1e-3]],
  ])('the scale of %s', async (name, usual, factors) => {
    const year = (factor) => [daily(name, (n, cell) => factor * usual * Math.exp(0.1 * wobble(n, cell)), at(2002))];
    expect(await faultsIn(year(1))).toEqual([]);
    for (const factor of factors)
      expect(await faultsIn(year(factor))).toContainEqual(expect.stringMatching(/^\w+ range/));
  });

  test('the ice sheets are as dry as no other place, and a month shows a gross factor', async () => {
    const prw = daily('prw', (n, cell) => 0.5 + 0.05 * wobble(n, cell), at(2002));
    expect(await faultsIn([{ ...prw, latitudes: [-81, -80], metadata: { domain_id: 'ANT-25' } }])).toEqual([]);
    expect(await faultsIn([daily('prw', (n, cell) => 0.015 + 1e-3 * wobble(n, cell))])).toEqual(
      matching(/^warning range prw/),
    );
  });

  test('sea ice that peaks just below 1 is a fraction, and a trace is none', async () => {
    const ice = (peak) => [daily('siconca', (n, cell) => Math.min(peak, Math.max(0, wobble(n, cell))))];
    expect(await faultsIn(ice(0.9991))).toEqual(matching(/^warning range siconca: .*fractions/));
    expect(await faultsIn(ice(0.3))).toEqual([]);
  });

  test('values in other units are one fault, not two', async () => {
    const celsius = { ...daily('tas', (n, cell) => tas(n, cell) - 273.15), attributes: { units: 'degC' } };
    const tasmin = daily('tasmin', (n, cell) => tas(n, cell) - 4);
    expect(await faultsIn([celsius, tasmin])).toEqual(matching(/^error attribute tas: .*"degC"/));
  });
});

describe('empty fields', () => {
  test.each([
    ['all missing', daily('tas', () => NaN), /^error missing tas: Every value/],
    [
      'missing records',
      daily('tas', (n, cell) => (n === 9 || n === 10 ? NaN : tas(n, cell))),
      /^error missing tas: .*2 records between 2001-01-10 and 2001-01-11/,
    ],
    ['a hole', daily('tas', except(tas, 9, NaN)), /^warning missing tas: .*2001-01-10: up to 1 of 6/],
    ['a level aloft', daily('ta500', () => NaN), /^error missing ta500/],
    ['a flux of zero', hourly('hfls', () => 0), /^error constant hfls: Every value is 0/],
    ['no sunshine', daily('rsds', () => 0), /^error constant rsds/],
    ['a year without rain', daily('pr', () => 0, at(2002)), /^error constant pr/],
    [
      'rain that stops',
      daily('pr', (n, cell) => (n < 365 ? rain(n, cell) : 0), at(2003)),
      /^error constant pr: Every value is 0 from 200/,
    ],
    [
      'a blank record',
      hourly('hfss', (n, cell) => (n === 24 ? 0 : 30 + wobble(n, cell))),
      /^error constant hfss: .*2001-01-02 00:00/,
    ],
    [
      'a repeated record',
      daily('tas', (n, cell) => tas(n === 20 ? 19 : n, cell)),
      /^error constant tas: .*copy.*2001-01-21/,
    ],
    ['soil that stands still', daily('mrso', (_, cell) => 500 + cell), /^error constant mrso: .*copy/],
  ])('%s', async (_, file, pattern) => expect(await faultsIn([file])).toEqual(matching(pattern)));

  test('nature leaves some fields empty', async () => {
    const files = [
      ...['prsn', 'prc', 'snw', 'siconca', 'mrfso', 'cape'].map((name) => daily(name, () => 0)),
      ...['cin', 'ta1000', 'mrso'].map((name) => daily(name, () => NaN)),
      daily('rsds', () => 0),
      fixed('sftlaf', () => 0),
      fixed('sftlf', () => 0),
      fixed('orog', () => 0),
      daily('z0', (_, cell) => 0.01 * (1 + cell)),
      daily('zmla', (n, cell) => (n === 0 ? NaN : 800 + 50 * wobble(n, cell))),
    ];
    expect(
      await faultsIn(files.map((file) => ({ ...file, latitudes: [-81, -80], metadata: { domain_id: 'ANT-25' } }))),
    ).toEqual([]);
    expect(await faultsIn([hourly('rsds', (n, cell) => (n % 24 < 12 || n % 24 > 21 ? 0 : 300 + cell))])).toEqual([]);
  });

  test('the fixed fields take the excuses away', async () => {
    const files = [fixed('sftlf', (_, cell) => 20 * cell), fixed('orog', (_, cell) => 10 * cell)];
    expect(await faultsIn([...files, daily('mrso', () => NaN), daily('ta700', () => NaN)])).toEqual(
      matching(/^error missing mrso ta700/),
    );
  });
});

describe('jumps and drifts', () => {
  const decade = (name, valueOf) => inFiles(daily(name, valueOf, at(2011)));
  const RESTART = 1642;
  const soil = [];
  for (let n = 0; n < 3653; n++) soil.push(0.99 * (soil[n - 1] ?? 600) + 3.5 + DAY * rain(n, 0));

  test('seasons, weather, storms and fast warming are none', async () => {
    const warming = temperatures(3653, 3, 1.2);
    const files = [
      decade('tas', (n, cell) => warming[n] + cell),
      decade('pr', rain),
      decade('mrso', (n, cell) => soil[n] + cell),
    ];
    expect(await faultsIn(files.flat())).toEqual([]);
  });

  test('a lasting step that the weather of a day hides', async () => {
    expect(await faultsIn(decade('tas', (n, cell) => tas(n, cell) + (n >= RESTART ? 4 : 0)))).toEqual(
      matching(/jump tas: The domain mean is (3\.\d|4(\.\d)?) K higher from about 2005-0[5-9] on/),
    );
  });

  test('a year that stands off the others', async () => {
    expect(await faultsIn(decade('tas', (n, cell) => tas(n, cell) - (n >= 1461 && n < 1826 ? 6 : 0)))).toEqual(
      matching(/jump tas: .* lower from about 2005-01 to 2005-12/),
    );
  });

  test('soil that a restart resets', async () => {
    expect(
      await faultsIn(decade('mrso', (n, cell) => soil[n] + cell - (n >= RESTART ? 150 * 0.99 ** (n - RESTART) : 0))),
    ).toEqual(matching(/^error jump mrso: The domain mean falls by 1[45]\d kg m-2 at 2005-07-01\./));
  });

  const cycle = (n, cell) => 288 + cell + 4 * Math.sin((Math.PI * n) / 12) + 0.01 * n + 0.1 * wobble(n, cell);

  test.each([2, 20])('a step within the daily cycle of %d days', async (days) => {
    expect(await faultsIn([hourly('tas', cycle, days)])).toEqual([]);
    expect(await faultsIn([hourly('tas', (n, cell) => cycle(n, cell) + (n >= 24 ? 5 : 0), days)])).toEqual(
      matching(/jump tas: The domain mean rises by .* at 2001-01-02 00:00\./),
    );
  });

  test('a front that takes three hours is none', async () => {
    const front = (n) => -4 * Math.min(Math.max(n - 100, 0), 3);
    expect(await faultsIn([hourly('tas', (n, cell) => cycle(n, cell) + front(n), 20)])).toEqual([]);
  });

  test("a month's rain in one hour", async () => {
    expect(await faultsIn([hourly('pr', (n, cell) => rain(n, cell) + (n === 240 ? 80 / 3600 : 0), 20)])).toEqual(
      matching(/^error jump pr: .*2001-01-11 00:00, and comes straight back/),
    );
  });

  test('a year that comes twice', async () => {
    const again = (valueOf) => (n, cell) => valueOf(n >= 730 ? n - 730 : n, cell);
    expect(await faultsIn([daily('tas', again(tas), at(2004)), daily('pr', again(rain), at(2004))])).toEqual(
      matching(/^error repeat pr/, /^error repeat tas: 365 records .*2003-12-31, repeats that of 2001-12-31/),
    );
    expect(await faultsIn([daily('ts', again(tas), at(2004))])).toEqual([]);
  });

  test('snow that grows without end, but not up to a cap or with the seasons', async () => {
    const snow = (glacier) => {
      const valueOf = (n, cell) =>
        Math.max(0, 80 * Math.cos((Math.PI * n) / 6) + 9 * wobble(n, cell)) + (cell === 2 ? glacier(n) : 0);
      return [{ name: 'snw', frequency: 'mon', records: records('mon', at(2001), at(2011), valueOf) }];
    };
    expect(await faultsIn(snow((n) => 20 * n))).toEqual(matching(/^warning drift snw: Snow piles up without end/));
    for (const glacier of [() => 0, () => 5000, (n) => Math.min(2000, 50 * n)])
      expect(await faultsIn(snow(glacier))).toEqual([]);
  });

  test('a drift', async () => {
    const rlds = (drift) => (n, cell) => 300 + 3 * (tas(n, cell) - 283) + (drift * n) / 3653;
    expect(await faultsIn(decade('rlds', rlds(3)))).toEqual([]);
    expect(await faultsIn(decade('rlds', rlds(16)))).toEqual(
      matching(/drift rlds: The domain mean rises by 1\d W m-2 in ten years/),
    );
  });
});

describe('relations', () => {
  const wind = (n, cell) => 8 + wobble(n, cell);
  const plus = (valueOf, offset) => (n, cell) => valueOf(n, cell) + offset;
  const share = (n, cell) => 0.5 * rain(n, cell);
  const sound = {
    tas,
    tasmin: plus(tas, -4),
    tasmax: plus(tas, 4),
    pr: rain,
    prc: share,
    prsn: rain,
    sfcWind: wind,
    sfcWindmax: plus(wind, 3),
    wsgsmax: plus(wind, 3),
  };
  const filesOf = (fields) => Object.entries(fields).map(([name, valueOf]) => daily(name, valueOf));

  test('a part may equal its whole', async () => expect(await faultsIn(filesOf(sound))).toEqual([]));

  test.each([
    ['tasmin', tas(40, 4) + 1, 'tasmin exceeds tas'],
    ['tasmax', tas(40, 4) - 1, 'tas exceeds tasmax'],
    ['prc', rain(40, 4) + 2e-5, 'prc exceeds pr'],
    ['prsn', rain(40, 4) + 2e-5, 'prsn exceeds pr'],
    ['wsgsmax', wind(40, 4) + 2, 'sfcWindmax exceeds wsgsmax'],
  ])('one wrong cell of %s', async (name, value, words) => {
    expect(await faultsIn(filesOf({ ...sound, [name]: except(sound[name], 40, value) }))).toEqual(
      matching(new RegExp(`^error relation .*: ${words}: 1 value in 1 record.*2001-02-10, at 33°S 69°W`)),
    );
  });

  const cover = (n, cell) => 55 + 10 * wobble(n, cell);
  const times = (valueOf, factor) => (n, cell) => factor * valueOf(n, cell);
  const east = (n, cell) => 2 + wobble(n + 100, cell);
  const north = (n, cell) => wobble(n + 200, cell);
  const speed = (n, cell) => Math.hypot(east(n, cell), north(n, cell));
  const others = {
    clt: cover,
    cll: (n, cell) => cover(n, cell) - 10 + 6 * wobble(n + 300, cell),
    clwvi: times(cover, 2e-3),
    clivi: times(cover, 1e-3),
    rsds: times(cover, 4),
    rsdsdir: times(cover, 3),
    mrro: rain,
    mrros: share,
    hfls: cover,
    evspsbl: times(cover, 4e-7),
    snw: cover,
    snd: times(cover, 0.004),
    uas: east,
    vas: north,
    sfcWind: plus(speed, 1),
  };

  test('parts within their wholes are sound, though samples may put a layer of cloud above the total', async () =>
    expect(await faultsIn(filesOf(others))).toEqual([]));

  test.each([
    ['clivi', times(cover, 3e-3), /^error .*clivi exceeds clwvi/],
    ['rsdsdir', times(cover, 4.3), /^error .*rsdsdir exceeds rsds/],
    ['cll', plus(cover, 4), /^warning .*cll exceeds clt/],
    ['mrros', times(rain, 2), /^error .*mrros exceeds mrro/],
    ['evspsbl', times(cover, -4e-7), /^warning .*hfls and evspsbl/],
    ['snd', times(cover, 0.4), /^warning .*snw and snd/],
    ['sfcWind', times(speed, 0.7), /^error .*sfcWind is below the speed of uas and vas/],
    ['sfcWind', speed, /^warning .*sfcWind equals the speed of uas and vas .* mean of the speeds/],
  ])('%s contradicts the others (%#)', async (name, valueOf, pattern) => {
    expect(await faultsIn(filesOf({ ...others, [name]: valueOf }))).toEqual(matching(pattern));
  });

  test("an instant's speed is that of its components", async () => {
    const files = (factor) => [hourly('uas', east), hourly('vas', north), hourly('sfcWind', times(speed, factor))];
    expect(await faultsIn(files(1))).toEqual([]);
    expect(await faultsIn(files(3.6))).toEqual(matching(/^warning relation .*3.6 times the speed/));
  });

  test.each([
    ['tasmax', tas, 'tas equals tasmax'],
    ['tasmin', (n, cell) => tas(n, cell) - (n === 40 ? 0 : 4), 'tasmin equals tas in every cell of 1 record'],
    ['sfcWindmax', wind, 'sfcWind equals sfcWindmax'],
    ['prhmax', rain, 'pr equals prhmax'],
  ])('%s that is the mean', async (name, valueOf, words) => {
    expect(await faultsIn(filesOf({ ...sound, [name]: valueOf }))).toEqual(
      matching(new RegExp(`^error relation .*: ${words}`)),
    );
  });

  test.each(['standard', 'noleap', '360_day', 'all_leap', 'julian'])(
    'a month against its days, %s',
    async (calendar) => {
      const days = records('day', at(2004, 1, 1, calendar), at(2004, 4, 1, calendar), tas, calendar);
      const months = meansOf(days, 'mon', calendar);
      const files = [
        { name: 'tasmax', frequency: 'day', calendar, records: days },
        { name: 'tasmax', frequency: 'mon', calendar, records: months },
      ];
      expect(await faultsIn(files)).toEqual([]);
      months[1].values[2] += 0.3;
      expect(await faultsIn(files)).toEqual(
        matching(/^error relation tasmax: A month is not the mean of its days: 1 value .*2004-02,/),
      );
    },
  );

  test('on a regular grid, a level that the ground may cut need not be the mean of its days', async () => {
    const files = (name) => {
      const days = daily(name, tas);
      const months = meansOf(days.records, 'mon');
      months[1].values[2] += 0.3;
      return [days, { name, frequency: 'mon', records: months }];
    };
    expect(await faultsIn(files('ta925'))).toEqual([]);
    expect(await faultsIn(files('ta300'))).toEqual(matching(/^error relation ta300: A month is not the mean/));
  });

  test('a day against its hours', async () => {
    const hours = hourly('pr', rain, 3);
    const days = { name: 'pr', frequency: 'day', records: meansOf(hours.records, 'day') };
    expect(await faultsIn([hours, days])).toEqual([]);
    days.records[1].values[0] += 1e-4;
    expect(await faultsIn([hours, days])).toEqual(matching(/^error relation pr: A day is not the mean of its hours/));
    const declared = { ...hours, attributes: { approximations: 'the sum lacks a term' } };
    const { findings } = await checkArchive(await writeArchive([declared, days]));
    expect(findings.filter(({ kind }) => kind === 'relation')).toMatchObject([
      { severity: 'note', message: expect.stringContaining('"the sum lacks a term"') },
    ]);
  });
});

test('the domain mean is weighted by area, and does not depend on the memory', async () => {
  const folder = await writeArchive([
    { ...daily('tas', (n, cell) => (cell < 3 ? 280 : 290) + n / 58), latitudes: [59.5, 60.5] },
  ]);
  const [south, north] = [59.5, 60.5].map((degrees) => Math.cos((degrees * Math.PI) / 180));
  const result = await checkArchive(folder);
  expect(result.simulations[0].series[0].mean).toBeCloseTo((280 * south + 290 * north) / (south + north) + 0.5, 3);
  expect(await checkArchive(folder, { memory: 0.001 })).toEqual(result);
});

describe("the sun's position", () => {
  const RADIANS = Math.PI / 180;
  /** Above the atmosphere, by Cooper's declination and the mean sun. `hour` counts from the start of 2001. */
  function insolation(hour, cell, latitude = -34) {
    const year = (2 * Math.PI * hour) / 24 / 365;
    const declination = 23.45 * RADIANS * Math.sin(year + (2 * Math.PI * 285) / 365);
    const phi = (latitude + Math.floor(cell / 3)) * RADIANS;
    const angle = (15 * hour - 180 - 70 + (cell % 3)) * RADIANS;
    const cosine = Math.sin(phi) * Math.sin(declination) + Math.cos(phi) * Math.cos(declination) * Math.cos(angle);
    return 1361 * (1 + 0.033 * Math.cos(year)) * Math.max(0, cosine);
  }
  const meanOver = (first, hours, cell, latitude) =>
    Array.from({ length: 4 * hours }, (_, n) => insolation(first + (n + 0.5) / 4, cell, latitude)).reduce(
      (a, b) => a + b,
    ) /
    (4 * hours);
  const clouds = (n, cell) => 0.6 + 0.05 * wobble(n, cell);
  const hours = (late) => [
    hourly('rsdt', (n, cell) => meanOver(n - late, 1, cell), 12),
    hourly('rsds', (n, cell) => clouds(n, cell) * meanOver(n - late, 1, cell), 12),
  ];

  test('a sun that is a quarter of an hour late is sound', async () => expect(await faultsIn(hours(0.25))).toEqual([]));

  test.each([
    [1, /^warning sun .*centred (0\.9\d?|1(\.1)?) h after/],
    [-5, /^error sun .*centred [45](\.\d)? h before/],
  ])('a clock that is %d h off', async (late, pattern) => {
    const faults = await faultsIn(hours(late));
    expect(faults.join()).toMatch(/rsds.*rsdt|rsdt.*rsds/);
    for (const fault of faults) expect(fault).toMatch(pattern);
  });

  test('light at night', async () => {
    expect(await faultsIn([hourly('rsus', (n, cell) => 200 + wobble(n, cell))])).toEqual(
      matching(/^error sun rsus: .*where the top of the atmosphere gets 0 W/),
    );
  });

  test.each([-34, -81])('days and months at %d degrees, and the seasons of the other hemisphere', async (latitude) => {
    const place = {
      latitudes: [latitude, latitude + 1],
      metadata: { domain_id: latitude < -60 ? 'ANT-25' : 'SAM-25' },
    };
    const year = (first) => {
      const days = daily('rsdt', (n, cell) => meanOver(24 * (n + first), 24, cell, latitude), at(2002));
      return [days, { ...days, frequency: 'mon', records: meansOf(days.records, 'mon') }].map((file) => ({
        ...file,
        ...place,
      }));
    };
    expect(await faultsIn(year(0))).toEqual([]);
    expect(await faultsIn(year(182))).toEqual(matching(/^error sun rsdt/, /^error sun rsdt/));
  });

  test('sunshine for longer than the day', async () => {
    const sund = (length) => [daily('sund', (n, cell) => 3600 * (length - Math.abs(wobble(n, cell))))];
    expect(await faultsIn(sund(12.8))).toEqual([]);
    expect(await faultsIn(sund(18))).toEqual(matching(/^warning sun sund: .*the sun is up for/));
  });
});

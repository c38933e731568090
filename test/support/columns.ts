/** Synthetic WRF output: hydrostatic columns on hybrid levels, built from profiles whose answers are known. */
import { expect } from 'vitest';
import { openRun } from '../../src/index.js';

/** The back ends that run the WGSL. */
export const KERNEL_BACKENDS = ['simd', 'gpu'];
export const BACKENDS = ['cpu', ...KERNEL_BACKENDS];
export const [G, RD, CP] = [9.81, 287, 1004.5];

export const exner = (p) => (p / 1e5) ** (RD / CP);
export const virtual = (t, r) => (t * (1 + r / 0.622)) / (1 + r);
export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The mixing ratio at a relative humidity (a fraction), by Alduchov and Eskridge (1996). */
export function ratioAt(humidity, t, p) {
  const saturation = 610.94 * Math.exp((17.625 * (t - 273.15)) / (t - 30.11));
  return (humidity * 0.622 * saturation) / (p - saturation);
}

/** The ICAO standard atmosphere over terrain, with WRF's constants. */
export function standardAtmosphere(terrain = 0, seaLevel = 288.15) {
  return {
    terrain,
    surfacePressure: 101_325 * (1 - (0.0065 * terrain) / seaLevel) ** (G / (RD * 0.0065)),
    temperature: (z) => Math.max(seaLevel - 0.0065 * (z + terrain), 216.65),
  };
}

/** A profile is a function of the height above the ground and the pressure. `vapour` gets the temperature too. */
const PLAIN = { ...standardAtmosphere(), vapour: () => 0, wind: () => [0, 0], angle: 0, rain: 0 };

// prettier-ignore
const SURFACE = {
  UST: 0.3, RMOL: 0, ZNT: 0.1, CD: 0.005, PBLH: 1000, HFX: 0, QFX: 0, EMISS: 1, ALBEDO: 0.2, SWDOWN: 0, GLW: 300,
  LANDMASK: 1, LAKEMASK: 0, SEAICE: 0, SNOW: 0, SNOWH: 0, SNOWC: 0, LU_INDEX: 10, ISLTYP: 6, AOD5502D: 0.1,
  MAPFAC_M: 1, RAINC: 0,
};
const ALOFT = { QCLOUD: 0, QRAIN: 0, QICE: 0, QSNOW: 0, QGRAUP: 0, QHAIL: 0, CLDFRA: 0, QKE: 0, TKE_PBL: 0 };
const SOIL = { SMOIS: 0.3, SH2O: 0.3, TSLB: 285 };

// prettier-ignore
const ATTRIBUTES = {
  TITLE: 'OUTPUT FROM WRF V4.5.1 MODEL', DX: 12_000, DY: 12_000, HYBRID_OPT: 2, MP_PHYSICS: 24, BL_PBL_PHYSICS: 5,
  SF_SFCLAY_PHYSICS: 5, SF_SURFACE_PHYSICS: 2, MMINLU: 'MODIFIED_IGBP_MODIS_NOAH', ISURBAN: 13, ISICE: 15,
};

const times = (count, value) => Array.from({ length: count }, (_, n) => value(n));

function coordinate(levels, top) {
  const pressures = times(levels + 1, (k) => 1e5 * (top / 1e5) ** ((k / levels) * (0.1 + (0.9 * k) / levels)));
  const eta = pressures.map((p) => (p - top) / (1e5 - top));
  const follows = eta.map((e) => (Math.max(e - 0.2, 0) ** 2 * (2 - 1.2 * e)) / 0.8 ** 3);
  const DNW = times(levels, (k) => eta[k + 1] - eta[k]);
  const C1H = DNW.map((step, k) => (follows[k + 1] - follows[k]) / step);
  return { DNW, C1H, C2H: C1H.map((slope) => (1 - slope) * (1e5 - top)) };
}

/** Stacks layers from the ground, and adjusts the dry mass until they end at the top. */
function integrate({ surfacePressure, temperature, vapour }, { DNW, C1H, C2H }, top) {
  let [mu, layers] = [surfacePressure - top, []];
  for (let pass = 0; pass < 4; pass++) {
    let [base, floor, r, depth] = [surfacePressure, 0, 0, 0];
    layers = DNW.map((step, k) => {
      const mass = (-(C1H[k] * mu + C2H[k]) * step) / G;
      let [lid, p, t] = [base, base, 0];
      for (let round = 0; round < 6; round++) {
        lid = Math.max(base - G * mass * (1 + r), top / 2);
        p = Math.sqrt(base * lid);
        t = temperature(floor + depth / 2, p);
        r = vapour(floor + depth / 2, p, t);
        depth = ((RD * virtual(t, r)) / G) * Math.log(base / lid);
      }
      [base, floor] = [lid, floor + depth];
      return { z: floor - depth / 2, ceiling: floor, p, t, r, mass, depth };
    });
    if (pass < 3) mu += base - top;
  }
  return { mu, layers };
}

/** WRF's fields of one column, each as a list from the ground up. */
function fieldsOf(column, { mu, layers }, soil) {
  const { terrain, surfacePressure: ps, temperature, vapour, wind, angle, upward = () => 0 } = column;
  const given = (defaults, places) =>
    Object.entries(defaults).map(([name, otherwise]) => {
      const value = column[name] ?? otherwise;
      return [name, places.map((place, k) => value[k] ?? (value.call ? value(place.z, place.p) : value))];
    });
  const interfaces = [0, ...layers.map(({ ceiling }) => ceiling)];
  const PB = layers.map(({ p }) => Math.fround(0.99 * p));
  const PHB = interfaces.map((z) => Math.fround(G * (terrain + 0.98 * z)));
  const T2 = column.T2 ?? temperature(2, ps);
  const [U10, V10] = wind(10);
  const own = { T2, U10, V10, Q2: vapour(2, ps, T2), TSK: temperature(0, ps), PSFC: ps, HGT: terrain };
  const frame = { MU: 500, MUB: mu - 500, SINALPHA: Math.sin(angle), COSALPHA: Math.cos(angle) };
  return {
    ...Object.fromEntries([
      ...given({ ...SURFACE, ...own, ...frame }, [{}]),
      ...given(ALOFT, layers),
      ...given(SOIL, soil),
    ]),
    PB,
    PHB,
    P: layers.map(({ p }, k) => p - PB[k]),
    PH: interfaces.map((z, k) => G * (terrain + z) - PHB[k]),
    T: layers.map(({ t, p }) => t / exner(p) - 300),
    QVAPOR: layers.map(({ r }) => r),
    U: layers.map(({ z }) => wind(z)[0]),
    V: layers.map(({ z }) => wind(z)[1]),
    W: interfaces.map(upward),
  };
}

/**
 * Two frames an hour apart, which differ only by `rain` (mm). A column may set any field by its WRF name: a number, a
 * list by level or a profile. It fills two cells of each row, so that the first has its own wind on both faces.
 */
export function build(
  columns,
  { levels = 60, top = 5000, soil = [0.1, 0.3, 0.6, 1], attributes = {}, rows: height = 1 } = {},
) {
  const vertical = coordinate(levels, top);
  const full = columns.map((column) => ({ ...PLAIN, ...column }));
  const stacks = full.map((column) => integrate(column, vertical, top));
  const fields = full.map((column, n) => fieldsOf(column, stacks[n], soil));
  const width = 2 * columns.length;
  const variables = {};
  for (const [name, { length: planes }] of Object.entries(fields[0])) {
    const [rows, cells] = [name === 'V' ? height + 1 : height, name === 'U' ? width + 1 : width];
    const values = new Float32Array(planes * rows * cells).map(
      (_, n) => fields[Math.min(n % cells, width - 1) >> 1][name][Math.floor(n / (rows * cells))],
    );
    variables[name] = { shape: planes > 1 ? [planes, rows, cells] : [rows, cells], values };
  }
  for (const [name, values] of Object.entries({ ...vertical, DZS: soil }))
    variables[name] = { shape: [values.length], values: Float32Array.from(values) };
  variables.RAINNC = {
    shape: [2, height, width],
    values: times(2 * height * width, (n) => (n < height * width ? 0 : full[(n % width) >> 1].rain)),
  };
  return {
    times: ['2000-01-01_00:00:00', '2000-01-01_01:00:00'],
    attributes: { ...ATTRIBUTES, ...attributes },
    variables,
    layers: stacks.map(({ layers }) => layers),
  };
}

/** Opens a run on exactly this back end, for the time of `use`. */
export async function withRun(input, backend, use) {
  const run = await openRun(input, { backend });
  try {
    expect(run.backend).toBe(backend);
    return await use(run);
  } finally {
    await run.close();
  }
}

/** Does `use` on each back end that runs the WGSL. */
export async function withKernels(input, use) {
  for (const backend of KERNEL_BACKENDS) await withRun(input, backend, use);
}

/** For each column of `build`, its variables by name: a number, or a list along the variable's axis. */
export async function columnsOf(run, names, settings) {
  const fields = Object.entries(await run.compute(names, 1, { settings }));
  const { columns: width, rows } = run.grid;
  const valueOf = ({ shape, values }, n) =>
    shape.length > 2 ? times(shape[0], (k) => values[k * rows * width + 2 * n]) : values[2 * n];
  return times(width / 2, (n) => Object.fromEntries(fields.map(([name, field]) => [name, valueOf(field, n)])));
}

/** Builds columns and computes them. Each result has its column's `layers` too. */
export async function diagnose(backend, columns, names, settings = {}, options = {}) {
  const input = build(columns, options);
  const results = await withRun(input, backend, (run) => columnsOf(run, names, settings));
  return results.map((result, n) => ({ ...result, layers: input.layers[n] }));
}

/** Holds the named values, or lists of them, within `tolerance` of the expected ones. NaN expects a missing value. */
export function expectNear(result, expected, tolerance) {
  for (const [name, wanted] of Object.entries(expected)) {
    const got = [result[name]].flat();
    expect(got, name).toHaveLength([wanted].flat().length);
    [wanted].flat().forEach((value, k) => {
      if (Number.isNaN(value)) expect(got[k], name).toBeNaN();
      else expect(Math.abs(got[k] - value), `${name} is ${got[k]}, not ${value}`).toBeLessThanOrEqual(tolerance);
    });
  }
}

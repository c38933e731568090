/** The hodograph: wind shear, a supercell's motion, and storm-relative helicity. */
import type { ResolvedSettings } from '../../settings/options.js';
import * as air from '../column/atmosphere.js';
import type { Context } from '../framework/context.js';
import { instant } from '../framework/recipes.js';
import type { Quantity } from '../framework/record.js';
import type { Need, WrfColumn, WrfKernel } from '../framework/reads.js';
import { requireHeight } from '../levels/place.js';

type Vector = air.Vector;
type StormMotion = ResolvedSettings['storm_motion'];

/** The wind along the grid at a height above the ground. It is linear between the points of a hodograph. */
interface Point {
  readonly height: number;
  readonly wind: Vector;
}

const UNKNOWN: Vector = [NaN, NaN];
/** How high each method looks, m. */
const MOTION_TOP = { bunkers: 6000, maddox: 10_000 } as const;

const plus = (a: Vector, b: Vector, times: number = 1): Vector => [a[0] + times * b[0], a[1] + times * b[1]];
const minus = (a: Vector, b: Vector): Vector => plus(a, b, -1);

/** The ground, and the levels up to the first above `top`. The wind at 10 m stands for that at the ground. */
function hodograph(c: WrfColumn, top: number, from10m: boolean): Point[] {
  const points: Point[] = [{ height: 0, wind: from10m ? air.gridWind10m(c) : air.gridWind(c, 0) }];
  for (let k = 0; k < c.levels && points[k].height <= top; k++) {
    points.push({ height: air.height(c, k), wind: air.gridWind(c, k) });
    c.tie(points[k + 1].height - top, 10 * air.NOISE.height);
  }
  return points;
}

function windAt(points: readonly Point[], height: number): Vector {
  const n = points.findIndex((point) => point.height > height);
  if (n < 0) return UNKNOWN;
  const [lower, upper] = points.slice(n - 1);
  return air.mixVectors(lower.wind, upper.wind, (height - lower.height) / (upper.height - lower.height));
}

function layerOf(points: readonly Point[], bottom: number, top: number): Point[] {
  const inside = points.filter(({ height }) => height > bottom && height < top);
  return [{ height: bottom, wind: windAt(points, bottom) }, ...inside, { height: top, wind: windAt(points, top) }];
}

/** Weighted by height. */
function meanWind(layer: readonly Point[]): Vector {
  const depth = layer.at(-1)!.height - layer[0].height;
  let mean: Vector = [0, 0];
  for (let n = 1; n < layer.length; n++) {
    const share = (layer[n].height - layer[n - 1].height) / depth;
    mean = plus(mean, air.mixVectors(layer[n - 1].wind, layer[n].wind, 0.5), share);
  }
  return mean;
}

/** Bunkers et al. (2000): 7.5 m/s off the mean wind, across the shear. `side` is 1 for the right, and -1 for the left. */
function bunkers(c: WrfColumn, points: readonly Point[], side: number): Vector {
  const shear = minus(meanWind(layerOf(points, 5500, 6000)), meanWind(layerOf(points, 0, 500)));
  const size = air.speedOf(shear);
  // Round-off turns a weak shear. With none, the storm moves with the mean wind.
  c.tie(size, 0.2);
  return plus(meanWind(layerOf(points, 0, 6000)), [shear[1], -shear[0]], (side * 7.5) / Math.max(size, 1e-3));
}

/** The place among the points of the first level above a height, which NCL takes in place of that height. */
function firstAbove(c: WrfColumn, points: readonly Point[], height: number): number {
  for (const point of points) c.tie(point.height - height, 10 * air.NOISE.height);
  return points.findIndex((point) => point.height > height);
}

/** 75 % of the mean wind, turned by 30 degrees. NCL's mean runs from the first level above 3 km to the second above 10 km. */
function maddox(c: WrfColumn, points: readonly Point[], side: number): Vector {
  if (points.at(-1)!.height <= MOTION_TOP.maddox) return UNKNOWN;
  const next = points.length - 1;
  const further = next < c.levels ? [{ height: air.height(c, next), wind: air.gridWind(c, next) }] : [];
  const [u, v] = meanWind([...points.slice(firstAbove(c, points, 3000)), ...further]);
  const angle = (side * Math.PI) / 6;
  return [0.75 * (u * Math.cos(angle) + v * Math.sin(angle)), 0.75 * (v * Math.cos(angle) - u * Math.sin(angle))];
}

/** Twice the area that the storm-relative wind sweeps, positive where it veers with height. */
function helicity(layer: readonly Point[], storm: Vector): number {
  const relative = layer.map(({ wind }) => minus(wind, storm));
  return relative.slice(1).reduce((sum, [u, v], n) => sum + u * relative[n][1] - v * relative[n][0], 0);
}

function putVector(c: WrfColumn, east: string, north: string, wind: Vector): void {
  if (!c.wants(east) && !c.wants(north)) return;
  const [u, v] = air.toEarth(c, wind).map((component) => c.unlessTainted(component));
  c.put(east, u);
  c.put(north, v);
}

function motionKernel(method: StormMotion, depth: number, from10m: boolean): WrfKernel {
  return {
    shader: 'storms/storm-motion',
    constants: { stormMotion: method, from10m },
    parameters: { depth },
    reference(c) {
      const points = hodograph(c, MOTION_TOP[method], from10m);
      const side = c.at('XLAT') >= 0 ? 1 : -1;
      const storm = method === 'bunkers' ? bunkers(c, points, side) : maddox(c, points, side);
      const layer =
        method === 'bunkers' ? layerOf(points, 0, depth) : points.slice(0, firstAbove(c, points, depth) + 1);
      c.separate();
      c.put('srh', Number.isNaN(storm[0]) ? NaN : helicity(layer, storm));
      putVector(c, 'ustorm', 'vstorm', storm);
    },
  };
}

function shearKernel(depth: number, from10m: boolean): WrfKernel {
  return {
    shader: 'storms/shear',
    constants: { from10m },
    parameters: { depth },
    reference(c) {
      const k = air.levelBelowHeight(c, depth);
      const level = (n: number): Point => ({ height: air.height(c, n), wind: air.gridWind(c, n) });
      const ground: Point = { height: 0, wind: from10m ? air.gridWind10m(c) : air.gridWind(c, 0) };
      const ends = [k < 0 ? ground : level(k), level(Math.min(k + 1, c.levels - 1))];
      if (k >= c.levels - 2) c.tie(depth - ends[1].height, 10 * air.NOISE.height);
      const shear = minus(windAt(ends, depth), ground.wind);
      c.separate();
      c.put('shear', air.speedOf(shear));
      putVector(c, 'ushear', 'vshear', shear);
    },
  };
}

function startsAt10m(context: Context): boolean {
  const has10m = context.has('U10') && context.has('V10');
  if (!has10m) context.note("without U10 and V10, the lowest level's wind stands for that at the ground");
  return has10m;
}

const needsOf = (name: string, from10m: boolean): Need[] => [
  ...air.WIND,
  ...air.HEIGHT,
  ...(from10m ? air.WIND_10M : []),
  ...(/^[uv]/.test(name) ? air.ROTATION : []),
];

type Described = Omit<Quantity, 'recipe'>;

function ofMotion(record: Described): Quantity {
  return {
    ...record,
    recipe(context) {
      const method = context.option('storm_motion');
      const depth = record.name === 'srh' ? context.option('srh_depth') : context.settings.srh_depth;
      const from10m = method === 'bunkers' && startsAt10m(context);
      const probe = context.probe(motionKernel(method, depth, from10m), record.name, [
        ...needsOf(record.name, from10m),
        'XLAT',
      ]);
      requireHeight(context, MOTION_TOP[method], `the ${MOTION_TOP[method]} m that storm_motion=${method} reaches`);
      return instant(probe);
    },
  };
}

function ofShear(record: Described): Quantity {
  return {
    ...record,
    recipe(context) {
      const depth = context.option('shear_depth');
      const from10m = startsAt10m(context);
      const probe = context.probe(shearKernel(depth, from10m), record.name, needsOf(record.name, from10m));
      requireHeight(context, depth, `a shear_depth of ${depth} m`);
      return instant(probe);
    },
  };
}

/** A weak shear's direction carries the round-off of the means. */
const speed = { units: 'm s-1', tolerance: { absolute: 2e-3, relative: 1e-5 } };
const shear = { ...speed, method: 'The wind at shear_depth, less that at 10 m' };
const motion = {
  ...speed,
  method:
    'By storm_motion: Bunkers et al. (2000), or as NCL. The right mover, and the left one in the southern hemisphere',
};

export const HODOGRAPH: readonly Quantity[] = [
  ofMotion({
    name: 'srh',
    units: 'm2 s-2',
    longName: 'Storm-Relative Helicity',
    method: `From the ground to srh_depth. ${motion.method}`,
    // That of the storm's motion, times a shear of 30 m/s.
    tolerance: { absolute: 0.05, relative: 1e-5 },
  }),
  ofMotion({ name: 'ustorm', longName: 'Eastward Storm Motion', ...motion }),
  ofMotion({ name: 'vstorm', longName: 'Northward Storm Motion', ...motion }),
  ofShear({ name: 'shear', longName: 'Bulk Wind Shear', ...shear }),
  ofShear({ name: 'ushear', longName: 'Eastward Bulk Wind Shear', ...shear }),
  ofShear({ name: 'vshear', longName: 'Northward Bulk Wind Shear', ...shear }),
];

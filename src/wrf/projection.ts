/** WRF's map projections on its spherical Earth (Snyder 1987), and their CF grid mappings. */
import { type Attributes, numberAttribute } from '../netcdf/dataset.js';
import { EARTH_RADIUS, DEGREE } from '../physics/constants.js';

/** An angle in degrees, brought within 180 of `centre`. */
export const wrapDegrees = (angle: number, centre: number = 0): number =>
  angle - 360 * Math.round((angle - centre) / 360);

export interface Projection {
  /** `metres` and `rotated` say what x and y are; in `geographic` they are longitude and latitude themselves. */
  readonly kind: 'metres' | 'rotated' | 'geographic';
  readonly mapping: Attributes;
  forward(longitude: number, latitude: number): [number, number];
  /** The longitude may be any that names the meridian. */
  inverse(x: number, y: number): [longitude: number, latitude: number];
}

function lambert(first: number, second: number, meridian: number, origin: number): Projection {
  const sign = Math.sign(first);
  const tangent = (latitude: number): number => Math.tan((45 - (sign * latitude) / 2) * DEGREE);
  const secant = Math.abs(first - second) > 0.1 && Math.abs(second) <= 90;
  const cone = secant
    ? Math.log(Math.cos(first * DEGREE) / Math.cos(second * DEGREE)) / Math.log(tangent(first) / tangent(second))
    : Math.sin(Math.abs(first) * DEGREE);
  const radius = (latitude: number): number =>
    ((EARTH_RADIUS * Math.cos(first * DEGREE)) / cone) * (tangent(latitude) / tangent(first)) ** cone;
  // With one parallel, CF takes the origin to lie on it.
  const originLatitude = secant ? origin : first;
  const originRadius = radius(originLatitude);
  return {
    kind: 'metres',
    mapping: {
      grid_mapping_name: 'lambert_conformal_conic',
      standard_parallel: secant ? [first, second] : first,
      longitude_of_central_meridian: meridian,
      latitude_of_projection_origin: originLatitude,
    },
    forward(longitude, latitude) {
      const [angle, distance] = [cone * wrapDegrees(longitude - meridian) * DEGREE, radius(latitude)];
      return [distance * Math.sin(angle), sign * (originRadius - distance * Math.cos(angle))];
    },
    inverse(x, y) {
      const towardsApex = originRadius - sign * y;
      const ownTangent = tangent(first) * (Math.hypot(x, towardsApex) / radius(first)) ** (1 / cone);
      return [
        meridian + Math.atan2(x, towardsApex) / cone / DEGREE,
        sign * (90 - (2 * Math.atan(ownTangent)) / DEGREE),
      ];
    },
  };
}

function polar(parallel: number, meridian: number): Projection {
  const sign = parallel < 0 ? -1 : 1;
  const scale = EARTH_RADIUS * (1 + Math.sin(Math.abs(parallel) * DEGREE));
  return {
    kind: 'metres',
    mapping: {
      grid_mapping_name: 'polar_stereographic',
      standard_parallel: parallel,
      straight_vertical_longitude_from_pole: meridian,
      latitude_of_projection_origin: 90 * sign,
    },
    forward(longitude, latitude) {
      const distance = scale * Math.tan((45 - (sign * latitude) / 2) * DEGREE);
      const angle = (longitude - meridian) * DEGREE;
      return [distance * Math.sin(angle), -sign * distance * Math.cos(angle)];
    },
    inverse: (x, y) => [
      meridian + Math.atan2(x, -sign * y) / DEGREE,
      sign * (90 - (2 * Math.atan(Math.hypot(x, y) / scale)) / DEGREE),
    ],
  };
}

function mercator(parallel: number, meridian: number): Projection {
  const scale = EARTH_RADIUS * Math.cos(parallel * DEGREE);
  return {
    kind: 'metres',
    mapping: { grid_mapping_name: 'mercator', standard_parallel: parallel, longitude_of_projection_origin: meridian },
    forward: (longitude, latitude) => [
      scale * wrapDegrees(longitude - meridian) * DEGREE,
      scale * Math.log(Math.tan((45 + latitude / 2) * DEGREE)),
    ],
    inverse: (x, y) => [meridian + x / scale / DEGREE, Math.atan(Math.sinh(y / scale)) / DEGREE],
  };
}

function rotated(poleLatitude: number, poleLongitude: number, centre: readonly [number, number]): Projection {
  const [sine, cosine] = [Math.sin(poleLatitude * DEGREE), Math.cos(poleLatitude * DEGREE)];
  const rotate = (longitude: number, latitude: number): [number, number] => {
    const angle = (longitude - poleLongitude + 180) * DEGREE;
    const [level, z] = [Math.cos(latitude * DEGREE), Math.sin(latitude * DEGREE)];
    const [x, y] = [level * Math.cos(angle), level * Math.sin(angle)];
    return [Math.atan2(y, sine * x + cosine * z) / DEGREE, Math.asin(sine * z - cosine * x) / DEGREE];
  };
  // A southern domain lies around 180, where its rotated longitudes must not jump.
  const middle = wrapDegrees(rotate(...centre)[0], 90);
  return {
    kind: 'rotated',
    mapping: {
      grid_mapping_name: 'rotated_latitude_longitude',
      grid_north_pole_latitude: poleLatitude,
      grid_north_pole_longitude: poleLongitude,
    },
    forward(longitude, latitude) {
      const [x, y] = rotate(longitude, latitude);
      return [wrapDegrees(x, middle), y];
    },
    inverse(ownLongitude, ownLatitude) {
      const level = Math.cos(ownLatitude * DEGREE);
      const along = level * Math.cos(ownLongitude * DEGREE);
      const up = Math.sin(ownLatitude * DEGREE);
      const x = sine * along - cosine * up;
      const y = level * Math.sin(ownLongitude * DEGREE);
      const z = cosine * along + sine * up;
      return [poleLongitude - 180 + Math.atan2(y, x) / DEGREE, Math.atan2(z, Math.hypot(x, y)) / DEGREE];
    },
  };
}

export function geographic(centre: number): Projection {
  return {
    kind: 'geographic',
    mapping: { grid_mapping_name: 'latitude_longitude' },
    forward: (longitude, latitude) => [wrapDegrees(longitude, centre), latitude],
    inverse: (x, y) => [x, y],
  };
}

/** The projection of a grid mapping that this module wrote. An x in degrees may be off by whole turns. */
export function projectionOfMapping(mapping: Attributes): Projection {
  const get = (name: string): number => numberAttribute(mapping, name)!;
  const [first, second = first] = [mapping.standard_parallel].flat() as number[];
  switch (mapping.grid_mapping_name) {
    case 'lambert_conformal_conic':
      return lambert(first, second, get('longitude_of_central_meridian'), get('latitude_of_projection_origin'));
    case 'polar_stereographic':
      return polar(first, get('straight_vertical_longitude_from_pole'));
    case 'mercator':
      return mercator(first, get('longitude_of_projection_origin'));
    case 'rotated_latitude_longitude': {
      const latitude = get('grid_north_pole_latitude');
      const longitude = get('grid_north_pole_longitude');
      return latitude === 90 && Math.abs(longitude) === 180 ? geographic(0) : rotated(latitude, longitude, [0, 0]);
    }
    default:
      return geographic(0);
  }
}

/** Undefined for an idealised run. `centre` is the longitude and latitude of a cell near the middle of the grid. */
export function projectionOf(attributes: Attributes, centre: readonly [number, number]): Projection | undefined {
  // The attributes are float32: 133.302 is meant where 133.30200195 is stored.
  const get = (name: string): number => Number((numberAttribute(attributes, name) ?? NaN).toPrecision(7));
  const or = (value: number, otherwise: number): number => (Math.abs(value) <= 360 ? value : otherwise);
  switch (get('MAP_PROJ')) {
    case 1:
      return lambert(get('TRUELAT1'), get('TRUELAT2'), get('STAND_LON'), or(get('MOAD_CEN_LAT'), get('TRUELAT1')));
    case 2:
      return polar(get('TRUELAT1'), get('STAND_LON'));
    case 3:
      return mercator(get('TRUELAT1'), or(get('CEN_LON'), centre[0]));
    case 6:
      return or(get('POLE_LAT'), 90) === 90
        ? geographic(centre[0])
        : rotated(get('POLE_LAT'), wrapDegrees(180 - get('STAND_LON')), centre);
    default:
      return undefined;
  }
}

/** The angle that turns grid-relative wind into Earth-relative wind, in radians: `SINALPHA` is its sine. */
export function rotationAngle(projection: Projection, longitude: number, latitude: number): number {
  const [south, north] = [Math.max(latitude - 1e-4, -90), Math.min(latitude + 1e-4, 90)];
  const [[x0, y0], [x1, y1]] = [projection.forward(longitude, south), projection.forward(longitude, north)];
  const shrink = projection.kind === 'rotated' ? Math.cos(y0 * DEGREE) : 1;
  return Math.atan2((x1 - x0) * shrink, y1 - y0);
}

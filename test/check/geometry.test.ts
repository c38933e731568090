/** Grids with two-dimensional longitudes, whose coordinates come from formulas that the product does not share. */
import { expect, test } from 'vitest';
import { mercatorGrid, polarGrid, rotatedGrid, wrapped } from '../cordex/made-up.js';
import { DAY, double, faultsIn, matching, records } from './support.js';

const ROTATED = {
  grid: rotatedGrid([-162, 39.25], [-12.1, -2], 0.44, 3, 2),
  axes: { rlon: [-12.1, -11.66, -11.22], rlat: [-2, -1.56] },
  mapping: {
    grid_mapping_name: 'rotated_latitude_longitude',
    grid_north_pole_latitude: 39.25,
    grid_north_pole_longitude: -162,
  },
};
const POLAR = {
  grid: polarGrid(1, 20, [-4, 80], 50_000, 3, 2),
  axes: { x: [200_000, 250_000, 300_000], y: [-4_000_000, -3_950_000] },
  mapping: {
    grid_mapping_name: 'polar_stereographic',
    standard_parallel: 90,
    straight_vertical_longitude_from_pole: 20,
  },
};
const PACIFIC = {
  grid: mercatorGrid(180, 50_000, 3, 2),
  axes: { x: [-75_000, -25_000, 25_000], y: [-100_000, -50_000] },
  mapping: { grid_mapping_name: 'mercator', standard_parallel: 0, longitude_of_projection_origin: 180 },
};
const NAMES = {
  rlon: 'grid_longitude',
  rlat: 'grid_latitude',
  x: 'projection_x_coordinate',
  y: 'projection_y_coordinate',
};

function faultsOn({ grid, axes, mapping }, change = () => {}, domain_id = 'OWN-50') {
  const plane = Object.keys(axes).toReversed();
  const places = Array.from({ length: 6 }, (_, n) => grid.place(n % 3, Math.floor(n / 3)));
  const east = places.map(([lon]) => (lon < -90 ? lon + 360 : lon));
  const edit = ({ orog }, schema) => {
    orog.dimensions = plane;
    Object.assign(orog.attributes, { coordinates: 'lat lon', grid_mapping: 'crs' });
    schema.dimensions = { [plane[0]]: 2, [plane[1]]: 3, vertices: 4 };
    schema.variables = [
      orog,
      ...Object.entries(axes).map(([name, data], n) =>
        double(
          name,
          [name],
          { standard_name: NAMES[name], axis: 'XY'[n], units: name.length > 1 ? 'degrees' : 'm' },
          data,
        ),
      ),
      double('lon', plane, { standard_name: 'longitude', units: 'degrees_east', bounds: 'corners' }, east),
      double(
        'lat',
        plane,
        { standard_name: 'latitude', units: 'degrees_north' },
        places.map(([, lat]) => lat),
      ),
      double('corners', [...plane, 'vertices'], {}, Array(24).fill(0)),
      { name: 'crs', type: 'int32', dimensions: [], attributes: { ...mapping, earth_radius: 6_370_000 }, data: [0] },
    ];
    change(Object.fromEntries(schema.variables.map((variable) => [variable.name, variable])));
  };
  const own = records('day', 0, DAY, (_, cell) => 100 * cell);
  return faultsIn([{ name: 'orog', frequency: 'fx', records: own, metadata: { domain_id }, edit }]);
}

const move = (axis, moved) => (axis.data = axis.data.map(moved));

test('sound grids, in km, with a false origin, and on another sphere', async () => {
  for (const grid of [ROTATED, POLAR, PACIFIC]) expect(await faultsOn(grid)).toEqual([]);
  const foreign = ({ x, y, crs }) => {
    Object.assign(crs.attributes, { earth_radius: 6_400_000, false_easting: 1000, false_northing: 1000 });
    for (const axis of [x, y]) {
      move(axis, (metres) => (metres * 0.64) / 637 + 1000);
      axis.attributes.units = 'km';
    }
  };
  expect(await faultsOn(POLAR, foreign)).toEqual([]);
});

test.each([
  [ROTATED, ({ rlon }) => move(rlon, () => 0), /^error .*rlon neither rise nor fall/],
  [ROTATED, ({ crs }) => (crs.attributes.grid_north_pole_longitude = 18), /^error .*cells away from rlon and rlat/],
  [ROTATED, ({ rlat }) => move(rlat, (degrees) => degrees + 0.22), /^warning .*up to 0.5 cells away/],
  [POLAR, ({ crs }) => (crs.attributes.straight_vertical_longitude_from_pole = 100), /^error .*away from x and y/],
  [POLAR, ({ x }) => move(x, (metres) => metres - 200_000), /^warning .*false_easting/],
  [ROTATED, ({ orog }) => delete orog.attributes.grid_mapping, /^error .*no grid_mapping\./],
  [ROTATED, ({ orog }) => (orog.attributes.grid_mapping = 'gone'), /^error .*"gone" is absent/],
  [ROTATED, ({ orog, crs }) => (orog.attributes.grid_mapping = crs.name = 'pole'), /^error .*must be called crs/],
  [ROTATED, ({ crs }) => delete crs.attributes.earth_radius, /^error .*no earth_radius/],
  [ROTATED, ({ crs }) => (crs.type = 'float64'), /^error .*int or char/],
  [ROTATED, ({ lon }) => move(lon, (degrees) => degrees + 360), /^error .*from -180 to 360/],
  [ROTATED, ({ lon }) => move(lon, (degrees) => (degrees + 360) % 360), /^error .*must increase along each row/],
  [PACIFIC, ({ lon }) => move(lon, wrapped), /^error .*must increase along each row/],
])('a fault of the grid (%#)', async (grid, change, pattern) => {
  expect(await faultsOn(grid, change)).toEqual(matching(pattern));
});

test('an id with "i" needs a regular grid', async () => {
  expect(await faultsOn(ROTATED, undefined, 'OWN-50i')).toEqual(matching(/^error grid .*one-dimensional/));
});

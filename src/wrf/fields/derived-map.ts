/** The map's scale and the turn of its axes, from the projection. */
import { numberAttribute } from '../../netcdf/dataset.js';
import { EARTH_RADIUS, DEGREE } from '../../physics/constants.js';
import { unitOf } from '../lattice-fit.js';
import { type Projection, rotationAngle, wrapDegrees } from '../projection.js';
import { type Derivation, type Setting, same } from './derivation.js';
import type { FieldName } from './fields.js';

/** The share of a cell over which the map's scale is measured. */
const SHORT = 1e-3;

const isConformal = ({ attributes }: Setting): boolean => numberAttribute(attributes, 'MAP_PROJ') !== 6;

/** The projection that WRF's winds run along. A grid of longitudes and latitudes that nothing names may have been made from any. */
function modelProjection({ grid, attributes }: Setting): Projection | undefined {
  return 'MAP_PROJ' in attributes ? (grid.remappedFrom ?? grid.projection) : undefined;
}

function rotation(part: (angle: number) => number): Derivation[] {
  const unrotated = (setting: Setting): boolean =>
    [0, 3].includes(numberAttribute(setting.attributes, 'MAP_PROJ') ?? -1) ||
    modelProjection(setting)?.kind === 'geographic';
  return [
    {
      needs: [],
      applies: unrotated,
      compute: (_, { grid }) => new Float64Array(grid.columns * grid.rows).fill(part(0)),
    },
    {
      needs: ['XLONG', 'XLAT'],
      applies: (setting) => modelProjection(setting) !== undefined,
      note: 'the rotation of the wind is derived from the map projection',
      compute([longitude, latitude], setting) {
        const projection = modelProjection(setting)!;
        return longitude.map((value, n) => part(rotationAngle(projection, value, latitude[n])));
      },
    },
  ];
}

/** The metres on the Earth between two near points of the map. */
function distance(projection: Projection, x: number, y: number, dx: number, dy: number): number {
  const [west, south] = projection.inverse(x - dx / 2, y - dy / 2);
  const [east, north] = projection.inverse(x + dx / 2, y + dy / 2);
  const across =
    Math.cos(south * DEGREE) * Math.cos(north * DEGREE) * Math.sin((wrapDegrees(east - west) * DEGREE) / 2) ** 2;
  return 2 * EARTH_RADIUS * Math.asin(Math.sqrt(Math.abs(Math.sin(((north - south) * DEGREE) / 2) ** 2 + across)));
}

/** `DX` or `DY` over the true length of a cell along that axis, at the cells' centres or on their faces across an axis. */
function mapFactor(axis: 'X' | 'Y', faces?: 'X' | 'Y'): Derivation {
  return {
    needs: ['XLONG', 'XLAT'],
    // The faces serve to difference the winds, which on a remapped grid run along other axes.
    applies: (setting) =>
      setting.grid.spacing !== undefined && (!faces || modelProjection(setting) === setting.grid.projection),
    note: 'the map factors are derived from the map projection',
    compute([longitude, latitude], { grid, attributes }) {
      const projection = grid.projection!;
      const [stepX, stepY] = grid.spacing!.map((metres) => metres / unitOf(projection));
      const columns = grid.columns + Number(faces === 'X');
      const stated = numberAttribute(attributes, `D${axis}`) ?? NaN;
      const [dx, dy] = axis === 'X' ? [SHORT * stepX, 0] : [0, SHORT * stepY];
      return new Float64Array(columns * (grid.rows + Number(faces === 'Y'))).map((_, n) => {
        const i = Math.min(n % columns, grid.columns - 1);
        const j = Math.min(Math.floor(n / columns), grid.rows - 1);
        const [x, y] = projection.forward(longitude[j * grid.columns + i], latitude[j * grid.columns + i]);
        const east = faces === 'X' ? (n % columns) - i - 0.5 : 0;
        const north = faces === 'Y' ? Math.floor(n / columns) - j - 0.5 : 0;
        return (SHORT * stated) / distance(projection, x + east * stepX, y + north * stepY, dx, dy);
      });
    },
  };
}

/** On a conformal map the scale is the same along both axes, and WRF keeps it under a third name too. */
function alongAxis(shared: FieldName, axis: 'X' | 'Y', faces?: 'X' | 'Y'): Derivation[] {
  return [{ ...same(shared), applies: isConformal }, mapFactor(axis, faces)];
}

export const MAP_DERIVATIONS: Partial<Record<FieldName, readonly Derivation[]>> = {
  SINALPHA: rotation(Math.sin),
  COSALPHA: rotation(Math.cos),
  MAPFAC_M: [{ ...mapFactor('Y'), applies: (setting) => setting.grid.projection?.kind === 'metres' }],
  MAPFAC_MX: [...alongAxis('MAPFAC_M', 'X'), same('MAPFAC_M')],
  MAPFAC_MY: [same('MAPFAC_M'), mapFactor('Y')],
  MAPFAC_UX: alongAxis('MAPFAC_U', 'X', 'X'),
  MAPFAC_UY: [same('MAPFAC_U'), mapFactor('Y', 'X')],
  MAPFAC_VX: [...alongAxis('MAPFAC_V', 'X', 'Y'), same('MAPFAC_V')],
  MAPFAC_VY: alongAxis('MAPFAC_V', 'Y', 'Y'),
};

/**
 * How the wind carries the field `X` into a cell, in kg m-2 s-1. Fluxes cross the four faces of the C grid with centred
 * values there, and the vertical one follows from the continuity of mass.
 */
import { columnMass, layerMass, MASS, WIND } from '../column/atmosphere.js';
import type { Spacing } from '../column/spacing.js';
import type { Need, WrfColumn } from '../framework/reads.js';

export const FLUX_NEEDS: readonly Need[] = [...MASS, ...WIND, 'MAPFAC_MX', 'MAPFAC_MY', 'MAPFAC_UY', 'MAPFAC_VX'];
export const FLUX_HALO = { X: 1, MU: 1, MUB: 1 };

export const eachLevel = <T>(c: WrfColumn, value: (k: number) => T): T[] =>
  Array.from({ length: c.levels }, (_, k) => value(k));
const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export const isAtEdge = (c: WrfColumn): boolean =>
  c.i === 0 || c.j === 0 || c.i === c.grid.columns - 1 || c.j === c.grid.rows - 1;

interface Face {
  /** The neighbour behind it. */
  readonly di: number;
  readonly dj: number;
  /** The dry air that enters level k through it. */
  inflow(k: number): number;
}

const NEIGHBOURS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];

export function facesOf(c: WrfColumn, { dx, dy }: Spacing): Face[] {
  const area = c.at('MAPFAC_MX') * c.at('MAPFAC_MY');
  return NEIGHBOURS.map(([di, dj]) => {
    const fi = Math.max(di, 0);
    const fj = Math.max(dj, 0);
    const distance = di ? dx * c.near('MAPFAC_UY', fi, 0) : dy * c.near('MAPFAC_VX', 0, fj);
    const scale = (-(di + dj) * area) / distance;
    const mu = (columnMass(c) + columnMass(c, di, dj)) / 2;
    return { di, dj, inflow: (k) => scale * layerMass(c, mu, k) * c.near(di ? 'U' : 'V', fi, fj, k) };
  });
}

export function horizontalGain(c: WrfColumn, faces: readonly Face[], k: number): number {
  return sum(faces.map(({ di, dj, inflow }) => (inflow(k) * (c.at('X', k) + c.near('X', di, dj, k))) / 2));
}

/** The dry air that leaves each level through its top: what flows in, less the level's share of the column's gain. */
export function risingAir(c: WrfColumn, faces: readonly Face[]): number[] {
  const inflows = eachLevel(c, (k) => sum(faces.map(({ inflow }) => inflow(k))));
  const gain = sum(inflows);
  let air = 0;
  return eachLevel(c, (k) => (air += inflows[k] + c.at('C1H', k) * c.at('DNW', k) * gain));
}

export function verticalGain(c: WrfColumn, rising: readonly number[], k: number): number {
  const throughTop = (level: number): number =>
    level < 0 || level === c.levels - 1 ? 0 : (rising[level] * (c.at('X', level) + c.at('X', level + 1))) / 2;
  return throughTop(k - 1) - throughTop(k);
}

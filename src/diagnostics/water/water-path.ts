/** Column totals of water (Fita et al. 2019, eq. 21), and the transport of vapour (Fita 2024, eq. 13). */
import { columnMass, gridWind, layerMass, MASS, ROTATION, toEarth, type Vector, WIND } from '../column/atmosphere.js';
import { instant } from '../framework/recipes.js';
import type { Context } from '../framework/context.js';
import type { Quantity } from '../framework/record.js';
import type { WrfColumn, WrfKernel } from '../framework/reads.js';
import { type Keeping, keepingOf, type Species, speciesAt, speciesNeeds } from '../column/species.js';
import type { ResolvedSettings } from '../../settings/options.js';

/** A path is a sum of these, each of which is at least zero. So no part exceeds its whole. */
const PARTS = {
  gas: ['QVAPOR'],
  liquid: ['QCLOUD', 'QRAIN'],
  ice: ['QICE', 'QSNOW'],
  graupel: ['QGRAUP'],
  hail: ['QHAIL'],
} as const;
type Part = keyof typeof PARTS;

type Method = Keeping & Pick<ResolvedSettings, 'clivi'>;

interface Path extends Pick<Quantity, 'name' | 'longName' | 'standardName'> {
  readonly parts: readonly Part[];
}

// prettier-ignore
const PATHS: readonly Path[] = [
  { name: 'prw', parts: ['gas'], longName: 'Water Vapor Path', standardName: 'atmosphere_mass_content_of_water_vapor' },
  { name: 'clwvi', parts: ['liquid', 'ice'], longName: 'Condensed Water Path', standardName: 'atmosphere_mass_content_of_cloud_condensed_water' },
  { name: 'clivi', parts: ['ice'], longName: 'Ice Water Path', standardName: 'atmosphere_mass_content_of_cloud_ice' },
  { name: 'clgvi', parts: ['graupel'], longName: 'Graupel Path', standardName: 'atmosphere_mass_content_of_graupel' },
  { name: 'clhvi', parts: ['hail'], longName: 'Hail Path', standardName: 'atmosphere_mass_content_of_hail' },
];

const partsOf = ({ name, parts }: Path, { clivi }: Method): readonly Part[] =>
  name === 'clivi' && clivi === 'all-frozen' ? [...parts, 'graupel', 'hail'] : parts;

const fieldsOf = (parts: readonly Part[]): Species['field'][] => parts.flatMap((part) => PARTS[part]);

const describe = (parts: readonly Part[]): string =>
  `${fieldsOf(parts).join(' + ')}, times each layer's dry mass (Fita et al. 2019, eq. 21)`;

/** The column's total, in kg m-2. */
function total(c: WrfColumn, part: Part, masses: readonly number[], keeping: Keeping): number {
  let sum = 0;
  for (const field of PARTS[part]) {
    for (let k = 0; k < masses.length; k++) sum += speciesAt(c, field, k, keeping) * masses[k];
  }
  return Math.max(sum, 0);
}

/** Along the grid's axes. */
function transport(c: WrfColumn, masses: readonly number[]): Vector {
  let along = 0;
  let across = 0;
  for (let k = 0; k < masses.length; k++) {
    const wind = gridWind(c, k);
    const vapour = c.at('QVAPOR', k) * masses[k];
    along += wind[0] * vapour;
    across += wind[1] * vapour;
  }
  return [along, across];
}

function reference(c: WrfColumn, method: Method): void {
  const mu = columnMass(c);
  const masses: number[] = [];
  for (let k = 0; k < c.levels; k++) masses.push(layerMass(c, mu, k));
  c.separate();
  for (const path of PATHS) {
    if (!c.wants(path.name)) continue;
    const totals = partsOf(path, method).map((part) => total(c, part, masses, method));
    c.put(
      path.name,
      totals.reduce((sum, own) => sum + own),
    );
  }
  if (!c.wants('iut') && !c.wants('ivt')) return;
  const [eastward, northward] = toEarth(c, transport(c, masses)).map((part) => c.unlessTainted(part));
  c.put('iut', eastward);
  c.put('ivt', northward);
}

const methodOf = (context: Context): Method => ({ ...keepingOf(context), clivi: context.settings.clivi });

const kernel = (method: Method): WrfKernel => ({
  shader: 'water/water-path',
  constants: method,
  reference: (c) => reference(c, method),
});

export const WATER_PATHS: readonly Quantity[] = [
  ...PATHS.map((path): Quantity => ({
    name: path.name,
    longName: path.longName,
    standardName: path.standardName,
    units: 'kg m-2',
    method: describe(path.parts),
    // A sum of up to a few hundred terms.
    tolerance: { absolute: 1e-12, relative: 1e-5 },
    recipe(context) {
      if (path.name === 'clivi') context.option('clivi');
      const method = methodOf(context);
      const parts = partsOf(path, method);
      const probe = context.probe(kernel(method), path.name, [...MASS, ...speciesNeeds(context, fieldsOf(parts))]);
      return { ...instant(probe), describe: { method: describe(parts) } };
    },
  })),
  ...[
    ['iut', 'Eastward'],
    ['ivt', 'Northward'],
  ].map(([name, direction]): Quantity => ({
    name,
    units: 'kg m-1 s-1',
    longName: `Vertically Integrated ${direction} Water Vapor Transport`,
    standardName: `${direction.toLowerCase()}_atmosphere_water_vapor_transport_across_unit_distance`,
    method: 'With Earth-rotated wind (Fita 2024, eq. 13)',
    // Terms of both signs, which add up to 2,000 in size.
    tolerance: { absolute: 1e-3, relative: 1e-5 },
    recipe: (context) =>
      instant(context.probe(kernel(methodOf(context)), name, [...MASS, 'QVAPOR', ...WIND, ...ROTATION])),
  })),
];

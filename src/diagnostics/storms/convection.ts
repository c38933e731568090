/** cape, cin, the lifted index and the level of free convection. */
import { GRAVITY } from '../../physics/constants.js';
import { mix } from '../../physics/thermodynamics.js';
import type { ResolvedSettings } from '../../settings/options.js';
import { type AscentNode, INDEX_PRESSURE, type Lifting } from '../column/ascent.js';
import {
  amsEnergies,
  ascentConstants,
  BUOYANCY_NOISE,
  comparesAscents,
  type Energies,
  isSpent,
  levelsOf,
  liftChosen,
  LOWEST_TOP,
  withParcel,
} from '../column/buoyancy.js';
import * as air from '../column/atmosphere.js';
import { type Context, Unavailable } from '../framework/context.js';
import { instant } from '../framework/recipes.js';
import type { Quantity } from '../framework/record.js';
import type { WrfColumn } from '../framework/reads.js';
import { requirePressure } from '../levels/place.js';
import { cdxwrfCape } from '../borrowed/wrfcdx.js';

/** WRF 4.3.1's AFWA diagnostics: sums over the levels from the condensation level to the equilibrium level. */
function afwa(c: WrfColumn, nodes: readonly AscentNode[]): Energies {
  const saturated = nodes.filter((node) => node.saturated);
  const energies = saturated.map(({ level, excess, ambient }) => {
    if (excess !== 0) c.tie(excess, BUOYANCY_NOISE);
    return ((GRAVITY * excess) / ambient) * (air.altitude(c, level) - air.altitude(c, Math.max(level - 1, 0)));
  });
  const first = saturated.findIndex((node) => node.excess > 0);
  if (first < 0) return { cape: 0, cin: 0 };
  const equilibrium = saturated.findLastIndex(
    (node, n) => n > first && node.excess < 0 && saturated[n - 1].excess >= 0,
  );
  const sum = (sign: number): number =>
    energies.slice(0, equilibrium + 1).reduce((total, e) => total + Math.max(sign * e, 0), 0);
  return { cape: sum(1), cin: sum(-1), free: saturated[first] };
}

function liftedIndex(nodes: readonly AscentNode[], li: ResolvedSettings['li']): number {
  const above = nodes.findIndex((node) => node.pressure < INDEX_PRESSURE);
  if (above < 1) return NaN;
  const lower = nodes[above - 1];
  const upper = nodes[above];
  const difference = li === 'virtual' ? 'excess' : 'warmer';
  return -mix(
    lower[difference],
    upper[difference],
    (lower.pressure - INDEX_PRESSURE) / (lower.pressure - upper.pressure),
  );
}

function reference(c: WrfColumn, lifting: Lifting, li: ResolvedSettings['li']): void {
  const tie = c.tie.bind(c);
  const levels = levelsOf(c, lifting);
  const ascent = liftChosen(levels, lifting, tie, isSpent);
  const { nodes } = ascent;
  const { cape, cin, free } = lifting.cape === 'ams' ? amsEnergies(ascent, tie) : afwa(c, nodes);
  const top = nodes.at(-1)!;
  const complete = top.excess <= 0 && top.pressure <= LOWEST_TOP;
  c.separate();
  c.put('cape', complete ? cape : NaN);
  c.put('cin', free && (complete || lifting.cape === 'ams') ? cin : NaN);
  c.put('li', liftedIndex(nodes, li));
  c.put('lfcp', free?.pressure ?? NaN);
  if (c.wants('lfcz')) {
    const k = Math.max(free?.level ?? 1, 1);
    const beneath = levels.at(k - 1).pressure;
    const share = Math.log(beneath / (free?.pressure ?? NaN)) / Math.log(beneath / levels.at(k).pressure);
    c.put('lfcz', mix(air.height(c, k - 1), air.height(c, k), share));
  }
}

const METHOD = "By cape: the AMS definition with Bolton's (1980) pseudoadiabat, or WRF 4.3.1's AFWA diagnostics";

/** Throws if the levels end so low that every cell would be missing. */
function requireDepth(context: Context, name: string, { cape }: Lifting): void {
  if (name === 'li') requirePressure(context, INDEX_PRESSURE);
  const needsWholeAscent = name === 'cape' || (name === 'cin' && cape === 'afwa');
  if (!needsWholeAscent || context.topPressure <= LOWEST_TOP) return;
  throw new Unavailable(
    `the model levels end at ${Math.round(context.topPressure / 100)} hPa, and must reach ${LOWEST_TOP / 100} hPa to show where convection ends`,
  );
}

/** `general` is the standard name where the parcel is not from the surface. */
function quantity(record: Omit<Quantity, 'method' | 'recipe'>, general?: string): Quantity {
  return {
    ...record,
    method: METHOD,
    recipe(context) {
      const lifting = context.optionsNamed(['cape', 'parcel']);
      // The five share a kernel, but only li records its option.
      const li = record.name === 'li' ? context.option('li') : context.settings.li;
      const constants = { ...ascentConstants(lifting), li };
      const kernel = { shader: 'storms/convection', constants, reference: (c: WrfColumn) => reference(c, lifting, li) };
      const heights = lifting.cape === 'afwa' || record.name === 'lfcz' ? air.HEIGHT : [];
      const describe =
        lifting.parcel === 'surface' ? {} : { standardName: general, method: withParcel(METHOD, lifting) };
      const probe = context.probe(kernel, record.name, [...air.MOIST_AIR, ...heights]);
      requireDepth(context, record.name, lifting);
      if (comparesAscents(lifting)) context.correctedIn(1);
      return { ...instant(probe), describe };
    },
  };
}

/** The buoyancy's noise over the depth of the troposphere. */
const energy = { units: 'J kg-1', tolerance: { absolute: 0.5, relative: 1e-4 } };

export const CONVECTION: readonly Quantity[] = [
  quantity(
    {
      name: 'cape',
      statistics: { mean: { borrows: cdxwrfCape('CAPEMEAN') }, max: { borrows: cdxwrfCape('CAPEMAX') } },
      longName: 'Convective Available Potential Energy',
      standardName: 'atmosphere_convective_available_potential_energy_wrt_surface',
      ...energy,
    },
    'atmosphere_convective_available_potential_energy',
  ),
  quantity(
    {
      name: 'cin',
      longName: 'Convective Inhibition',
      standardName: 'atmosphere_convective_inhibition_wrt_surface',
      ...energy,
    },
    'atmosphere_convective_inhibition',
  ),
  quantity(
    {
      name: 'li',
      units: 'K',
      longName: 'Lifted Index',
      standardName: 'temperature_difference_between_ambient_air_and_air_lifted_adiabatically_from_the_surface',
      tolerance: { absolute: BUOYANCY_NOISE, relative: 0 },
    },
    'temperature_difference_between_ambient_air_and_air_lifted_adiabatically',
  ),
  quantity({
    name: 'lfcp',
    units: 'Pa',
    longName: 'Pressure at the Level of Free Convection',
    tolerance: { absolute: 20, relative: 0 },
  }),
  quantity({
    name: 'lfcz',
    units: 'm',
    longName: 'Height above Ground of the Level of Free Convection',
    tolerance: { absolute: 5, relative: 0 },
  }),
];

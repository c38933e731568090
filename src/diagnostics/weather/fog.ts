/** Visibility and fog: Fita et al. (2019), eqs. 31 to 34. */
import type { Probe } from '../../engine/plan.js';
import type { ResolvedSettings } from '../../settings/options.js';
import { AIR_2M, humidity, humidity2m, MOIST_AIR } from '../column/atmosphere.js';
import type { Context } from '../framework/context.js';
import { duration, instant } from '../framework/recipes.js';
import type { Quantity } from '../framework/record.js';
import type { WrfColumn } from '../framework/reads.js';
import { type Keeping, keepingOf, speciesAt, speciesNeeds } from '../column/species.js';

type Method = Pick<ResolvedSettings, 'visibility' | 'fog_humidity'>;

/** Kunkel's visibility has no bound in clear air. Beyond this many km it is missing. */
const FARTHEST = 1000;
/** FRAM-L's percentiles, as a - b RH^c in km, with RH in %. */
const FRAML = {
  'framl-5': [27.45, 1.14e-4, 2.7],
  framl: [40.1, 5.19e-10, 5.44],
  'framl-95': [52.2, 9.68e-14, 7.19],
} as const;
/** Near saturation FRAM-L changes by 2 km for each % of humidity. */
const NOISE_KM = 0.01;

function visibilityOf(c: WrfColumn, { visibility, fog_humidity: source }: Method, keeping: Keeping): number {
  if (visibility === 'kunkel') {
    const [water, ice] = (['QCLOUD', 'QICE'] as const).map(
      (field) => 1000 * Math.max(speciesAt(c, field, 0, keeping), 0),
    );
    return Math.min(0.027 * water ** -0.88, 0.024 / ice);
  }
  const percent = source === 'level' ? Math.min(humidity(c, 0), 100) : humidity2m(c);
  if (visibility === 'ruc') return 60 * Math.exp((-2.5 * (percent - 15)) / 80);
  const [clear, factor, power] = FRAML[visibility];
  // The fit of the 5th percentile is negative above 98.4 %.
  return Math.max(clear - factor * percent ** power, 0);
}

export function fogProbe(context: Context, output: 'visibility' | 'in_fog' | 'fog'): Probe {
  const visibility = context.option('visibility');
  const method: Method = {
    visibility,
    fog_humidity: visibility === 'kunkel' ? 'level' : context.option('fog_humidity'),
  };
  if (visibility === 'ruc') context.note('the RUC visibility never falls below 4.2 km, so it never gives fog');
  if (visibility === 'framl-95') context.note('the 95th percentile never falls below 28.9 km, so it never gives fog');
  const keeping = keepingOf(context);
  const reference = (c: WrfColumn): void => {
    const distance = visibilityOf(c, method, keeping);
    c.tie(distance - 1, NOISE_KM);
    c.tie(distance / FARTHEST - 1, 1e-4);
    c.put('visibility', distance < FARTHEST ? distance : NaN);
    c.put('in_fog', distance <= 1 ? distance : NaN);
    c.put('fog', Number(distance <= 1));
  };
  const needs =
    visibility === 'kunkel'
      ? speciesNeeds(context, ['QCLOUD', 'QICE'])
      : method.fog_humidity === 'level'
        ? MOIST_AIR
        : AIR_2M;
  const fit = visibility === 'kunkel' || visibility === 'ruc' ? FRAML.framl : FRAML[visibility];
  const constants = { ...method, ...keeping, fit };
  return context.probe({ shader: 'weather/fog', lowestLayer: true, constants, reference }, output, needs);
}

const common = {
  method: 'By visibility: FRAM-L (Gultepe and Milbrandt 2010), Kunkel (1984) or RUC. Fog is 1 km or less',
  tolerance: { absolute: NOISE_KM, relative: 1e-4 },
};

export const FOG: readonly Quantity[] = [
  {
    name: 'fogvisblty',
    units: 'km',
    longName: 'Visibility',
    standardName: 'visibility_in_air',
    ...common,
    recipe: (context) => instant(fogProbe(context, 'visibility')),
  },
  {
    name: 'fog',
    units: '1',
    longName: 'Presence of Fog',
    ...common,
    recipe: (context) => instant(fogProbe(context, 'fog')),
  },
  {
    name: 'tfog',
    units: 's',
    longName: 'Daily Duration of Fog',
    ...common,
    recipe: (context) => duration(fogProbe(context, 'fog')),
  },
];

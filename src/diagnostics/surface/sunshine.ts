/** The duration of sunshine: the time for which the direct beam is at least 120 W m-2, as the WMO defines it. */
import type { Probe } from '../../engine/plan.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import { orAdvise, type OtherMethod } from '../column/other-method.js';
import type { Context } from '../framework/context.js';
import { duration } from '../framework/recipes.js';
import { type Quantity, type Recipe, roundOff } from '../framework/record.js';
import type { WrfColumn, WrfKernel } from '../framework/reads.js';
import { accumulation } from '../framework/totals.js';
import { frameCosine, overInterval } from '../heat/sun-fields.js';
import { fieldProbe } from './field.js';
import { CDXWRF_SUNSHINE } from '../borrowed/wrfcdx.js';

/** W m-2. */
const THRESHOLD = 120;
/** Cosines of the zenith angle. Within half a degree of the horizon the sun counts as set, and the estimate starts at 3. */
const LOWEST_SUN = { level: 0.00873, estimate: 0.0523 } as const;
/** Météo-France's limit (Carpentier's, without its seasonal term) is this, times the cosine to that power: 0.73 of the sunlight on level ground under a clear sky. */
const CARPENTIER = { overhead: 0.73 * 1080, power: 1.25 } as const;

/** What a flux is: one that is held against the threshold as it is, the beam on level ground, or all the sunlight there. */
type Flux = 'facing' | 'level' | 'estimate';

/** The flux from which the sun shines. */
function limitOf(flux: Flux, cosine: number): number {
  if (flux === 'facing') return THRESHOLD;
  if (cosine < LOWEST_SUN[flux]) return Infinity;
  return flux === 'level' ? THRESHOLD * cosine : CARPENTIER.overhead * cosine ** CARPENTIER.power;
}

function reference(c: WrfColumn, flux: Flux): void {
  const cosine = flux === 'facing' ? 1 : c.at(c.has('COSZEN') ? 'COSZEN' : 'BEAM_COSINE');
  const limit = limitOf(flux, cosine);
  if (flux !== 'facing') {
    c.tie(cosine - LOWEST_SUN[flux], 1e-8);
    c.tie(c.at('X') / limit - 1, 1e-5);
  }
  c.put('shines', Number(c.at('X') >= limit));
}

function shinesProbe(context: Context, field: FieldName, flux: Flux): Probe {
  const kernel: WrfKernel = {
    shader: 'surface/sunshine',
    constants: { flux, threshold: THRESHOLD, lowestSun: flux === 'facing' ? 0 : LOWEST_SUN[flux], ...CARPENTIER },
    aliases: { X: field },
    reference: (c) => reference(c, flux),
  };
  return context.probe(kernel, 'shines', flux === 'facing' ? ['X'] : ['X', frameCosine(context, 'BEAM_COSINE')]);
}

/** The sun shines through an interval's daylight, or not at all, by the mean sunlight of that time. */
function sunnyShareProbe(context: Context): Probe {
  context.require(['XLAT', 'XLONG']);
  context.note("the sunlight is the mean since the frame before, and the sun's height its mean over that daylight");
  context.supply({
    field: 'SUNNY_SHARE',
    totals: [accumulation(context, ['ACSWDNB'])],
    compute: (occasion) =>
      overInterval(occasion, ({ cosine, share }, _, cell) => {
        const mean = occasion.rises[0][cell] / occasion.seconds;
        if (Number.isNaN(mean)) return NaN;
        return mean >= share * limitOf('estimate', cosine) ? share : 0;
      }),
  });
  return fieldProbe(context, 'SUNNY_SHARE');
}

/** For an input without `SWDDNI`, which is the beam itself. */
function beamProbe(context: Context): Probe {
  if (context.has('SWDDIR')) return shinesProbe(context, 'SWDDIR', 'level');
  const field = (['SWDOWN', 'SWDNB', 'ACSWDNB'] as const).find((own) => context.has(own)) ?? 'SWDOWN';
  context.note(
    `without SWDDNI or SWDDIR, sunshine is estimated from all the sunlight in ${field}, by Meteo-France's limit`,
  );
  return field === 'ACSWDNB' ? sunnyShareProbe(context) : shinesProbe(context, field, 'estimate');
}

function recipe(context: Context): Recipe {
  const other: OtherMethod = { setting: 'sund=global', needs: [context.has('SUND') ? 'SUND' : 'SWDOWN'] };
  if (context.settings.sund === 'beam' && context.has('SWDDNI'))
    return duration(shinesProbe(context, 'SWDDNI', 'facing'));
  if (context.option('sund') === 'beam') return duration(orAdvise(context, other, () => beamProbe(context)));
  context.note('SWDOWN stands in for the direct beam, so a bright overcast counts as sunshine');
  return duration(shinesProbe(context, 'SWDOWN', 'facing'));
}

export const SUNSHINE: Quantity = {
  name: 'sund',
  units: 's',
  longName: 'Daily Duration of Sunshine',
  standardName: 'duration_of_sunshine',
  cellMethods: 'time: sum',
  method: 'Time with a direct beam of at least 120 W m-2 (Fita et al. 2019, eq. 13)',
  tolerance: roundOff(),
  borrows: CDXWRF_SUNSHINE,
  recipe,
};

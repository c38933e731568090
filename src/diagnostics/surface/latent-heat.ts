/** Evaporation from the flux of latent heat. Snow and ice sublimate, which takes 13 % more heat than water does. */
import { LATENT_HEAT } from '../../physics/constants.js';
import { mix } from '../../physics/thermodynamics.js';
import { clamp } from '../../physics/clamp.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import type { Context } from '../framework/context.js';
import { alsoReading, eachSampled, valuesOf } from '../framework/parts.js';
import type { Recipe } from '../framework/record.js';

/** J/kg. That of sublimation is 2.83e6 in Noah, and 2.844e6 in Noah-MP. */
const SUBLIMATION = 2.834e6;
/** Where dew and evaporation nearly cancel within a cell, the ratio of its two fluxes is no latent heat. */
const MOST_LATENT_HEAT = 2.85e6;

/** True if the frames hold the field itself, and not only what it can be derived from. */
export const isWritten = (context: Context, field: FieldName): boolean =>
  context.has(field) && context.store.facts.stored.has(field) && (context.way.fields?.includes(field) ?? true);

/** By the latent heat that WRF used at the interval's ends. */
function bySamples(context: Context, heat: Recipe): Recipe {
  const fluxes = [context.read('LH', false), context.read('QFX', false)] as const;
  return {
    ...alsoReading(heat, fluxes),
    value(interval) {
      const values = heat.value(interval);
      eachSampled(interval, fluxes, (n, energy, water) => {
        values[n] /= water > 0 && energy > 0 ? clamp(energy / water, LATENT_HEAT, MOST_LATENT_HEAT) : LATENT_HEAT;
      });
      return values;
    },
  };
}

/** By the share of the cell that is frozen at the interval's end. */
function byCover(context: Context, heat: Recipe): Recipe {
  const fields = (['SNOWC', 'SEAICE'] as const).filter((field) => context.has(field));
  context.note(
    fields.includes('SNOWC')
      ? `without both LH and QFX, the share of sublimation is taken from ${fields.join(' and ')}`
      : 'without both LH and QFX, or SNOWC, snow is not told from water, which overstates its sublimation by 13 %',
  );
  const covers = fields.map((field) => context.read(field, false));
  return {
    ...alsoReading(heat, covers),
    value(interval) {
      const values = heat.value(interval);
      const shares = covers.map((read) => valuesOf(interval.end, read));
      for (let n = 0; n < values.length; n++) {
        let frozen = 0;
        for (const share of shares) frozen = Math.max(frozen, share[n]);
        values[n] /= mix(LATENT_HEAT, SUBLIMATION, Math.min(frozen, 1));
      }
      return values;
    },
  };
}

/** In kg m-2 s-1, from a recipe of the latent heat flux. */
export function overLatentHeat(context: Context, heat: Recipe): Recipe {
  context.correctedIn(1);
  context.note('evaporation is the latent heat flux over a latent heat that is known only at the frames');
  const evaporation =
    context.has('LH') && isWritten(context, 'QFX') ? bySamples(context, heat) : byCover(context, heat);
  return {
    ...evaporation,
    describe: { method: 'The latent heat flux, over the latent heat of vaporisation or of sublimation' },
  };
}

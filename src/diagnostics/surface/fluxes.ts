/** Radiation, heat and evaporation: exact from WRF's accumulators where it wrote them, and sampled otherwise. */
import { LATENT_HEAT } from '../../physics/constants.js';
import type { FieldName, RadiationField } from '../../wrf/fields/fields.js';
import { fieldProbe } from './field.js';
import { checkedRate, uncheckedRate } from '../framework/checked-total.js';
import type { Context } from '../framework/context.js';
import { atMost, shareOfSunlight } from '../framework/parts.js';
import { meanOfEnds } from '../framework/recipes.js';
import { type Description, type Quantity, type Recipe, roundOff } from '../framework/record.js';
import { isWritten, overLatentHeat } from './latent-heat.js';
import { RLUSGEN, RSUSGEN } from './upward-radiation.js';
import { cdxwrfMean } from '../borrowed/wrfcdx.js';

interface Sources {
  readonly accumulator?: FieldName;
  readonly signed?: boolean;
  readonly samples: readonly FieldName[];
  readonly standIn?: Quantity;
  /** CDXWRF's mean over the model's steps. */
  readonly wrfcdx?: FieldName;
  /** The sunlight that it is a part of. */
  readonly whole?: RadiationField;
}

/** Says in the file why an accumulator that the input has is not used. */
function noteUnused(context: Context, total: FieldName): void {
  const supply = context.store.supply(total);
  if (supply.kind === 'absent' && context.store.facts.stored.has(total))
    context.note(`${supply.reason}, so samples stand in`);
}

function fromTotal(context: Context, total: FieldName, sample: FieldName | undefined, signed: boolean): Recipe {
  if (!sample) return uncheckedRate(context, { total, signed, scale: 1 });
  return checkedRate(context, { total, sample, signed, scale: 1, watt: 1 });
}

/** `ACLHF`, held against the samples of either flux. */
function latentHeatTotal(context: Context): Recipe {
  if (context.has('LH')) return fromTotal(context, 'ACLHF', 'LH', true);
  if (!context.has('QFX')) return fromTotal(context, 'ACLHF', undefined, true);
  const check = { total: 'ACLHF', sample: 'QFX', signed: true, scale: 1 / LATENT_HEAT, watt: 1 / LATENT_HEAT } as const;
  const water = checkedRate(context, check);
  return { ...water, value: (interval) => water.value(interval).map((rate) => rate * LATENT_HEAT) };
}

function evaporation(context: Context): Recipe {
  if (context.has('SFCEVP')) {
    const common = { total: 'SFCEVP', signed: true, scale: 1 } as const;
    if (!context.has('QFX')) return uncheckedRate(context, common);
    return checkedRate(context, { ...common, sample: 'QFX', watt: 1 / LATENT_HEAT });
  }
  if (context.has('ACLHF')) return overLatentHeat(context, latentHeatTotal(context));
  noteUnused(context, context.store.facts.stored.has('SFCEVP') ? 'SFCEVP' : 'ACLHF');
  if (context.has('LH') && !isWritten(context, 'QFX'))
    return overLatentHeat(context, meanOfEnds(fieldProbe(context, 'LH')));
  return meanOfEnds(fieldProbe(context, 'QFX'));
}

function sampled(context: Context, { accumulator, samples, standIn }: Sources): Recipe {
  const sample = samples.find((field) => context.has(field));
  if (accumulator && sample) noteUnused(context, accumulator);
  if (sample) return meanOfEnds(fieldProbe(context, sample));
  if (standIn) {
    context.note(`the radiation scheme wrote none, so ${standIn.name} stands in`);
    return standIn.recipe(context);
  }
  // The advice names a field only where WRF would fill it.
  const isFillable = (field: FieldName): boolean => context.filling(field).is !== 'false';
  if (accumulator && isFillable(accumulator) && !context.store.distrusted.has(accumulator))
    context.require([accumulator]);
  return meanOfEnds(fieldProbe(context, samples.find(isFillable) ?? samples[0]));
}

/** Sampled sunlight, as a part of the sunlight that the accumulator of `whole` gives exactly. */
function partOfSunlight(context: Context, part: Recipe, whole: RadiationField): Recipe {
  context.correctedIn(1);
  const total = `AC${whole}` as const;
  const sample = (whole === 'SWDNB' ? [whole, 'SWDOWN' as const] : [whole]).find((field) => context.has(field));
  if (!sample) {
    context.note(`without ${whole} its share is not known, so the samples are only held to ${total}`);
    return {
      ...atMost(part, fromTotal(context, total, undefined, false)),
      describe: { method: `Its samples, and at most ${total}` },
    };
  }
  const all = context.read(sample, false);
  const recipe = shareOfSunlight(fromTotal(context, total, sample, false), part.reads[0], all);
  return { ...recipe, describe: { method: `${total}, times its share in the samples of ${sample}` } };
}

function flux(description: Omit<Description, 'units' | 'method'>, sources: Sources): Quantity {
  const { accumulator, signed = false, samples, standIn, whole, wrfcdx } = sources;
  const ways = [accumulator, `samples of ${samples.join(' or ')}`, standIn?.name];
  const method = `From ${ways.filter(Boolean).join(', else ')}`;
  return {
    ...description,
    units: 'W m-2',
    method: whole ? `${method}. Samples give a share of AC${whole} where that is there` : method,
    tolerance: roundOff(),
    borrows: wrfcdx && cdxwrfMean(wrfcdx),
    recipe(context) {
      const describe = { method };
      if (accumulator && context.has(accumulator)) {
        return {
          ...fromTotal(
            context,
            accumulator,
            samples.find((field) => context.has(field)),
            signed,
          ),
          describe,
        };
      }
      const own = sampled(context, sources);
      return whole && context.has(`AC${whole}`) ? partOfSunlight(context, own, whole) : { ...own, describe };
    },
  };
}

/** WRF spells the clear-sky fields with a final C. */
function radiation(
  name: string,
  field: RadiationField,
  title: string,
  standardName: string,
  more: Partial<Sources> = {},
): Quantity {
  const positive = field.includes('UP') ? 'up' : 'down';
  const samples = [field, ...(more.samples ?? [])];
  return flux(
    { name, longName: `${title} Radiation`, standardName, positive },
    { ...more, accumulator: `AC${field}`, samples },
  );
}

const CLEAR = '_assuming_clear_sky';

// prettier-ignore
export const FLUXES: readonly Quantity[] = [
  radiation('rsds', 'SWDNB', 'Surface Downwelling Shortwave', 'surface_downwelling_shortwave_flux_in_air', { samples: ['SWDOWN'], wrfcdx: 'RSDS' }),
  radiation('rlds', 'LWDNB', 'Surface Downwelling Longwave', 'surface_downwelling_longwave_flux_in_air', { samples: ['GLW'], wrfcdx: 'RLDS' }),
  radiation('rsus', 'SWUPB', 'Surface Upwelling Shortwave', 'surface_upwelling_shortwave_flux_in_air', { standIn: RSUSGEN, whole: 'SWDNB', wrfcdx: 'RSUS' }),
  radiation('rlus', 'LWUPB', 'Surface Upwelling Longwave', 'surface_upwelling_longwave_flux_in_air', { standIn: RLUSGEN, wrfcdx: 'RLUS' }),
  radiation('rsdt', 'SWDNT', 'TOA Incident Shortwave', 'toa_incoming_shortwave_flux', { wrfcdx: 'RSDT' }),
  radiation('rsut', 'SWUPT', 'TOA Outgoing Shortwave', 'toa_outgoing_shortwave_flux', { whole: 'SWDNT', wrfcdx: 'RSUT' }),
  radiation('rlut', 'LWUPT', 'TOA Outgoing Longwave', 'toa_outgoing_longwave_flux', { samples: ['OLR'], wrfcdx: 'RLUT' }),
  radiation('rsdscs', 'SWDNBC', 'Surface Downwelling Clear-Sky Shortwave', `surface_downwelling_shortwave_flux_in_air${CLEAR}`),
  radiation('rldscs', 'LWDNBC', 'Surface Downwelling Clear-Sky Longwave', `surface_downwelling_longwave_flux_in_air${CLEAR}`),
  radiation('rsuscs', 'SWUPBC', 'Surface Upwelling Clear-Sky Shortwave', `surface_upwelling_shortwave_flux_in_air${CLEAR}`, { whole: 'SWDNBC' }),
  radiation('rluscs', 'LWUPBC', 'Surface Upwelling Clear-Sky Longwave', `surface_upwelling_longwave_flux_in_air${CLEAR}`),
  radiation('rsutcs', 'SWUPTC', 'TOA Outgoing Clear-Sky Shortwave', `toa_outgoing_shortwave_flux${CLEAR}`, { whole: 'SWDNT' }),
  radiation('rlutcs', 'LWUPTC', 'TOA Outgoing Clear-Sky Longwave', `toa_outgoing_longwave_flux${CLEAR}`),
  flux(
    { name: 'rsdsdir', longName: 'Surface Direct Downwelling Shortwave Radiation', standardName: 'surface_direct_downwelling_shortwave_flux_in_air', positive: 'down' },
    { samples: ['SWDDIR'], whole: 'SWDNB' },
  ),
  flux(
    { name: 'hfls', longName: 'Surface Upward Latent Heat Flux', standardName: 'surface_upward_latent_heat_flux', positive: 'up' },
    { accumulator: 'ACLHF', signed: true, samples: ['LH'], wrfcdx: 'HFLS' },
  ),
  flux(
    { name: 'hfss', longName: 'Surface Upward Sensible Heat Flux', standardName: 'surface_upward_sensible_heat_flux', positive: 'up' },
    { accumulator: 'ACHFX', signed: true, samples: ['HFX'], wrfcdx: 'HFSS' },
  ),
  {
    name: 'evspsbl',
    units: 'kg m-2 s-1',
    longName: 'Evaporation Including Sublimation and Transpiration',
    standardName: 'water_evapotranspiration_flux',
    method: 'From SFCEVP, else ACLHF, else samples of QFX',
    tolerance: roundOff(),
    recipe: evaporation,
  },
  RSUSGEN,
  RLUSGEN,
];

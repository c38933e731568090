/** Radiation, heat and evaporation: exact from WRF's accumulators where it wrote them, and sampled otherwise. */
import { LATENT_HEAT } from '../../physics/constants.js';
import type { FieldName, RadiationField } from '../../wrf/fields/fields.js';
import { fieldProbe } from './field.js';
import { checkedRate, uncheckedRate } from '../framework/checked-total.js';
import type { Context } from '../framework/context.js';
import { meanOfEnds } from '../framework/recipes.js';
import { type Description, type Quantity, type Recipe, roundOff } from '../framework/record.js';
import { RLUSGEN, RSUSGEN } from './upward-radiation.js';

interface Sources {
  readonly accumulator?: FieldName;
  readonly signed?: boolean;
  readonly samples: readonly FieldName[];
  readonly standIn?: Quantity;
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

function evaporation(context: Context): Recipe {
  const total = (['SFCEVP', 'ACLHF'] as const).find((field) => context.has(field));
  if (!total) {
    noteUnused(context, context.store.facts.stored.has('SFCEVP') ? 'SFCEVP' : 'ACLHF');
    return meanOfEnds(fieldProbe(context, 'QFX'));
  }
  if (total === 'ACLHF')
    context.note('ACLHF over the latent heat of vaporisation, which overstates sublimation by 13 %');
  const common = { total, signed: true, scale: total === 'ACLHF' ? 1 / LATENT_HEAT : 1 };
  if (!context.has('QFX')) return uncheckedRate(context, common);
  return checkedRate(context, { ...common, sample: 'QFX', watt: 1 / LATENT_HEAT });
}

function flux(
  description: Omit<Description, 'units' | 'method'>,
  { accumulator, signed = false, samples, standIn }: Sources,
): Quantity {
  const ways = [accumulator, `samples of ${samples.join(' or ')}`, standIn?.name];
  return {
    ...description,
    units: 'W m-2',
    method: `From ${ways.filter(Boolean).join(', else ')}`,
    tolerance: roundOff(),
    recipe(context) {
      const sample = samples.find((field) => context.has(field));
      if (accumulator && context.has(accumulator)) return fromTotal(context, accumulator, sample, signed);
      if (accumulator && sample) noteUnused(context, accumulator);
      // The advice names the accumulator only where WRF would fill it.
      if (
        accumulator &&
        !sample &&
        !standIn &&
        context.filling(accumulator).is !== 'false' &&
        !context.store.distrusted.has(accumulator)
      )
        context.require([accumulator]);
      if (sample || !standIn) {
        const fillable = samples.find((field) => context.filling(field).is !== 'false');
        return meanOfEnds(fieldProbe(context, sample ?? fillable ?? samples[0]));
      }
      context.note(`the radiation scheme wrote none, so ${standIn.name} stands in`);
      return standIn.recipe(context);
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
  radiation('rsds', 'SWDNB', 'Surface Downwelling Shortwave', 'surface_downwelling_shortwave_flux_in_air', { samples: ['SWDOWN'] }),
  radiation('rlds', 'LWDNB', 'Surface Downwelling Longwave', 'surface_downwelling_longwave_flux_in_air', { samples: ['GLW'] }),
  radiation('rsus', 'SWUPB', 'Surface Upwelling Shortwave', 'surface_upwelling_shortwave_flux_in_air', { standIn: RSUSGEN }),
  radiation('rlus', 'LWUPB', 'Surface Upwelling Longwave', 'surface_upwelling_longwave_flux_in_air', { standIn: RLUSGEN }),
  radiation('rsdt', 'SWDNT', 'TOA Incident Shortwave', 'toa_incoming_shortwave_flux'),
  radiation('rsut', 'SWUPT', 'TOA Outgoing Shortwave', 'toa_outgoing_shortwave_flux'),
  radiation('rlut', 'LWUPT', 'TOA Outgoing Longwave', 'toa_outgoing_longwave_flux', { samples: ['OLR'] }),
  radiation('rsdscs', 'SWDNBC', 'Surface Downwelling Clear-Sky Shortwave', `surface_downwelling_shortwave_flux_in_air${CLEAR}`),
  radiation('rldscs', 'LWDNBC', 'Surface Downwelling Clear-Sky Longwave', `surface_downwelling_longwave_flux_in_air${CLEAR}`),
  radiation('rsuscs', 'SWUPBC', 'Surface Upwelling Clear-Sky Shortwave', `surface_upwelling_shortwave_flux_in_air${CLEAR}`),
  radiation('rluscs', 'LWUPBC', 'Surface Upwelling Clear-Sky Longwave', `surface_upwelling_longwave_flux_in_air${CLEAR}`),
  radiation('rsutcs', 'SWUPTC', 'TOA Outgoing Clear-Sky Shortwave', `toa_outgoing_shortwave_flux${CLEAR}`),
  radiation('rlutcs', 'LWUPTC', 'TOA Outgoing Clear-Sky Longwave', `toa_outgoing_longwave_flux${CLEAR}`),
  flux(
    { name: 'rsdsdir', longName: 'Surface Direct Downwelling Shortwave Radiation', standardName: 'surface_direct_downwelling_shortwave_flux_in_air', positive: 'down' },
    { samples: ['SWDDIR'] },
  ),
  flux(
    { name: 'hfls', longName: 'Surface Upward Latent Heat Flux', standardName: 'surface_upward_latent_heat_flux', positive: 'up' },
    { accumulator: 'ACLHF', signed: true, samples: ['LH'] },
  ),
  flux(
    { name: 'hfss', longName: 'Surface Upward Sensible Heat Flux', standardName: 'surface_upward_sensible_heat_flux', positive: 'up' },
    { accumulator: 'ACHFX', signed: true, samples: ['HFX'] },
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

/** The radiation on a body, from the fluxes in a frame or from the accumulators, each with the sun that belongs to it. */
import { STEFAN_BOLTZMANN } from '../../physics/constants.js';
import { directShare, type Radiation } from '../../physics/radiant.js';
import { clamp } from '../../physics/clamp.js';
import type { Context } from '../framework/context.js';
import { accumulation } from '../framework/totals.js';
import type { Need, WrfColumn } from '../framework/reads.js';
import { supplyFrameSun, supplyMeanSun } from './sun-fields.js';

export type Fluxes = 'instant' | 'interval';

const AT_FRAME = ['SWDOWN', 'GLW', 'ALBEDO', 'EMISS', 'TSK'] as const;
const MEANS = [
  ['MEAN_SWDOWN', 'ACSWDNB'],
  ['MEAN_SWUP', 'ACSWUPB'],
  ['MEAN_LWDOWN', 'ACLWDNB'],
  ['MEAN_LWUP', 'ACLWUPB'],
] as const;

/** Within half a degree of the horizon the sun counts as set, as in Liljegren et al. (2008). */
const LOWEST_SUN = 0.00873;

const ESTIMATED_BEAM = 'the direct share of sunlight is estimated from its total (Liljegren et al. 2008)';

function instantNeeds(context: Context): Need[] {
  context.require(AT_FRAME);
  const needs: Need[] = [...AT_FRAME, supplyFrameSun(context), 'SUN_IRRADIANCE'];
  if (context.has('SWDDIR')) return [...needs, 'SWDDIR'];
  context.note(`${ESTIMATED_BEAM}, as the input lacks SWDDIR`);
  return needs;
}

function intervalNeeds(context: Context): Need[] {
  context.require(MEANS.map(([, accumulator]) => accumulator));
  const totals = MEANS.map(([, accumulator]) => accumulation(context, [accumulator]));
  MEANS.forEach(([field], n) =>
    context.supply({
      field,
      totals: [totals[n]],
      compute: ({ rises, seconds }) => rises[0].map((joules) => joules / seconds),
    }),
  );
  supplyMeanSun(context, totals[0]);
  context.note(
    "the fluxes are means since the frame before, and the sun's height is its mean over the daylight of that interval",
  );
  context.note(ESTIMATED_BEAM);
  return [...MEANS.map(([field]) => field), 'SUN_COSINE', 'SUN_IRRADIANCE'];
}

/** The air is that of the frame, so the frame's own fluxes suit it best. Accumulators serve where they are absent. */
export function chooseRadiation(context: Context): { fluxes: Fluxes; needs: Need[] } {
  const onlyTotals = !AT_FRAME.every((field) => context.has(field)) && MEANS.every(([, total]) => context.has(total));
  const fluxes = context.option('radiant_fluxes', onlyTotals ? 'interval' : 'instant')!;
  return { fluxes, needs: fluxes === 'instant' ? instantNeeds(context) : intervalNeeds(context) };
}

/** In the order of `MEANS`. */
function fluxesOf(c: WrfColumn, fluxes: Fluxes): number[] {
  if (fluxes === 'interval') return MEANS.map(([field]) => c.at(field));
  const reflected = clamp(c.at('ALBEDO'), 0, 1) * c.at('SWDOWN');
  const ground = c.at('EMISS') * STEFAN_BOLTZMANN * c.at('TSK') ** 4 + (1 - c.at('EMISS')) * c.at('GLW');
  return [c.at('SWDOWN'), reflected, c.at('GLW'), ground];
}

/** `sunshine` is all the sunlight on level ground. */
export function radiationOf(c: WrfColumn, fluxes: Fluxes): Radiation & { readonly sunshine: number } {
  const [sunshine, reflected, sky, ground] = fluxesOf(c, fluxes).map((flux) => Math.max(flux, 0));
  const given = c.at(c.has('COSZEN') ? 'COSZEN' : 'SUN_COSINE');
  c.tie(given - LOWEST_SUN, 1e-8);
  const cosine = given < LOWEST_SUN ? 0 : Math.min(given, 1);
  const top = c.at('SUN_IRRADIANCE');
  const direct = c.has('SWDDIR') ? clamp(c.at('SWDDIR'), 0, sunshine) : sunshine * directShare(sunshine, top, cosine);
  // The beam is no stronger than above the atmosphere. What a low sun cannot have sent counts as diffuse.
  const beam = cosine > 0 ? Math.min(direct / cosine, top) : 0;
  return { sunshine, cosine, beam, diffuse: sunshine - beam * cosine, reflected, longwave: (sky + ground) / 2 };
}

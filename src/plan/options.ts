/** The options that WRF ends up with for a domain: the namelist's, a suite's, its own defaults, and those that it derives. */
import { fortranNumber } from '../settings/namelist.js';
import type { Namelist } from './namelist.js';

/** Options with one value for the whole run, and their defaults. */
// prettier-ignore
const OF_THE_RUN: Readonly<Record<string, number>> = {
  max_dom: 1, feedback: 1, smooth_option: 2, p_top_requested: 5000, hybrid_opt: 2, etac: 0.2, use_theta_m: 1,
  auto_levels_opt: 2, max_dz: 1000, dzbot: 50, dzstretch_s: 1.3, dzstretch_u: 1.1, num_land_cat: 21, num_soil_layers: 5,
  bucket_mm: -1, bucket_j: -1, icloud: 1, isfflx: 1, aer_opt: 0, swint_opt: 0, sst_update: 0, sf_surface_mosaic: 0,
  sf_ocean_physics: 0, do_radar_ref: 0, output_diagnostics: 0, opt_soil: 1, opt_run: 3, num_press_levels: 0, num_z_levels: 0,
};

/** Options with a column for each domain. Where its column is absent, a nest has the default, and not its parent's value. */
// prettier-ignore
const OF_A_DOMAIN: Readonly<Record<string, number>> = {
  e_we: 32, e_sn: 32, e_vert: 31, parent_grid_ratio: 1, parent_time_step_ratio: 1, radt: 0, bldt: 0, cudt: 0,
  shcu_physics: 0, sf_urban_physics: 0, sf_lake_physics: 0, prec_acc_dt: 0, lightning_option: 0, gwd_opt: 0,
  bl_mynn_edmf: 1, bl_mynn_output: 0, tke_budget: 0,
};

/** The schemes that a `physics_suite` fills in, where the namelist has -1 or nothing. */
// prettier-ignore
export const SUITED: Readonly<Record<string, Readonly<Record<string, number | undefined>>>> = {
  mp_physics: { conus: 8, tropical: 6 }, cu_physics: { conus: 6, tropical: 16 },
  ra_lw_physics: { conus: 4, tropical: 4 }, ra_sw_physics: { conus: 4, tropical: 4 },
  bl_pbl_physics: { conus: 2, tropical: 1 }, sf_sfclay_physics: { conus: 2, tropical: 91 },
  sf_surface_physics: { conus: 2, tropical: 2 },
};

/** WRF allows so many, as it is compiled by default. */
const MOST_DOMAINS = 21;
const MYNN = 5;
const RUC = 3;
/** By `sf_surface_physics`. WRF overrules the namelist, but for RUC's choice of 6 or 9. */
const SOIL_LAYERS: Readonly<Record<number, number | undefined>> = { 0: 5, 1: 5, 2: 4, 4: 4, 5: 10, 6: 4, 7: 2, 8: 3 };
/** Milbrandt-Yau and NSSL compute reflectivity unasked. */
const ALWAYS_RADAR = [9, 17, 18, 19, 21, 22];

/** By the namelist's keys, in lower case. */
export type Options = Readonly<Record<string, number>>;

export function domainCount(namelist: Namelist): number {
  const count = namelist.number('max_dom') ?? 1;
  if (Number.isInteger(count) && count >= 1 && count <= MOST_DOMAINS) return count;
  return namelist.fail('max_dom', `must be from 1 to ${MOST_DOMAINS}`);
}

export function parentOf(namelist: Namelist, domain: number): number {
  const parent = namelist.number('parent_id', domain) ?? domain - 1;
  if (Number.isInteger(parent) && parent >= 1 && parent < domain) return parent;
  return namelist.fail('parent_id', `of domain ${domain} must be one of the domains before it`);
}

/** Undefined if neither the namelist nor its suite names the scheme. */
export function schemeOf(namelist: Namelist, key: string, domain: number): number | undefined {
  const given = namelist.number(key, domain) ?? -1;
  const suite = namelist.string('physics_suite')?.toLowerCase() ?? '';
  if (given >= 0) return given;
  return Object.hasOwn(SUITED[key], suite) ? SUITED[key][suite] : undefined;
}

/** Every number in the namelist, as the scheme table may ask for any that WRF records. */
function givenOptions(namelist: Namelist, domain: number): Record<string, number> {
  const entries = namelist.keys.flatMap((key) => {
    const value = fortranNumber(namelist.word(key, domain) ?? namelist.word(key) ?? '');
    return value === undefined || Object.hasOwn(SUITED, key) ? [] : [[key, value] as const];
  });
  return Object.fromEntries(entries);
}

/** A nest's cells and steps follow from its parent's. */
function spacing(namelist: Namelist, own: Options, parent: Options | undefined): Options {
  if (parent) {
    const ratio = own.parent_grid_ratio;
    return { dx: parent.dx / ratio, dy: parent.dy / ratio, dt: parent.dt / own.parent_time_step_ratio };
  }
  const dx = namelist.number('dx') ?? 200;
  const fraction = (namelist.number('time_step_fract_num') ?? 0) / (namelist.number('time_step_fract_den') || 1);
  const step = (namelist.number('time_step') ?? 0) + fraction;
  // Without a step, WRF's guide advises 6 s for each km.
  return { dx, dy: namelist.number('dy') ?? dx, dt: step > 0 ? step : 0.006 * dx };
}

/** Under the names that the Registry's packages use. */
function derivedOptions(namelist: Namelist, own: Options): Options {
  const inAny = (key: string): number =>
    Math.max(...Array.from({ length: domainCount(namelist) }, (_, n) => namelist.number(key, n + 1) ?? 0));
  const afwa = namelist.keys.filter((key) => /^afwa_\w+_opt$/.test(key) && inAny(key) === 1);
  const hasMynn = own.bl_pbl_physics === MYNN;
  const rucLayers = own.num_soil_layers === 9 ? 9 : 6;
  return {
    bucketr_opt: Number(own.bucket_mm > 0),
    bucketf_opt: Number(own.bucket_j > 0),
    prec_acc_opt: Number(inAny('prec_acc_dt') > 0),
    compute_radar_ref: Number(own.do_radar_ref === 1 || ALWAYS_RADAR.includes(own.mp_physics)),
    gwd_used: inAny('gwd_opt'),
    bl_mynn_edmf: hasMynn ? own.bl_mynn_edmf : 0,
    bl_mynn_output: hasMynn ? own.bl_mynn_output : 0,
    convxtrm_diag: own.output_cordex === 1 ? own.convxtrm_diag : 0,
    num_soil_layers: own.sf_surface_physics === RUC ? rucLayers : (SOIL_LAYERS[own.sf_surface_physics] ?? 4),
    ...Object.fromEntries(afwa.flatMap((key) => [key, 'afwa_diag_opt']).map((key) => [key, 1])),
  };
}

export function optionsOf(namelist: Namelist, domain: number): Options {
  const parent = domain > 1 ? optionsOf(namelist, parentOf(namelist, domain)) : undefined;
  const own = givenOptions(namelist, domain);
  for (const [key, standard] of Object.entries(OF_THE_RUN)) own[key] = namelist.number(key) ?? standard;
  for (const [key, standard] of Object.entries(OF_A_DOMAIN)) own[key] = namelist.number(key, domain) ?? standard;
  for (const key of Object.keys(SUITED)) {
    // WRF gives every domain the microphysics of the last.
    const ofLast = key === 'mp_physics' ? schemeOf(namelist, key, domainCount(namelist)) : undefined;
    const scheme = ofLast ?? schemeOf(namelist, key, domain) ?? parent?.[key];
    if (scheme !== undefined) own[key] = scheme;
  }
  return { ...own, ...spacing(namelist, own, parent), ...derivedOptions(namelist, own) };
}

/** The WRF fields that diagnostics may ask for. */

export interface FieldRecord {
  /** `z` is the vertical or the soil, and a capital is a staggered axis. */
  readonly axes: '' | 'z' | 'yx' | 'zyx' | 'zyX' | 'zYx' | 'yX' | 'Yx';
  /** What `z` counts, where that is not the model's levels. */
  readonly levels?: 'soil' | 'category' | 'pressure' | 'height';
  /** Does not change along a run, so a wrfinput or geo_em file can supply it. */
  readonly fixed?: boolean;
  /** Set by the physics, so only a placeholder in the first frame of a cold start. */
  readonly physics?: boolean;
  /** It is the variable of this name in a geo_em or met_em, and in no other file. */
  readonly wps?: string;
  /** It is never stored, but always derived. This is the field to ask WRF for. */
  readonly instead?: string;
}

function each<const T extends string>(names: readonly T[], record: FieldRecord): Record<T, FieldRecord> {
  return Object.fromEntries(names.map((name) => [name, record])) as Record<T, FieldRecord>;
}

// prettier-ignore
export const RADIATION = [
  'SWUPT', 'SWUPTC', 'SWDNT', 'SWUPB', 'SWUPBC', 'SWDNB', 'SWDNBC', 'LWUPT', 'LWUPTC', 'LWUPB', 'LWUPBC', 'LWDNB', 'LWDNBC',
] as const;
export type RadiationField = (typeof RADIATION)[number];

/** Accumulators that WRF may empty into a counter `I_<name>`, and the attribute that holds the bucket's size. */
export const BUCKETS: Readonly<Record<string, string | undefined>> = {
  RAINC: 'BUCKET_MM',
  RAINNC: 'BUCKET_MM',
  ...Object.fromEntries(RADIATION.map((name) => [`AC${name}`, 'BUCKET_J'])),
};

const ACCUMULATED = RADIATION.map((name) => `AC${name}` as const);
export const CONDENSATES = ['QCLOUD', 'QRAIN', 'QSNOW', 'QICE', 'QGRAUP', 'QHAIL'] as const;
export type Condensate = (typeof CONDENSATES)[number];

// prettier-ignore
export const FIELDS = {
  ...each(['P_TOP'], { axes: '', fixed: true }),
  ...each(['ZNU', 'ZNW', 'DNW', 'C1H', 'C2H'], { axes: 'z', fixed: true }),
  ...each(['DZS', 'ZS'], { axes: 'z', levels: 'soil', fixed: true }),
  ...each(['TSLB', 'SMOIS', 'SH2O'], { axes: 'zyx', levels: 'soil' }),
  ...each(['LANDUSEF'], { axes: 'zyx', levels: 'category', fixed: true }),
  ...each([
    'XLAT', 'XLONG', 'HGT', 'SINALPHA', 'COSALPHA', 'MAPFAC_M', 'MAPFAC_MX', 'MAPFAC_MY', 'LANDMASK', 'LAKEMASK',
    'LU_INDEX', 'IVGTYP', 'ISLTYP', 'SHDMIN', 'SHDMAX', 'MUB', 'F',
  ], { axes: 'yx', fixed: true }),
  ...each(['MAPFAC_U', 'MAPFAC_UY', 'MAPFAC_UX'], { axes: 'yX', fixed: true }),
  ...each(['MAPFAC_V', 'MAPFAC_VX', 'MAPFAC_VY'], { axes: 'Yx', fixed: true }),
  ...each(['PB', 'PHB'], { axes: 'zyx', fixed: true }),
  ...each(['U'], { axes: 'zyX' }),
  ...each(['V'], { axes: 'zYx' }),
  ...each(['P', 'T', 'THM', 'W', 'PH', 'QVAPOR', ...CONDENSATES, 'QICE2', 'QICE3', 'QNRAIN', 'QNSNOW', 'QNGRAUPEL'], { axes: 'zyx' }),
  ...each(['CLDFRA', 'QKE', 'TKE_PBL', 'H_DIABATIC', 'REFL_10CM'], { axes: 'zyx', physics: true }),
  ...each([
    'MU', 'T2', 'Q2', 'PSFC', 'U10', 'V10', 'TSK', 'XLAND', 'SEAICE', 'SNOW', 'SNOWH', 'SNOWC', 'ALBEDO', 'EMISS', 'VEGFRA',
  ], { axes: 'yx' }),
  ...each([
    'UST', 'HFX', 'QFX', 'LH', 'PBLH', 'RMOL', 'ZNT', 'CD', 'CH', 'QSFC', 'SR', 'SWDOWN', 'GLW', 'OLR', 'SWDDIR', 'SWDDNI',
    'AOD5502D', 'TAOD5502D', 'LPI', 'COSZEN', 'SWDDIF', ...RADIATION,
  ], { axes: 'yx', physics: true }),
  ...each([
    'RAINC', 'RAINNC', 'RAINSH', 'SNOWNC', 'GRAUPELNC', 'HAILNC', 'ACHFX', 'ACLHF', 'SFCEVP', 'SFROFF', 'UDROFF', 'ACSNOM',
    'ACSNMELT', 'ACSNBOT', 'IC_FLASHCOUNT', 'CG_FLASHCOUNT', 'PREC_ACC_C', 'PREC_ACC_NC', 'SNOW_ACC_NC', 'GRAUPEL_ACC_NC',
    'I_RAINC', 'I_RAINNC', ...ACCUMULATED, ...ACCUMULATED.map((name) => `I_${name}` as const),
  ], { axes: 'yx' }),
  ...each(['T2MAX', 'T2MIN', 'SPDUV10MAX', 'NEST_POS'], { axes: 'yx' }),
  // WRF's own pressure and height levels (wrfpress, wrfzlev).
  ...each(['P_PL'], { axes: 'z', levels: 'pressure' }),
  ...each(['T_PL', 'GHT_PL', 'Q_PL', 'U_PL', 'V_PL', 'W_PL'], { axes: 'zyx', levels: 'pressure' }),
  ...each(['Z_ZL'], { axes: 'z', levels: 'height' }),
  ...each(['T_ZL', 'GHT_ZL', 'Q_ZL', 'U_ZL', 'V_ZL'], { axes: 'zyx', levels: 'height' }),
  // CDXWRF's statistics over the interval that ends at the frame (wrfcdx).
  ...each([
    'CLTMEAN', 'CLLMEAN', 'CLMMEAN', 'CLHMEAN', 'SUND', 'PR', 'PRC', 'PRL', 'RSDS', 'RLDS', 'RSUS', 'RLUS', 'RSDT', 'RSUT',
    'RLUT', 'HFLS', 'HFSS', 'CAPEMAX', 'CAPEMEAN',
  ], { axes: 'yx', physics: true }),
  // CDXWRF's instants.
  ...each(['HURS', 'HUSS', 'UAS', 'VAS'], { axes: 'yx', physics: true }),
  // As WPS made them. real.exe goes on to count lakes as sea, and sea ice as glacier.
  ...each(['WPS_LANDMASK'], { axes: 'yx', fixed: true, wps: 'LANDMASK' }),
  ...each(['WPS_LU_INDEX'], { axes: 'yx', fixed: true, wps: 'LU_INDEX' }),
  ...each(['WPS_LANDUSEF'], { axes: 'zyx', levels: 'category', fixed: true, wps: 'LANDUSEF' }),
  /** Not WRF's: 1 on land, and 0 on water whether or not it is frozen. */
  ...each(['LAND'], { axes: 'yx', fixed: true, instead: 'LANDMASK' }),
  /** Not WRF's: 1 on water that is not frozen at the frame, and 0 elsewhere. */
  ...each(['OPEN_WATER'], { axes: 'yx', instead: 'LANDMASK' }),
  /** Not WRF's: precipitation in mm/h over the interval that ends at the frame. */
  ...each(['RAIN_RATE'], { axes: 'yx' }),
  /** Not WRF's: the sun and the mean radiation over that interval. */
  ...each(['SUN_COSINE', 'SUN_IRRADIANCE', 'MEAN_SWDOWN', 'MEAN_SWUP', 'MEAN_LWDOWN', 'MEAN_LWUP'], { axes: 'yx' }),
  /** Not WRF's: the sun of a frame's sunlight, and the share of the interval with sunshine. */
  ...each(['BEAM_COSINE', 'SUNNY_SHARE'], { axes: 'yx' }),
};

export type FieldName = keyof typeof FIELDS;

export const isField = (name: string): name is FieldName => Object.hasOwn(FIELDS, name);

/** What a geo_em file calls the fields that it can supply. */
export const GEOGRID_NAMES: Partial<Record<FieldName, string>> = { XLAT: 'XLAT_M', XLONG: 'XLONG_M', HGT: 'HGT_M' };

/** The line of an iofields file that adds fields to the wrfout stream. */
export const iofieldsLine = (fields: readonly string[]): string => `+:h:0:${fields.join(',')}`;

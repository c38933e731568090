/**
 * What each of WRF's physics schemes fills, read from the source of WRF 4.5.1 and 4.7.1, and compared with 3.9.1.
 * A part of the physics governs some fields. Each of its schemes fills them all, but for those that its row names.
 * The texts of false and zero fields go on from the scheme's name.
 */
import {
  all,
  type Departures,
  type Fields,
  marked,
  none,
  noted,
  perhaps,
  unfilled,
  warned,
  wrong,
} from './departures.js';
import { CONDENSATES, type FieldName, RADIATION } from './fields.js';

export interface Scheme {
  readonly name: string;
  /** A function where WRF's versions differ. It gets 405.01 for 4.5.1, and NaN if the version is not known. */
  readonly departures: Departures | ((version: number) => Departures);
  /** Stores a mixing ratio in `QSFC`, which WRF describes as specific humidity. */
  readonly mixingRatio?: boolean;
  /** A shortwave scheme to which WRF hands the aerosols of `aer_opt`. */
  readonly takesAerosols?: boolean;
}

export interface SchemePart {
  /** The global attribute that names the scheme. In lower case, it is the namelist's option. */
  readonly attribute: string;
  readonly governs: readonly FieldName[];
  readonly schemes: Readonly<Record<number, Scheme | undefined>>;
}

const scheme = (name: string, ...departures: Departures[]): Scheme => ({ name, departures: all(...departures) });
const storingMixingRatio = (row: Scheme): Scheme => ({ ...row, mixingRatio: true });
const takingAerosols = (row: Scheme): Scheme => ({ ...row, takesAerosols: true });

export const HEAT_TOTALS: Fields = ['ACHFX', 'ACLHF'];
const RUNOFF: Fields = ['SFROFF', 'UDROFF'];
const SOIL_WATER: Fields = ['SMOIS', 'SH2O'];
const SNOW_PACK: Fields = ['SNOW', 'SNOWH', 'SNOWC'];
const NOAH_MP_TOTALS: Fields = ['ACSNMELT', 'ACSNBOT'];
const MELT: Fields = ['ACSNOM', ...NOAH_MP_TOTALS];
export const LAND_FIELDS: Fields = [
  ...HEAT_TOTALS,
  'SFCEVP',
  ...RUNOFF,
  ...MELT,
  ...SOIL_WATER,
  ...SNOW_PACK,
  'TSLB',
  'QSFC',
];

function noahMp(version: number): Departures {
  const melt =
    version < 404
      ? "Noah-MP's ACSNOM is the water that leaves the snow pack, which includes the rain that runs through it"
      : "Noah-MP's ACSNOM counts melt twice where the snow is too thin to have layers";
  return all(
    noted(melt, 'ACSNOM'),
    ...NOAH_MP_TOTALS.map((field) => perhaps(`fills ${field} only under noahmp_output = 3`, field)),
  );
}

// prettier-ignore
export const LAND_MODEL: SchemePart = {
  attribute: 'SF_SURFACE_PHYSICS',
  governs: [...LAND_FIELDS, 'DZS'],
  schemes: {
    0: scheme('no land model', unfilled(...LAND_FIELDS)),
    1: scheme('the slab model', unfilled(...RUNOFF, ...MELT, ...SOIL_WATER, ...SNOW_PACK, 'QSFC')),
    2: storingMixingRatio(scheme('Noah', unfilled(...NOAH_MP_TOTALS))),
    3: scheme('RUC',
      unfilled(...HEAT_TOTALS, ...NOAH_MP_TOTALS),
      wrong('counts SFCEVP twice on land, and not at all over water', 'SFCEVP'),
      wrong('multiplies the total ACSNOM by the snow fraction at every step', 'ACSNOM')),
    4: { name: 'Noah-MP', departures: noahMp },
    5: storingMixingRatio(scheme('CLM',
      unfilled(...HEAT_TOTALS, ...MELT, 'SH2O', 'SNOWC'),
      { SFROFF: { is: 'last-step' }, UDROFF: { is: 'last-step' } })),
    6: storingMixingRatio(scheme('CTSM', unfilled(...RUNOFF, ...MELT, ...SOIL_WATER, ...SNOW_PACK, 'TSLB'))),
    7: storingMixingRatio(scheme('Pleim-Xiu', unfilled(...HEAT_TOTALS, ...RUNOFF, ...MELT, 'SH2O', ...SNOW_PACK))),
    8: scheme('SSiB',
      unfilled(...HEAT_TOTALS, ...MELT, 'UDROFF', 'SH2O', 'SNOWC', 'QSFC'),
      wrong('does not accumulate SFROFF', 'SFROFF'),
      wrong("keeps the canopy's, the ground's and a deep temperature in TSLB", 'TSLB'),
      wrong('has soil layers that follow the vegetation, and not DZS', 'DZS')),
  },
};

const SCREEN: Fields = ['T2', 'Q2', 'U10', 'V10', 'PSFC', 'T2MAX', 'T2MIN', 'SPDUV10MAX'];
const EXCHANGE: Fields = ['CD', 'CH', 'RMOL', 'ZNT'];
const TURBULENT_FLUXES: Fields = ['UST', 'HFX', 'QFX', 'LH'];

// prettier-ignore
export const SURFACE_LAYER: SchemePart = {
  attribute: 'SF_SFCLAY_PHYSICS',
  governs: [...SCREEN, ...EXCHANGE, ...TURBULENT_FLUXES],
  schemes: {
    0: scheme('no surface layer',
      unfilled(...SCREEN, ...EXCHANGE),
      perhaps('leaves the surface fluxes to the namelist', ...TURBULENT_FLUXES)),
    1: storingMixingRatio(scheme('revised MM5')),
    2: storingMixingRatio(scheme('MYJ', unfilled('CD'))),
    3: scheme('GFS', unfilled('CD', 'CH', 'RMOL')),
    4: storingMixingRatio(scheme('QNSE', unfilled('CD'))),
    5: scheme('MYNN'),
    7: storingMixingRatio(scheme('Pleim-Xiu', unfilled('CD', 'CH'))),
    10: storingMixingRatio(scheme('TEMF', unfilled('CD', 'CH', 'RMOL'))),
    91: storingMixingRatio(scheme('MM5')),
  },
};

const NO_TKE = unfilled('QKE', 'TKE_PBL');
const IN_TKE_PBL = unfilled('QKE');
const IN_QKE = unfilled('TKE_PBL');

export const BOUNDARY_LAYER: SchemePart = {
  attribute: 'BL_PBL_PHYSICS',
  governs: ['PBLH', 'QKE', 'TKE_PBL'],
  schemes: {
    0: scheme('no boundary layer', NO_TKE),
    1: scheme('YSU', NO_TKE),
    2: scheme('MYJ', IN_TKE_PBL),
    3: scheme('GFS', NO_TKE),
    4: scheme('QNSE', IN_TKE_PBL),
    5: scheme('MYNN', IN_QKE),
    6: scheme('MYNN level 3', IN_QKE),
    7: scheme('ACM2', NO_TKE),
    8: scheme('BouLac', IN_TKE_PBL),
    9: scheme('UW', IN_TKE_PBL),
    10: scheme('TEMF', NO_TKE),
    11: scheme('Shin-Hong', IN_TKE_PBL, perhaps('fills TKE_PBL only under shinhong_tke_diag = 1', 'TKE_PBL')),
    12: scheme('GBM', IN_TKE_PBL),
    16: scheme('EEPS', NO_TKE),
    17: scheme('KEPS', IN_TKE_PBL),
    99: scheme('MRF', NO_TKE),
  },
};

const SNOWFALL: Fields = ['SNOWNC', 'SNOW_ACC_NC'];
const GRAUPEL_FALL: Fields = ['GRAUPELNC', 'GRAUPEL_ACC_NC'];
const NUMBERS: Fields = ['QNRAIN', 'QNSNOW', 'QNGRAUPEL'];

const NO_HAIL = none('QHAIL', 'HAILNC');
/** The lightning potential index is computed only where there is graupel. */
const NO_GRAUPEL = all(NO_HAIL, none('QGRAUP', ...GRAUPEL_FALL), unfilled('LPI'));
const NO_ICE = all(NO_GRAUPEL, none('QICE', 'QSNOW', 'SR', ...SNOWFALL));
const ONE_MOMENT = unfilled(...NUMBERS);
const RAIN_NUMBER = unfilled('QNSNOW', 'QNGRAUPEL');
const NO_RADAR = unfilled('REFL_10CM');
/** Where the version or a switch leaves hail out, these are rightly zero. */
const HAIL_AS_CHOSEN = marked(['QHAIL', 'HAILNC'], () => ({ is: 'unknown' }));
const WITHOUT_CLOUD_ICE = warned(
  "Goddard's SNOWNC lacks the cloud ice that reaches the ground, 7 % of the snow in one run",
  ...SNOWFALL,
);

function goddard(version: number): Departures {
  const hail = version < 401 ? NO_HAIL : {};
  return all(ONE_MOMENT, WITHOUT_CLOUD_ICE, Number.isNaN(version) ? HAIL_AS_CHOSEN : hail);
}

function wsm6(version: number): Departures {
  return all(NO_HAIL, ONE_MOMENT, version === 406 ? wrong('leaves REFL_10CM blank in WRF 4.6.0', 'REFL_10CM') : {});
}

const FERRIER = all(NO_GRAUPEL, ONE_MOMENT, NO_RADAR, unfilled(...SNOWFALL));
/** One kind of ice, which stands for snow, graupel and hail too. */
const FREE_ICE = all(NO_GRAUPEL, RAIN_NUMBER, none('QSNOW'));

function morrison(version: number): Departures {
  const isHail = "Morrison's QGRAUP is hail unless morr_rimed_ice = 0, which the output does not record";
  return all(NO_HAIL, version >= 400 ? noted(isHail, 'QGRAUP') : {});
}

// prettier-ignore
export const MICROPHYSICS: SchemePart = {
  attribute: 'MP_PHYSICS',
  governs: [
    ...CONDENSATES, ...NUMBERS, 'RAINNC', 'PREC_ACC_NC', ...SNOWFALL, ...GRAUPEL_FALL, 'HAILNC', 'SR', 'REFL_10CM', 'LPI',
    'H_DIABATIC',
  ],
  schemes: {
    0: scheme('no microphysics', NO_ICE, ONE_MOMENT, NO_RADAR, none('QCLOUD', 'QRAIN', 'RAINNC', 'PREC_ACC_NC', 'H_DIABATIC')),
    1: scheme('Kessler', NO_ICE, ONE_MOMENT, NO_RADAR),
    2: scheme('Purdue Lin', NO_HAIL, ONE_MOMENT),
    3: scheme('WSM3', NO_GRAUPEL, ONE_MOMENT, NO_RADAR, none('QICE', 'QSNOW'),
      noted('WSM3 keeps ice and snow in QCLOUD and QRAIN', 'QCLOUD', 'QRAIN')),
    4: scheme('WSM5', NO_GRAUPEL, ONE_MOMENT),
    5: scheme('Ferrier', FERRIER, none('QSNOW')),
    6: { name: 'WSM6', departures: wsm6 },
    7: { name: 'Goddard', departures: goddard },
    8: scheme('Thompson', NO_HAIL, RAIN_NUMBER),
    9: scheme('Milbrandt-Yau'),
    10: { name: 'Morrison', departures: morrison },
    11: scheme('CAM 5.1', NO_GRAUPEL, NO_RADAR, unfilled('QNGRAUPEL')),
    13: scheme('SBU-YLin', NO_GRAUPEL, ONE_MOMENT, NO_RADAR, unfilled(...SNOWFALL, 'SR')),
    14: scheme('WDM5', NO_GRAUPEL, RAIN_NUMBER),
    15: scheme('advected Ferrier', FERRIER, none('QSNOW')),
    16: scheme('WDM6', NO_HAIL, RAIN_NUMBER),
    17: scheme('NSSL'),
    18: { name: 'NSSL', departures: (version) => (version < 406 ? {} : HAIL_AS_CHOSEN) },
    19: scheme('NSSL with one moment', ONE_MOMENT),
    21: scheme('NSSL after Gilmore', NO_HAIL, ONE_MOMENT),
    22: scheme('NSSL without hail', NO_HAIL),
    24: scheme('WSM7', ONE_MOMENT),
    26: scheme('WDM7', RAIN_NUMBER),
    27: scheme('UDM', RAIN_NUMBER),
    28: scheme('Thompson with aerosols', NO_HAIL, RAIN_NUMBER),
    29: scheme('RCON', NO_HAIL, RAIN_NUMBER),
    30: scheme('fast spectral bins', NO_HAIL, NO_RADAR, unfilled('SR')),
    32: scheme('full spectral bins'),
    38: scheme('Thompson with hail in its graupel', NO_HAIL, unfilled('QNSNOW')),
    40: { name: 'Morrison with aerosols', departures: morrison },
    50: scheme('P3', FREE_ICE),
    51: scheme('P3', FREE_ICE),
    52: scheme('P3', FREE_ICE),
    53: scheme('P3', FREE_ICE),
    55: scheme('ISHMAEL', FREE_ICE, unfilled('SR')),
    56: scheme('NTU', NO_RADAR),
    95: scheme('Eta', FERRIER, none('QICE')),
    96: scheme('MAD-WRF', NO_GRAUPEL, ONE_MOMENT, NO_RADAR, none('QRAIN', 'RAINNC', 'PREC_ACC_NC', 'SR', ...SNOWFALL)),
    97: scheme('Goddard without hail', NO_HAIL, ONE_MOMENT, WITHOUT_CLOUD_ICE),
    106: scheme('WSM6R', NO_HAIL, ONE_MOMENT, NO_RADAR, unfilled(...SNOWFALL, ...GRAUPEL_FALL, 'SR')),
  },
};

const CUMULUS_NAMES = {
  1: 'Kain-Fritsch',
  2: 'Betts-Miller-Janjic',
  3: 'Grell-Freitas',
  4: 'scale-aware SAS',
  5: 'Grell 3D',
  6: 'Tiedtke',
  7: 'Zhang-McFarlane',
  10: 'Kain-Fritsch with CuP',
  11: 'multi-scale Kain-Fritsch',
  14: 'KIAPS SAS',
  16: 'new Tiedtke',
  93: 'Grell-Devenyi',
  94: 'SAS',
  95: 'old SAS',
  96: 'new SAS',
  99: 'old Kain-Fritsch',
};

export const CUMULUS: SchemePart = {
  attribute: 'CU_PHYSICS',
  governs: ['RAINC', 'PREC_ACC_C'],
  schemes: {
    0: scheme('no cumulus scheme', none('RAINC', 'PREC_ACC_C')),
    ...Object.fromEntries(Object.entries(CUMULUS_NAMES).map(([option, name]) => [option, scheme(name)])),
  },
};

export const SHALLOW_CUMULUS: SchemePart = {
  attribute: 'SHCU_PHYSICS',
  governs: ['RAINSH'],
  schemes: {
    0: scheme('no shallow cumulus', none('RAINSH')),
    1: scheme('Grell 3D', none('RAINSH')),
    2: scheme('UW'),
    3: scheme('GRIMS', none('RAINSH')),
    4: scheme('NSAS'),
    5: scheme('Deng', {
      RAINSH: {
        is: 'filled',
        falls: true,
        note: "Deng's scheme keeps only its last step's rain in RAINSH, so most shallow rain is not counted",
      },
    }),
  },
};

/** The fluxes at the top and the bottom, under all and clear skies, and their totals. */
function budget(band: 'SW' | 'LW'): Fields {
  const fluxes = RADIATION.filter((field) => field.startsWith(band));
  return fluxes.flatMap((field) => [field, `AC${field}` as const]);
}

const BEAMS: Fields = ['SWDDIR', 'SWDDNI', 'SWDDIF'];
const NO_SHORTWAVE_BUDGET = unfilled(...budget('SW'));
const NO_LONGWAVE_BUDGET = unfilled(...budget('LW'));
const SPLIT_BEAM = noted(
  "the radiation scheme has no direct beam, so WRF estimates it from the sky's clearness",
  ...BEAMS,
);

export const SHORTWAVE: SchemePart = {
  attribute: 'RA_SW_PHYSICS',
  governs: [...budget('SW'), ...BEAMS, 'SWDOWN'],
  schemes: {
    0: scheme('no shortwave radiation', NO_SHORTWAVE_BUDGET, unfilled(...BEAMS, 'SWDOWN')),
    1: scheme('Dudhia', NO_SHORTWAVE_BUDGET, SPLIT_BEAM),
    2: scheme('old Goddard', NO_SHORTWAVE_BUDGET, SPLIT_BEAM),
    3: scheme('CAM'),
    4: takingAerosols(scheme('RRTMG')),
    5: takingAerosols(scheme('Goddard', NO_SHORTWAVE_BUDGET)),
    7: scheme('Fu-Liou-Gu', NO_SHORTWAVE_BUDGET),
    14: takingAerosols(scheme('RRTMG-K', unfilled(...BEAMS))),
    24: takingAerosols(scheme('fast RRTMG')),
    99: scheme('GFDL', NO_SHORTWAVE_BUDGET, SPLIT_BEAM),
  },
};

export const LONGWAVE: SchemePart = {
  attribute: 'RA_LW_PHYSICS',
  governs: [...budget('LW'), 'GLW', 'OLR'],
  schemes: {
    0: scheme('no longwave radiation', NO_LONGWAVE_BUDGET, unfilled('GLW', 'OLR')),
    1: scheme('RRTM', NO_LONGWAVE_BUDGET),
    3: scheme('CAM'),
    4: scheme('RRTMG'),
    5: scheme('Goddard', NO_LONGWAVE_BUDGET),
    7: scheme('Fu-Liou-Gu', NO_LONGWAVE_BUDGET, unfilled('OLR')),
    14: scheme('RRTMG-K'),
    24: scheme('fast RRTMG'),
    31: scheme('Held-Suarez', NO_LONGWAVE_BUDGET, unfilled('GLW', 'OLR')),
    99: scheme('GFDL', NO_LONGWAVE_BUDGET, unfilled('OLR')),
  },
};

export const AEROSOLS: SchemePart = {
  attribute: 'AER_OPT',
  governs: ['AOD5502D', 'TAOD5502D'],
  schemes: {
    0: scheme('no aerosols', unfilled('AOD5502D', 'TAOD5502D')),
    1: scheme("Tegen's climatology", unfilled('AOD5502D', 'TAOD5502D')),
    2: scheme('prescribed aerosols', unfilled('TAOD5502D')),
    3: scheme("Thompson's aerosols"),
  },
};

export const PARTS: readonly SchemePart[] = [
  LAND_MODEL,
  SURFACE_LAYER,
  BOUNDARY_LAYER,
  MICROPHYSICS,
  CUMULUS,
  SHALLOW_CUMULUS,
  SHORTWAVE,
  LONGWAVE,
  AEROSOLS,
];

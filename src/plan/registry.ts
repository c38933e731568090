/**
 * Which fields WRF holds under which options, and the streams that it writes them to unless told otherwise. These are the
 * facts on which the Registries of WRF 4.5.1 and 4.7.1 agree. Left out are chemistry, fire, stochastic physics, the bins
 * of spectral microphysics, and those numbers and profiles that take no room and that no diagnostic reads.
 */

/** `line` has no horizontal extent. A number is so many planes of the grid, and the others count planes by the namelist. */
export type Depth = 'line' | 'air' | 'soil' | 'pressure' | 'height' | 'category' | number;

export interface Registered {
  readonly name: string;
  readonly depth: Depth;
  /** 0 is the wrfout, and the others are the auxiliary streams. */
  readonly streams: readonly number[];
}

/** Any one of these options must have one of its values. */
type Condition = Readonly<Record<string, readonly number[]>>;

interface Row {
  readonly when?: Condition;
  readonly fields: readonly Registered[];
}

const ALWAYS = undefined;

function row(when: Condition | undefined, names: Partial<Record<Depth, string>>, streams: number[] = [0]): Row {
  const fields = Object.entries(names).flatMap(([key, list = '']) => {
    const depth = (Number(key) || key) as Depth;
    return (list.match(/\S+/g) ?? []).map((name) => ({ name, depth, streams }));
  });
  return { when, fields };
}

// prettier-ignore
const ROWS: readonly Row[] = [
  row(ALWAYS,
    { category: 'LANDUSEF', 1: 'SFCEVP QSFC CH SWDDIR SWDDNI SWDDIF AOD5502D ZNT CD RMOL', air: 'H_DIABATIC' }, []),
  row(ALWAYS, {
    line: 'ZNU ZNW ZS DZS DNW ITIMESTEP XTIME P_TOP',
    1: `
    VAR_SSO MUB NEST_POS TH2 AREA2D DX2D SHDMAX SHDMIN SNOALB SEAICE XICEM SFROFF UDROFF IVGTYP ISLTYP VEGFRA GRDFLX
    ACGRDFLX ACSNOM SNOW SNOWH CANWAT SSTSK WATER_DEPTH COSZEN LAI VAR O3_GFS_DU MAPFAC_M MAPFAC_U MAPFAC_V MAPFAC_MX
    MAPFAC_MY MAPFAC_UX MAPFAC_UY MAPFAC_VX MF_VX_INV MAPFAC_VY F E SINALPHA COSALPHA TSK SNOWNC GRAUPELNC HAILNC
    SWDOWN GLW SWNORM OLR XLAT_U XLONG_U XLAT_V XLONG_V ALBEDO CLAT ALBBCK EMISS NOAHRES TMN XLAND UST PBLH HFX QFX LH
    ACHFX ACLHF SNOWC SR PCB PC LAKEMASK SST SST_INPUT`,
    air: 'U V W PH PHB T THM P PB P_HYD CLDFRA',
    soil: 'TSLB SMOIS SH2O',
  }),
  row(ALWAYS, { 1: 'HGT LANDMASK' }, [0, 5, 6]),
  row(ALWAYS, { 1: 'LU_INDEX MU PSFC RAINC RAINSH RAINNC', air: 'QVAPOR' }, [0, 1]),
  row(ALWAYS, { 1: 'Q2 T2 U10 V10' }, [0, 1, 22, 23]),
  row(ALWAYS, { 1: 'XLAT XLONG' }, [0, 1, 5, 6, 22, 23]),
  row(ALWAYS, { line: 'C1H C2H' }, [0, 22, 23, 24]),
  row({ bucketf_opt: [1] }, { 1: `
    I_ACSWUPT I_ACSWUPTC I_ACSWDNT I_ACSWDNTC I_ACSWUPB I_ACSWUPBC I_ACSWDNB I_ACSWDNBC I_ACLWUPT I_ACLWUPTC I_ACLWDNT
    I_ACLWDNTC I_ACLWUPB I_ACLWUPBC I_ACLWDNB I_ACLWDNBC` }),
  row({ bucketr_opt: [1] }, { 1: 'I_RAINC I_RAINNC' }),
  row({ prec_acc_opt: [1] }, { 1: 'PREC_ACC_C PREC_ACC_NC SNOW_ACC_NC' }),
  row({ ra_lw_physics: [3], ra_sw_physics: [3, 4, 14, 24] }, { 1: `
    ACSWUPT ACSWUPTC ACSWDNT ACSWDNTC ACSWUPB ACSWUPBC ACSWDNB ACSWDNBC SWUPT SWUPTC SWDNT SWDNTC SWUPB SWUPBC SWDNB
    SWDNBC` }),
  row({ ra_lw_physics: [3, 4, 14, 24], ra_sw_physics: [3] }, { 1: `
    ACLWUPT ACLWUPTC ACLWDNT ACLWDNTC ACLWUPB ACLWUPBC ACLWDNB ACLWDNBC LWUPT LWUPTC LWDNT LWDNTC LWUPB LWUPBC LWDNB
    LWDNBC` }),
  row({ ra_lw_physics: [5] }, { 1: 'TLWDN TLWUP SLWDN SLWUP' }),
  row({ ra_lw_physics: [5], ra_sw_physics: [5] }, { 1: 'COD2D_OUT CTOP2D_OUT' }),
  row({ ra_sw_physics: [5] }, { 1: 'TSWDN TSWUP SSWDN SSWUP' }),
  row({ swint_opt: [2] }, { 1: 'SWDOWN2 SWDOWNC2 SWDDNIC2' }),
  row({ solar_diagnostics: [1] }, { 1: `
    CLDFRAC2D WVP LWP IWP SWP WP_SUM LWP_TOT IWP_TOT WP_TOT_SUM RE_QC RE_QI RE_QS RE_QC_TOT RE_QI_TOT TAU_QC TAU_QI
    TAU_QS TAU_QC_TOT TAU_QI_TOT CBASEHT CTOPHT CBASEHT_TOT CTOPHT_TOT CLRNIDX SZA GHI_ACCUM` }),
  row({ mp_physics: [
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 16, 17, 18, 19, 21, 22, 24, 26, 27, 28, 29, 30, 32, 38, 40,
    50, 51, 52, 53, 55, 56, 95, 96, 97, 106,
  ] }, { air: 'QCLOUD' }),
  row({ mp_physics: [
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 16, 17, 18, 19, 21, 22, 24, 26, 27, 28, 29, 30, 32, 38, 40,
    50, 51, 52, 53, 55, 56, 95, 97, 106,
  ] }, { air: 'QRAIN' }),
  row({ mp_physics: [14, 16, 18, 26, 27, 30, 32] }, { air: 'QNCCN' }),
  row({ mp_physics: [17, 18] }, { air: 'QVHAIL' }),
  row({ mp_physics: [17, 18, 19, 22, 38] }, { air: 'QVGRAUPEL' }),
  row({ mp_physics: [17, 18, 22] }, { air: 'QNDROP' }),
  row({ mp_physics: [
    2, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 16, 17, 18, 19, 21, 22, 24, 26, 27, 28, 29, 30, 32, 38, 40,
    50, 51, 52, 53, 55, 56, 96, 97, 106,
  ] }, { air: 'QICE' }),
  row({ mp_physics: [
    2, 4, 6, 7, 8, 9, 10, 11, 13, 14, 16, 17, 18, 19, 21, 22, 24, 26, 27, 28, 29, 30, 32, 38, 40, 56, 95, 96, 97, 106,
  ] }, { air: 'QSNOW' }),
  row({ mp_physics: [
    2, 6, 7, 8, 9, 10, 16, 17, 18, 19, 21, 22, 24, 26, 27, 28, 29, 30, 32, 38, 40, 56, 97, 106,
  ] }, { air: 'QGRAUP' }),
  row({ mp_physics: [28, 29, 38] }, { 1: 'QNWFA2D QNIFA2D TAOD5502D', air: 'QNWFA QNIFA QNBCA' }),
  row({ mp_physics: [5, 95] }, { air: 'CWM F_ICE_PHY F_RAIN_PHY F_RIMEF_PHY' }),
  row({ mp_physics: [50, 51, 52, 53] }, { air: 'QIR QIB' }),
  row({ mp_physics: [50, 51, 52, 53, 55] }, { air: 'V_ICE D_ICE RHO_ICE' }),
  row({ mp_physics: [52, 55] }, { air: 'QICE2 QNICE2 V_ICE2 D_ICE2 RHO_ICE2' }),
  row({ mp_physics: [55] }, { air: 'QICE3 QNICE3' }),
  row({ mp_physics: [7] }, { air: 'PHYS_TOT' }),
  row({ mp_physics: [7], ra_lw_physics: [5], ra_sw_physics: [5] },
    { air: 'RE_CLOUD_GSFC RE_RAIN_GSFC RE_ICE_GSFC RE_SNOW_GSFC RE_GRAUPEL_GSFC RE_HAIL_GSFC' }),
  row({ mp_physics: [7, 9, 17, 18, 19, 24, 26, 27, 32, 56] }, { air: 'QHAIL' }),
  row({ mp_physics: [
    8, 9, 10, 11, 14, 16, 17, 18, 22, 26, 27, 28, 29, 30, 32, 38, 40, 50, 51, 52, 53, 55, 56,
  ] }, { air: 'QNRAIN' }),
  row({ mp_physics: [8, 9, 10, 11, 17, 18, 22, 28, 29, 30, 32, 38, 40, 50, 51, 52, 53, 55, 56] }, { air: 'QNICE' }),
  row({ mp_physics: [9, 10, 11, 17, 18, 22, 30, 32, 40, 56] }, { air: 'QNSNOW' }),
  row({ mp_physics: [9, 10, 17, 18, 22, 30, 32, 38, 40, 56] }, { air: 'QNGRAUPEL' }),
  row({ mp_physics: [9, 11, 14, 16, 26, 27, 28, 29, 30, 32, 38, 40, 51, 52, 53, 56] }, { air: 'QNCLOUD' }),
  row({ mp_physics: [9, 17, 18, 32, 56] }, { air: 'QNHAIL' }),
  row({ compute_radar_ref: [1], mp_physics: [50, 51, 52, 53, 55] }, { air: 'REFL_10CM' }),
  row({ compute_radar_ref: [1] }, { 1: 'REFD_MAX' }, [0, 2]),
  row({ bl_mynn_edmf: [1] }, { 1: 'MAXMF' }),
  row({ bl_mynn_output: [1] },
    { air: 'EDMF_A EDMF_W EDMF_THL EDMF_QT EDMF_ENT EDMF_QC SUB_THL3D SUB_SQV3D DET_THL3D DET_SQV3D' }),
  row({ bl_pbl_physics: [10] }, {
    air: `
    TE_TEMF KH_TEMF KM_TEMF SHF_TEMF QF_TEMF UW_TEMF VW_TEMF WUPD_TEMF MF_TEMF THUP_TEMF QTUP_TEMF QLUP_TEMF CF3D_TEMF`,
    1: 'HD_TEMF LCL_TEMF HCT_TEMF CFM_TEMF',
  }),
  row({ bl_pbl_physics: [12] }, { air: 'EXCH_TKE' }),
  row({ bl_pbl_physics: [16] }, { air: 'PEK_PBL PEP_PBL' }),
  row({ bl_pbl_physics: [17] }, { air: 'DISS_PBL TPE_PBL PR_PBL' }),
  row({ bl_pbl_physics: [2, 4, 5, 8, 11, 12] }, { air: 'EL_PBL' }),
  row({ bl_pbl_physics: [2, 4, 5, 8, 9, 11, 12, 17], mp_physics: [11], sf_sfclay_physics: [2] }, { air: 'TKE_PBL' }),
  row({ bl_pbl_physics: [5] }, { air: 'QKE' }),
  row({ tke_budget: [1] }, { air: 'QSHEAR QBUOY QDISS QWT DTKE' }),
  row({ sf_sfclay_physics: [10] }, { 1: 'WM_TEMF' }),
  row({ sf_sfclay_physics: [2, 4] }, { 1: 'U10E V10E' }),
  row({ sf_lake_physics: [1] }, {
    1: 'LAKEDEPTH2D SAVEDTKE12D SNOWDP2D H2OSNO2D SNL2D T_GRND2D',
    10: 'T_LAKE3D LAKE_ICEFRAC3D Z_LAKE3D DZ_LAKE3D WATSAT3D CSOL3D TKMG3D TKDRY3D TKSATU3D',
    15: 'T_SOISNO3D H2OSOI_ICE3D H2OSOI_LIQ3D H2OSOI_VOL3D Z3D DZ3D',
    16: 'ZI3D',
  }),
  row({ sf_ocean_physics: [1, 2] }, { 1: 'TML T0ML HML H0ML HUML HVML TMOML' }),
  row({ sf_surface_mosaic: [1], sf_surface_physics: [2] }, { soil: 'SMCREL' }),
  row({ sf_surface_physics: [3] }, { 1: 'ACRUNOFF RHOSNF SNOWFALLAC SOILT1' }),
  row({ sf_surface_physics: [4] }, { 1: `
    ISNOW TV TG CANICE CANLIQ EAH TAH CM CH FWET SNEQVO ALBOLD QSNOWXY QRAINXY WSLAKE ZWT WA WT LFMASS RTMASS STMASS
    WOOD STBLCP FASTCP XSAI TAUSS T2V T2B Q2V Q2B TRAD NEE GPP NPP FVEG QIN RUNSF RUNSB ECAN EDIR ETRAN FSA FIRA APAR
    PSN SAV SAG RSSUN RSSHA BGAP WGAP TGV TGB CHV CHB SHG SHC SHB EVG EVB GHV GHB IRG IRC IRB TR EVC CHLEAF CHUC CHV2
    CHB2 CHSTAR SMCWTD RECH QRFS QSPRINGS QSLAT ACINTS ACINTR ACDRIPR ACTHROR ACEVAC ACDEWC FORCTLSM FORCQLSM FORCPLSM
    FORCZLSM FORCWLSM ACRAINLSM ACRUNSB ACRUNSF ACECAN ACETRAN ACEDIR ACQLAT ACQRF ACETLSM ACSNOWLSM ACSUBC ACFROC
    ACFRZC ACMELTC ACSNBOT ACSNMELT ACPONDING ACSNSUB ACSNFRO ACRAINSNOW ACDRIPS ACTHROS ACSAGB ACIRB ACSHB ACEVB
    ACGHB ACPAHB ACSAGV ACIRG ACSHG ACEVG ACGHV ACPAHG ACSAV ACIRC ACSHC ACEVC ACTR ACPAHV ACSWDNLSM ACSWUPLSM
    ACLWDNLSM ACLWUPLSM ACSHFLSM ACLHFLSM ACGHFLSM ACPAHLSM ACCANHS SOILENERGY SNOWENERGY ACEFLXB GRAIN GDD CROPCAT
    PGS QTDRAIN IRNUMSI IRNUMMI IRNUMFI IRSIVOL IRMIVOL IRFIVOL IRELOSS IRRSPLH`, 3: 'TSNO SNICE SNLIQ', 7: 'ZSNSO' }),
  row({ sf_surface_physics: [5] }, { 17: 'PCT_PFT', 1: 'SABV SABG LWUP T2M_MAX T2M_MIN T2CLM', 4: `
    LHSOI LHVEG LHTRAN T_GRND T_VEG T_VEG24 T_VEG240 FSUN FSUN24 FSUN240 FSD24 FSD240 FSI24 FSI240 LAIP H2OCAN T_REF2M
    Q_REF2M` }),
  row({ sf_surface_physics: [7] },
    { 1: 'VEGF_PX IMPERV CANFRA LAI_PX WWLT_PX WFC_PX WSAT_PX CLAY_PX CSAND_PX FMSAND_PX' }),
  row({ sf_surface_physics: [8] }, { 1: `
    SIBBR SIBEGS SIBECI SIBECT SIBEGI SIBEGT SIBSUP SIBLUP SIBWAT SIBSHC SIBSHG SIBLAI SIBVCF SIBZ00 SIBVEG` }),
  row({ gwd_used: [1] }, { air: 'DTAUX3D DTAUY3D', 1: 'DUSFCG DVSFCG CON OA1 OA2 OA3 OA4 OL1 OL2 OL3 OL4' }),
  row({ gwd_used: [3] }, { 1: `
    VARLS CONLS OA1LS OA2LS OA3LS OA4LS OL1LS OL2LS OL3LS OL4LS VARSS CONSS OA1SS OA2SS OA3SS OA4SS OL1SS OL2SS OL3SS
    OL4SS` }),
  row({ output_diagnostics: [1] }, { 1: `
    T2MIN T2MAX TT2MIN TT2MAX T2MEAN T2STD Q2MIN Q2MAX TQ2MIN TQ2MAX Q2MEAN Q2STD SKINTEMPMIN SKINTEMPMAX TSKINTEMPMIN
    TSKINTEMPMAX SKINTEMPMEAN SKINTEMPSTD U10MAX V10MAX SPDUV10MAX TSPDUV10MAX U10MEAN V10MEAN SPDUV10MEAN U10STD
    V10STD SPDUV10STD RAINCVMAX RAINNCVMAX TRAINCVMAX TRAINNCVMAX RAINCVMEAN RAINNCVMEAN RAINCVSTD RAINNCVSTD` }, [3]),
  row({ p_lev_diags: [1] }, { line: 'P_PL', pressure: 'U_PL V_PL T_PL RH_PL GHT_PL S_PL TD_PL Q_PL' }, [23]),
  row({ z_lev_diags: [1] }, { line: 'Z_ZL', height: 'U_ZL V_ZL T_ZL RH_ZL GHT_ZL S_ZL TD_ZL Q_ZL P_ZL' }, [22]),
  row({ nwp_diagnostics: [1] }, { 1: 'GRPL_MAX' }),
  row({ nwp_diagnostics: [1] }, { 1: 'HAIL_MAXK1 HAIL_MAX2D' }, [0, 2]),
  row({ diag_nwp2: [1] },
    { 1: 'SEALEVELP RAIN LIQRAIN TPW', air: 'TEMPERATURE GEOHEIGHT PRESSURE UMET VMET SPEED DIR POTENTIAL_T RH' }, [1]),
  row({ lightning_option: [1, 2, 3, 11] }, { 1: 'IC_FLASHCOUNT CG_FLASHCOUNT' }),
  row({ lightning_option: [3] }, { 1: 'LPI' }),
  row({ afwa_severe_opt: [1], nwp_diagnostics: [1] }, { 1: 'W_MEAN' }),
  row({ afwa_buoy_opt: [1] }, { 1: 'AFWA_CAPE_MU AFWA_CIN_MU' }, [0, 2]),
  row({ afwa_buoy_opt: [1], afwa_severe_opt: [1] }, { 1: 'AFWA_CAPE AFWA_CIN AFWA_ZLFC AFWA_PLFC AFWA_LIDX' }, [0, 2]),
  row({ afwa_cloud_opt: [1] }, { 1: 'AFWA_CLOUD AFWA_CLOUD_CEIL' }, [0, 2]),
  row({ afwa_diag_opt: [1] }, { 1: 'AFWA_MSLP AFWA_TOTPRECIP AFWA_PWAT' }, [0, 2]),
  row({ afwa_icing_opt: [1] }, { 1: 'FZLEV ICINGTOP ICINGBOT QICING_LG_MAX QICING_SM_MAX ICING_LG ICING_SM' }, [0, 2]),
  row({ afwa_ptype_opt: [1] }, { 1: 'AFWA_RAIN AFWA_SNOW AFWA_ICE AFWA_FZRA AFWA_SNOWFALL' }, [0, 2]),
  row({ afwa_radar_opt: [1] }, { 1: 'REFD_COM REFD ECHOTOP' }, [0, 2]),
  row({ afwa_severe_opt: [1] }, { 1: 'TCOLI_MAX GRPL_FLX_MAX AFWA_HAIL AFWA_LLWS AFWA_TORNADO' }, [0, 2]),
  row({ afwa_severe_opt: [1], nwp_diagnostics: [1] }, { 1: 'WSPD10MAX W_UP_MAX W_DN_MAX UP_HELI_MAX' }, [0, 2]),
  row({ afwa_therm_opt: [1] }, { 1: 'AFWA_HEATIDX AFWA_WCHILL AFWA_FITS' }, [0, 2]),
  row({ afwa_turb_opt: [1] },
    { 7: 'AFWA_TURB', 1: 'AFWA_LLTURB AFWA_LLTURBLGT AFWA_LLTURBMDT AFWA_LLTURBSVR' }, [0, 2]),
  row({ afwa_vil_opt: [1] }, { 1: 'VIL RADARVIL' }, [0, 2]),
  row({ afwa_vis_opt: [1] }, { 1: 'AFWA_VIS AFWA_VIS_ALPHA AFWA_VIS_DUST' }, [0, 2]),
  // CDXWRF, as version 2 writes it with all its diagnostics compiled in.
  row({ output_cordex: [1] }, { air: 'HUR HUS ZG PRESS TA UA VA WS', soil: 'MRSOL', 1: `
    LON LAT CLTMEAN CLLMEAN CLMMEAN CLHMEAN MRSO PRW PSL CLWVI CLIVI HURS HUSS SLW UAS VAS WSS WSGSMAX UGSMAX VGSMAX
    WSGSPERCEN TOTWSGSMAX TOTUGSMAX TOTVGSMAX TOTWSGSPERCEN WSZ100 UZ100 VZ100 WSZ50 UZ50 VZ50 TAZ50 QVZ50 WSZ100MAX
    UZ100MAX VZ100MAX SUND TAUU TAUV TAUUGEN TAUVGEN RSDS RLDS HFLS HFSS RSUS RLUS RSUSGEN RLUSGEN EVSPSBL EVSPSBLPOT
    EVSPSBLPOTGEN CDCDX CDGEN SNC SND MRROS MRRO PR PRL PRC PRSH PRSN SNW RSDT RSUT RLUT CDXPS CDXTS TAS_HM QVS_HM
    ZMLAGEN CLGVI CLHVI IUTMEAN IVTMEAN ZEROISOTHERM TFOG FOGVISBLTYMIN FOGVISBLTYMAX FOGVISBLTYMEAN TDSMIN TDSMAX
    TDSMEAN TWSMIN TWSMAX TWSMEAN` }, [9]),
  row({ convxtrm_diag: [1] }, { 1: `
    CAPEMIN CAPEMAX CAPEMEAN CINMIN CINMAX CINMEAN LFCPMIN LFCPMAX LFCPMEAN LFCZMIN LFCZMAX LFCZMEAN LIMEAN LIMIN LIMAX` }, [9]),
  row({ output_cordex: [1] }, { pressure: 'HUS_PL W_PL UER_PL VER_PL WS_PL QC_PL QR_PL QS_PL QI_PL QG_PL QH_PL' }, [23]),
];

const KNOWN: ReadonlySet<string> = new Set(ROWS.flatMap(({ fields }) => fields.map(({ name }) => name)));

/** True if the table has the field, under any options. */
export const isRegistered = (name: string): boolean => KNOWN.has(name);

/** The fields that WRF holds, and so can write. `option` gives the value of one of the namelist's options. */
export function fieldsUnder(option: (key: string) => number | undefined): Map<string, Registered> {
  const holds = ({ when }: Row): boolean =>
    !when || Object.entries(when).some(([key, values]) => values.includes(option(key) ?? NaN));
  return new Map(ROWS.filter(holds).flatMap(({ fields }) => fields.map((field) => [field.name, field] as const)));
}

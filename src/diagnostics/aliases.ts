/** Other programs' names for our variables. */
import type { Settings } from '../settings/options.js';

/** CDXWRF's, from Fita et al. (2019), Fita (2024), the module's manual and its output. They are taken as ours. */
const NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    sic: 'siconca',
    wss: 'sfcWind',
    sfcwind: 'sfcWind',
    cdxps: 'ps',
    cdxts: 'ts',
    cdxcape: 'cape',
    cdcdx: 'cd',
    zlfc: 'lfcz',
    plfc: 'lfcp',
    lidx: 'li',
    usgs: 'ugs',
    vsgs: 'vgs',
    wsgsmax100m: 'wsgs100mmax',
    wsgsmax100: 'wsgs100mmax',
    tot_lightning: 'total_lightning',
    fogvis: 'fogvisblty',
    qvs_hm: 'huss_hm',
    twc: 'tws',
    // Misprints in the papers' tables.
    capev: 'cape',
    chlmean: 'clhmean',
    cinmeann: 'cinmean',
    lfcf: 'lfcp',
    tauuv: 'tauv',
  }),
);

const PATTERNS: readonly (readonly [RegExp, string])[] = [
  // CDXWRF takes a component when the speed is largest.
  [/^([uv])z(\d+)max$/, '$1a$2matmax'],
  [/^([uv])z(\d+)$/, '$1a$2m'],
  [/^([uv])(\d+)m$/, '$1a$2m'],
  [/^(ws|ta)z(\d+)$/, '$1$2m'],
  [/^qvz(\d+)$/, 'hus$1m'],
  // Vapour in the low and middle layers. A bare h is hail.
  [/^(wbac(?:pw|f|z)[lm])$/, '$1v'],
  [/^(q[vcrsigh])([hz]adv)$/, '$1_$2'],
];

function translate(name: string): string | undefined {
  const [pattern, replacement] = PATTERNS.find(([own]) => own.test(name)) ?? [];
  if (pattern) return name.replace(pattern, replacement!);
  if (NAMES.has(name)) return NAMES.get(name);
  const [, stem, statistic] = /^(.+)(min|max|mean)$/.exec(name) ?? [];
  const base = stem && translate(stem);
  return base && base + statistic;
}

/** Our name for one of CDXWRF's, or undefined. Its files have the names in capitals, which are accepted too. */
export function ourName(name: string): string | undefined {
  if (name !== name.toUpperCase() && name !== 'Press') return translate(name);
  return translate(name.toLowerCase()) ?? name.toLowerCase();
}

/** CDXWRF's names keep their 100 and 50 whatever height its namelist gives them. Ours then have that height. */
export function atChosenHeight(name: string, { z100m_wind: upper, z50m: lower }: Settings = {}): string {
  const [, wind, other] = /^(?:(?:ws|u|v)z(100)|(?:ws|u|v|ta|qv)z(50))(?:min|max|mean)?$/i.exec(name) ?? [];
  const height = wind ? upper : other && lower;
  if (!height) return name;
  return ourName(name)?.replace(`${wind ?? other}m`, `${Number(height.toFixed(2))}m`) ?? name;
}

const REASONS: readonly (readonly [RegExp, string])[] = [
  [/^(lon|lat)$/, 'It is a coordinate, which every output file holds.'],
  [/^[a-z]+_pl$/, 'Each pressure level is a variable of its own: ask for qc850 or ta500, for example.'],
  [/^cli$/, 'Low cloud is cll. In CMIP, cli is cloud ice, which is qi850 and its like here.'],
  [/^(max)?praccmov$/, 'Add the length of the sum: 30min, 1h, 3h, 6h or 24h, as in praccmov3h or maxpraccmov3h.'],
];

/** Why one of CDXWRF's names is not a variable here, and what to ask for. Undefined for any other name. */
export function whyNotOurs(name: string): string | undefined {
  return REASONS.find(([pattern]) => pattern.test(name.toLowerCase()))?.[1];
}

/**
 * What WRF, wrf-python, reanalyses and everyday speech call our variables. These only point the way, and are not taken as
 * names: the units, the method or the period are often others. A word that is under several has the likeliest first.
 */
// prettier-ignore
const ALSO_CALLED: Readonly<Record<string, string>> = {
  tas: 't2 t2m 2t t2mean temperature temp airtemperature', tasmax: 't2max tmax tx mx2t maxtemp', tasmin: 't2min tmin tn mn2t mintemp',
  ts: 'tsk skt sst skintemp skintemperature lst', tds: 'dewpoint d2m 2d', td2m: 'td2 dp2m', tws: 'wetbulb',
  huss: 'q2 q2m qv2 specifichumidity', hurs: 'rh2 rh2m humidity relativehumidity rh', ps: 'psfc sp surfacepressure pressure',
  psl: 'slp mslp msl pmsl sealevelpressure', uas: 'u10 10u uvmet10', vas: 'v10 10v uvmet10',
  sfcWind: 'wind windspeed wspd10 ws10 si10 spduv10 uvmet10wspd uvmet10wspdwdir wspdwdir10', sfcWindmax: 'spduv10max wspd10max maxwind',
  wds: 'wdir10 wd10 winddirection uvmet10wdir uvmet10wspdwdir wspdwdir10', wsgsmax: 'gust gusts windgust',
  ua100m: 'u100 100u', va100m: 'v100 100v',
  pr: 'precip precipitation rain rainfall prcp prec prate tp rr rainnc', prc: 'rainc cp', prl: 'rainnc lsp', prsh: 'rainsh',
  prsn: 'snowfall snownc sf', snw: 'snow swe', snd: 'snowh snowdepth', snc: 'snowc snowcover', snm: 'acsnom snowmelt',
  evspsbl: 'evap evaporation evapotranspiration et qfx sfcevp', evspsblpot: 'pet potevp',
  mrro: 'runoff udroff', mrros: 'sfroff', mrso: 'soilmoisture', mrsol: 'smois sh2o', tsl: 'tslb soiltemperature',
  clt: 'cloud clouds cloudcover cloudfraction cldfra tcc cloudfrac cfrac', cll: 'lowcloudfrac lcc cloudfrac cfrac',
  clm: 'midcloudfrac mcc cloudfrac cfrac', clh: 'highcloudfrac hcc cloudfrac cfrac',
  prw: 'pw pwat iwv tcwv precipitablewater', clwvi: 'lwp cwp', clivi: 'iwp',
  rsds: 'swdown swdnb acswdnb ssrd ghi solar shortwave radiation', rlds: 'glw lwdnb aclwdnb strd longwave',
  rsus: 'swupb acswupb', rlus: 'lwupb aclwupb', rsdt: 'swdnt acswdnt', rsut: 'swupt acswupt', rlut: 'olr lwupt aclwupt',
  rsdscs: 'swdnbc acswdnbc', rldscs: 'lwdnbc aclwdnbc', rsuscs: 'swupbc acswupbc', rluscs: 'lwupbc aclwupbc',
  rsutcs: 'swuptc acswuptc', rlutcs: 'lwuptc aclwuptc', rsdsdir: 'swddir', sund: 'sunshine', od550aer: 'aod aod5502d taod5502d',
  hfls: 'lh aclhf lhf slhf latentheat', hfss: 'hfx achfx shf sshf sensibleheat', zmla: 'pblh pbl blh boundarylayer',
  z0: 'znt roughness', siconca: 'seaice xice', fogvisblty: 'visibility vis',
  orog: 'hgt ter terrain orography topography topo elevation altitude', sftlf: 'landmask xland lsm', sftlaf: 'lakemask',
  areacella: 'area area2d', cape: 'mcape cape2d cape3d', cin: 'mcin cape2d cape3d', lclz: 'lcl cape2d', lfcz: 'lfc cape2d',
  refl: 'dbz refl10cm reflectivity', refc: 'mdbz maxdbz refdcom radar reflectivity', srh: 'helicity',
  uh: 'updrafthelicity uhel uphelimax', total_lightning: 'lightning', ic_lightning: 'icflashcount', cg_lightning: 'cgflashcount',
  ta: 't tk tc temp', theta: 'th t', thetae: 'eth thetae', td: 'dp', hus: 'q qv qvapor', hur: 'rh', press: 'p pres pressure',
  zg: 'z gh h ph height heightagl geopt geopotential ght', ua: 'u uvmet', va: 'v uvmet', wa: 'w', wap: 'omg omega',
  ws: 'wspd uvmetwspd wspdwdir uvmetwspdwdir', wd: 'wdir uvmetwdir wspdwdir uvmetwspdwdir', avo: 'vorticity', pvo: 'pv',
};

/** The variables that a word from elsewhere may mean, such as `tas` for `T2` and `zg500` for `z500`. */
export function variablesCalled(word: string): string[] {
  const called = (other: string): string[] =>
    Object.keys(ALSO_CALLED).filter((name) => ALSO_CALLED[name].split(' ').includes(other));
  const plain = word.toLowerCase().replace(/[\s_-]/g, '');
  const direct = called(plain);
  if (direct.length > 0) return direct;
  // A level or a statistic may follow. Not every name that this makes is a variable.
  const [, stem, ending] = /^(.+?)(\d{2,4}m?|min|max|mean)$/.exec(plain) ?? [];
  return stem ? called(stem).map((name) => name + ending) : [];
}

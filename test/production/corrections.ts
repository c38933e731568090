/** The run whose first 36 hours the release of state format 2 turned into earlier-methods/. Each day is the same. */
import { join } from 'node:path';
import { timesFrom, writeSeries } from '../support/series.js';

const steady = (value) => () => value;
const rising = (perHour) => (hour) => perHour * hour;

// prettier-ignore
const FIELDS = {
  T2: steady(293), Q2: steady(0.005), PSFC: steady(1e5), LANDMASK: steady(1), SEAICE: steady(1), SNOWC: steady(1),
  LH: steady(28.3), QFX: steady(1e-5), ACLHF: rising(28.3 * 3600), RAINC: rising(1), RAINSH: rising(0.5),
  SWDOWN: steady(300), SWDDIR: steady(60), COSZEN: steady(1), ACSWDNB: rising(280 * 3600),
};
const TIMES = timesFrom('2000-01-01', 25, 3);

export const CORRECTED = ['evspsbl', 'rsdsdir', 'sund', 'prc', 'snc', 'tds'];
export const UNCHANGED = ['hfls', 'pr'];
export const OPTIONS = { variables: [...CORRECTED, ...UNCHANGED], frequencies: ['day'], backend: 'cpu' };

export function writeFrom(folder, firstHour, lastHour, attributes = {}) {
  const times = TIMES.filter(({ hour }) => hour >= firstHour && hour <= lastHour);
  return writeSeries(join(folder, `wrfout_d01_${times[0].text}`), times, FIELDS, {
    CU_PHYSICS: 1,
    SHCU_PHYSICS: 2,
    ...attributes,
  });
}

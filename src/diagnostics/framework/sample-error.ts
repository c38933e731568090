/**
 * How far a mean of a flux's samples is from the mean over every model step. It decides when samples beat a worn total.
 *
 * The figures are fitted to the root-mean-square differences between daily means of samples and WRF's own totals, in four
 * runs of one or two days: a stormy summer, an autumn day over Europe, an Alpine winter and a polar sea. Their frames
 * were thinned to intervals of 1 to 12 hours. test/time/sample-error.test.ts holds them against those runs.
 */
import { DAY, HOUR } from '../../time/calendar.js';
import type { FieldName } from '../../wrf/fields/fields.js';

export interface SampleError {
  /** Of a daily mean from hourly samples, given the size of the flux. Both are in W m-2. */
  readonly hourly: (flux: number) => number;
  /** The flux follows the sun, whose course is missed by frames more than 6 hours apart. */
  readonly diurnal: boolean;
}

/** The runs' heat fluxes differ thirtyfold in size and their errors sixfold, so no one figure would suit them. */
const HEAT: SampleError = { hourly: (flux) => 0.12 * Math.sqrt(flux + 2), diurnal: true };
/** It does not go by the flux, as the errors of dawn and noon cancel only if both are sampled. */
const SHORTWAVE: SampleError = { hourly: () => 1.5, diurnal: true };
const LONGWAVE: SampleError = { hourly: () => 0.9, diurnal: false };
/** No passing cloud makes the ground's own emission jump. */
const EMISSION: SampleError = { hourly: () => 0.3, diurnal: true };

/** The powers of the interval by which the error grows, up to 6 hours and for a diurnal flux beyond. */
const GROWTH = { usual: 0.9, aliased: 2.3 };

export const isShortwave = (total: FieldName): boolean => total.startsWith('ACSW');

export function sampleErrorOf(total: FieldName): SampleError {
  if (isShortwave(total)) return SHORTWAVE;
  if (total.startsWith('ACLWUPB')) return EMISSION;
  return total.startsWith('ACLW') ? LONGWAVE : HEAT;
}

/** The error of a mean over `span` seconds from samples `seconds` apart, as a multiple of the `hourly` one. */
export function errorFactor({ diurnal }: SampleError, seconds: number, span: number): number {
  const hours = seconds / HOUR;
  const aliasing = diurnal && hours > 6 ? (hours / 6) ** (GROWTH.aliased - GROWTH.usual) : 1;
  return hours ** GROWTH.usual * aliasing * Math.sqrt(DAY / Math.max(span, seconds));
}

/**
 * What a run's physics puts in a field. WRF writes a field whether or not anything fills it. The answer is the row of
 * the run's scheme in scheme-table.ts, unless one of the switches below spoils the field.
 */
import { type Attributes, numberAttribute, textAttribute } from '../../netcdf/dataset.js';
import type { FieldName } from './fields.js';
import {
  AEROSOLS,
  HEAT_TOTALS,
  LAND_MODEL,
  MICROPHYSICS,
  type Part,
  PARTS,
  type Scheme,
  SHORTWAVE,
  SURFACE_LAYER,
} from './scheme-table.js';

export type Filling =
  /** It holds what its name says: everywhere, or but for the lake model's cells. A note belongs in the output file. */
  | { readonly is: 'filled'; readonly except?: 'lakes'; readonly note?: string }
  /** The run has no such thing, so zero is true, and a sum needs no such term. */
  | { readonly is: 'zero'; readonly reason: string }
  /** It is written, but is not true. It counts as absent, and asking WRF for it would not help. */
  | { readonly is: 'false'; readonly reason: string }
  /** An accumulator that holds only the amount of the land model's last step, of `seconds` if the input tells. */
  | { readonly is: 'last-step'; readonly seconds?: number }
  /** The scheme is not given or not in the table, or, as `doubt` says, a switch decides that the output does not record. */
  | { readonly is: 'unknown'; readonly doubt?: string };

const FILLED: Filling = { is: 'filled' };
const UNKNOWN: Filling = { is: 'unknown' };

const GOVERNORS: ReadonlyMap<FieldName, Part> = new Map(
  PARTS.flatMap((part) => part.governs.map((field) => [field, part] as const)),
);

/** 405 for WRF 4.5, and NaN if the title does not tell. */
export function wrfVersion(attributes: Attributes): number {
  const match = /\bV(\d+)\.(\d+)/.exec(textAttribute(attributes, 'TITLE') ?? '');
  return match ? 100 * Number(match[1]) + Number(match[2]) : NaN;
}

function schemeOf(part: Part, attributes: Attributes): Scheme | undefined {
  return part.schemes[numberAttribute(attributes, part.attribute) ?? NaN];
}

function optionOf({ attribute }: Part, attributes: Attributes): string {
  const value = numberAttribute(attributes, attribute);
  return value === undefined ? `an unknown ${attribute.toLowerCase()}` : `${attribute.toLowerCase()} ${value}`;
}

/** Such as `mp_physics 8`. */
export const microphysicsOf = (attributes: Attributes): string => optionOf(MICROPHYSICS, attributes);

/** Such as `sf_surface_physics 3 (RUC)`. */
function titleOf(part: Part, attributes: Attributes): string {
  const option = optionOf(part, attributes);
  const scheme = schemeOf(part, attributes);
  return scheme ? `${option} (${scheme.name})` : option;
}

/** The model steps from one call of the surface schemes to the next. */
function stepsPerSurfaceCall(attributes: Attributes): number | undefined {
  const minutes = numberAttribute(attributes, 'BLDT');
  const step = numberAttribute(attributes, 'DT');
  if (minutes === undefined) return undefined;
  if (minutes <= 0) return 1;
  return step ? Math.max(Math.round((60 * minutes) / step), 1) : Infinity;
}

function lastStep(attributes: Attributes): Filling {
  const seconds = (numberAttribute(attributes, 'DT') ?? NaN) * (stepsPerSurfaceCall(attributes) ?? 1);
  return { is: 'last-step', seconds: seconds > 0 && Number.isFinite(seconds) ? seconds : undefined };
}

function byScheme(field: FieldName, attributes: Attributes): Filling {
  const part = GOVERNORS.get(field);
  if (!part) return FILLED;
  const scheme = schemeOf(part, attributes);
  if (!scheme) return UNKNOWN;
  const { departures } = scheme;
  const departure = (typeof departures === 'function' ? departures(wrfVersion(attributes)) : departures)[field];
  if (!departure) return FILLED;
  if (departure.is === 'last-step') return lastStep(attributes);
  if (departure.is === 'filled') return { is: 'filled', note: departure.text };
  const sentence = `${titleOf(part, attributes)} ${departure.text}`;
  return departure.is === 'unknown' ? { is: 'unknown', doubt: sentence } : { is: departure.is, reason: sentence };
}

/** Why a switch beside the schemes leaves the field untrue, if one does. */
function spoiler(field: FieldName, attributes: Attributes): string | undefined {
  const isOff = (attribute: string): boolean => numberAttribute(attributes, attribute) === 0;
  if (HEAT_TOTALS.includes(field) && (stepsPerSurfaceCall(attributes) ?? 1) > 1) {
    return `under bldt ${numberAttribute(attributes, 'BLDT')}, ${field} gains only one step's flux for each call of the surface schemes`;
  }
  if ((field === 'CLDFRA' || field === 'COSZEN') && isOff('RA_SW_PHYSICS') && isOff('RA_LW_PHYSICS')) {
    return `the radiation fills ${field}, and the run has none`;
  }
  if (field === 'CLDFRA' && isOff('ICLOUD')) return 'icloud 0 does not fill CLDFRA';
  // The mixing of km_opt 5 finds a height of its own.
  if (field === 'PBLH' && isOff('BL_PBL_PHYSICS') && numberAttribute(attributes, 'KM_OPT') !== 5) {
    return 'bl_pbl_physics 0 does not fill PBLH';
  }
  const shortwave = schemeOf(SHORTWAVE, attributes);
  if (AEROSOLS.governs.includes(field) && shortwave && !shortwave.takesAerosols) {
    return `${titleOf(SHORTWAVE, attributes)} does not fill ${field}`;
  }
  if (LAND_MODEL.governs.includes(field) && field !== 'DZS' && isOff('SF_SFCLAY_PHYSICS')) {
    return `the land model fills ${field}, and does not run under sf_sfclay_physics 0`;
  }
  return undefined;
}

/** `attributes` are the run's global attributes. */
export function fillingOf(field: FieldName, attributes: Attributes): Filling {
  const filling = byScheme(field, attributes);
  if (filling.is === 'false') return filling;
  const reason = spoiler(field, attributes);
  if (reason) return { is: 'false', reason };

  const isHeat = HEAT_TOTALS.includes(field);
  // The lake model runs after the step's fluxes have been added to the totals.
  if ((isHeat || field === 'SFCEVP') && (numberAttribute(attributes, 'SF_LAKE_PHYSICS') ?? 0) > 0) {
    return { is: 'filled', except: 'lakes' };
  }
  // An auxiliary stream does not record bldt.
  if (isHeat && stepsPerSurfaceCall(attributes) === undefined) return UNKNOWN;
  // These rest on lightning_option, which the output does not record.
  if (field.endsWith('_FLASHCOUNT')) return { is: 'unknown', doubt: `lightning_option 3 does not fill ${field}` };
  return filling;
}

/** True if a restart file lacks the field, so that the first frame after a restart holds only a placeholder for it. */
export function isLostAtRestart(field: FieldName, attributes: Attributes): boolean {
  // Noah-MP has a CH of its own, which it keeps.
  return field === 'REFL_10CM' || (field === 'CH' && landModelOf(attributes).name !== 'Noah-MP');
}

/** The land model's `name` in the table, and a `title` for messages. */
export function landModelOf(attributes: Attributes): { readonly name?: string; readonly title: string } {
  return { name: schemeOf(LAND_MODEL, attributes)?.name, title: titleOf(LAND_MODEL, attributes) };
}

/** Where a stored `QSFC` is a mixing ratio, although WRF describes it as specific humidity. */
export function qsfcIsMixingRatio(attributes: Attributes): { readonly land: boolean; readonly sea: boolean } {
  return {
    land: schemeOf(LAND_MODEL, attributes)?.mixingRatio ?? false,
    sea: schemeOf(SURFACE_LAYER, attributes)?.mixingRatio ?? false,
  };
}

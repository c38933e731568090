/**
 * What a run's physics puts in a field. WRF writes a field whether or not anything fills it. The answer is the row of
 * the run's scheme in scheme-table.ts, unless a row of switch-table.ts applies.
 */
import { type Attributes, numberAttribute, textAttribute } from '../../netcdf/dataset.js';
import type { Caveat, Departure } from './departures.js';
import type { FieldName } from './fields.js';
import {
  HEAT_TOTALS,
  LAND_MODEL,
  MICROPHYSICS,
  type SchemePart,
  PARTS,
  type Scheme,
  SURFACE_LAYER,
} from './scheme-table.js';
import { type OptionOf, stepsPerSurfaceCall, SWITCHES } from './switch-table.js';

export type Filling =
  /** It holds what its name says: everywhere, or but for the lake model's cells. */
  | ({ readonly is: 'filled'; readonly except?: 'lakes' } & Caveat)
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

const GOVERNORS: ReadonlyMap<FieldName, SchemePart> = new Map(
  PARTS.flatMap((part) => part.governs.map((field) => [field, part] as const)),
);

/** 405.01 for WRF 4.5.1, and NaN if the title does not tell. */
export function wrfVersion(attributes: Attributes): number {
  const match = /\bV(\d+)\.(\d+)(?:\.(\d+))?/.exec(textAttribute(attributes, 'TITLE') ?? '');
  return match ? 100 * Number(match[1]) + Number(match[2]) + Number(match[3] ?? 0) / 100 : NaN;
}

function schemeOf(part: SchemePart, attributes: Attributes): Scheme | undefined {
  return part.schemes[numberAttribute(attributes, part.attribute) ?? NaN];
}

function optionOf({ attribute }: SchemePart, attributes: Attributes): string {
  const value = numberAttribute(attributes, attribute);
  return value === undefined ? `an unknown ${attribute.toLowerCase()}` : `${attribute.toLowerCase()} ${value}`;
}

/** Such as `mp_physics 8`. */
export const microphysicsOf = (attributes: Attributes): string => optionOf(MICROPHYSICS, attributes);

/** Such as `sf_surface_physics 3 (RUC)`. */
function titleOf(part: SchemePart, attributes: Attributes): string {
  const option = optionOf(part, attributes);
  const scheme = schemeOf(part, attributes);
  return scheme ? `${option} (${scheme.name})` : option;
}

const optionsOf =
  (attributes: Attributes): OptionOf =>
  (attribute) =>
    numberAttribute(attributes, attribute) ?? NaN;

function lastStep(attributes: Attributes): Filling {
  const option = optionsOf(attributes);
  const seconds = option('DT') * (stepsPerSurfaceCall(option) || 1);
  return { is: 'last-step', seconds: seconds > 0 && Number.isFinite(seconds) ? seconds : undefined };
}

/** `subject` is the scheme or the switch that the departure is of. */
function fillingBy(departure: Departure, subject: string, attributes: Attributes): Filling {
  if (departure.is === 'last-step') return lastStep(attributes);
  if (departure.is === 'filled') return departure;
  if (departure.is !== 'unknown') return { is: departure.is, reason: `${subject} ${departure.text}` };
  return departure.text ? { is: 'unknown', doubt: `${subject} ${departure.text}` } : UNKNOWN;
}

function byScheme(field: FieldName, attributes: Attributes): Filling {
  const part = GOVERNORS.get(field);
  if (!part) return FILLED;
  const scheme = schemeOf(part, attributes);
  if (!scheme) return UNKNOWN;
  const { departures } = scheme;
  const departure = (typeof departures === 'function' ? departures(wrfVersion(attributes)) : departures)[field];
  return departure ? fillingBy(departure, titleOf(part, attributes), attributes) : FILLED;
}

function bySwitches(field: FieldName, attributes: Attributes): Filling[] {
  return SWITCHES.flatMap(({ when, departures }) => {
    const departure = departures[field];
    const subject = departure && when(optionsOf(attributes));
    return subject ? [fillingBy(departure, subject, attributes)] : [];
  });
}

function findFilling(field: FieldName, attributes: Attributes): Filling {
  const filling = byScheme(field, attributes);
  if (filling.is === 'false') return filling;
  const switched = bySwitches(field, attributes);
  if (switched.length > 0) return switched.find(({ is }) => is === 'false') ?? switched[0];

  const isHeat = HEAT_TOTALS.includes(field);
  // The lake model runs after the step's fluxes have been added to the totals.
  if ((isHeat || field === 'SFCEVP') && (numberAttribute(attributes, 'SF_LAKE_PHYSICS') ?? 0) > 0) {
    return { is: 'filled', except: 'lakes' };
  }
  // An auxiliary stream does not record bldt.
  if (isHeat && Number.isNaN(stepsPerSurfaceCall(optionsOf(attributes)))) return UNKNOWN;
  // These rest on lightning_option, which the output does not record.
  if (field.endsWith('_FLASHCOUNT')) return { is: 'unknown', doubt: `lightning_option 3 does not fill ${field}` };
  return filling;
}

const fillings = new WeakMap<Attributes, Map<FieldName, Filling>>();

/** `attributes` are the global attributes of a run, or of one of its files. */
export function fillingOf(field: FieldName, attributes: Attributes): Filling {
  if (!fillings.has(attributes)) fillings.set(attributes, new Map());
  const known = fillings.get(attributes)!;
  if (!known.has(field)) known.set(field, findFilling(field, attributes));
  return known.get(field)!;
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

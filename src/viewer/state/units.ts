/** From a field in the file's units to what the page shows. */
import { automaticRange } from '../../map/palette.js';
import { DIFFERENCE, type Range, type Subject } from '../../map/scene.js';
import { type Conversion, conversionOf, convert, type UnitChoice } from '../../physics/units.js';
import type { FieldHeader } from '../messages.js';

export interface Presented {
  readonly subject: Subject;
  readonly conversion: Conversion;
  /** Of the values, and the round limits about them. */
  readonly extent?: Range;
  readonly range?: Range;
}

/** `stored` is the extent in the file's units. */
export function present(field: FieldHeader, stored: Range | undefined, choice: UnitChoice): Presented {
  const { name, longName, units, attributes } = field;
  const difference = DIFFERENCE.attribute in attributes;
  const own = { name, longName, standardName: attributes.standard_name, units, difference };
  const conversion = conversionOf(own, choice, stored?.[0]);
  const subject = { ...own, units: conversion.units };
  const extent: Range | undefined = stored && [convert(stored[0], conversion), convert(stored[1], conversion)];
  return { subject, conversion, extent, range: extent && automaticRange(subject, extent) };
}

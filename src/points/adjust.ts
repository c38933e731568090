/** What is done to series on request, after the pass: temperatures at the stations' heights, and common units. */
import { CordexError } from '../errors.js';
import { conversionOf, convertAll } from '../physics/units.js';
import type { LocatedPlace } from './locate.js';
import type { PointSeries, PointVariable } from './series.js';

/** How far the place lies above the model's terrain, in m. Undefined unless both heights are known. */
export function heightDifference({ elevation, height }: LocatedPlace): number | undefined {
  const difference = (elevation ?? NaN) - (height ?? NaN);
  return Number.isNaN(difference) ? undefined : difference;
}

/** At a height above the ground. The ground's own temperature, or that of a pressure level, follows no such rate. */
const followsLapseRate = ({ name, units, height, attributes }: PointVariable): boolean =>
  units === 'K' &&
  height !== undefined &&
  (attributes.standard_name === 'air_temperature' || /^tas(_|max|min|$)/.test(name));

/** `rate` is the fall of temperature with height, in K/km. A place without a height gets no temperature. */
export function atStationHeights(series: PointSeries, rate: number): PointSeries {
  const { places, variables, warnings } = series;
  const unknown = places.filter((place) => heightDifference(place) === undefined).map(({ name }) => name);
  if (!variables.some(followsLapseRate)) {
    throw new CordexError(
      'usage',
      'A lapse rate corrects air temperatures such as tas and tasmax, and none was asked for.',
    );
  }
  if (places.every(({ height }) => height === undefined)) {
    throw new CordexError(
      'unavailable',
      "A lapse rate needs the height of the model's terrain, and the input has no HGT or orog.",
    );
  }
  const correction = `brought from the height of the model's terrain to that of the place, with a lapse rate of ${rate} K km-1`;
  const corrected = (variable: PointVariable): PointVariable => {
    const perPlace = variable.values.length / places.length;
    const shifts = places.map((place) => (-rate * (heightDifference(place) ?? NaN)) / 1000);
    const values = variable.values.map((value, n) => value + shifts[Math.floor(n / perPlace)]);
    return { ...variable, values, attributes: { ...variable.attributes, height_correction: correction } };
  };
  const named = `${unknown.slice(0, 20).join('; ')}${unknown.length > 20 ? ` and ${unknown.length - 20} more` : ''}`;
  return {
    ...series,
    variables: variables.map((variable) => (followsLapseRate(variable) ? corrected(variable) : variable)),
    warnings:
      unknown.length > 0 ? [...warnings, `Without a height, the air temperature is missing at ${named}.`] : warnings,
  };
}

/** CF has other names, or none, for water as a depth. */
const NAMES_OF_DEPTHS: Readonly<Record<string, string>> = {
  precipitation_flux: 'lwe_precipitation_rate',
  precipitation_amount: 'lwe_thickness_of_precipitation_amount',
};

function inCommon(variable: PointVariable): PointVariable {
  const { longName, units, attributes, values } = variable;
  const standardName = attributes.standard_name;
  const least = values.reduce((low, value) => (value < low ? value : low), Infinity);
  const conversion = conversionOf({ longName, standardName, units }, 'common', least);
  const isDepth = units.startsWith('kg m-2') && conversion.units !== units;
  return {
    ...variable,
    units: conversion.units,
    attributes: {
      ...attributes,
      units: conversion.units,
      standard_name: isDepth ? NAMES_OF_DEPTHS[standardName ?? ''] : standardName,
    },
    values: convertAll(values, conversion),
  };
}

export const inCommonUnits = (series: PointSeries): PointSeries => ({
  ...series,
  variables: series.variables.map(inCommon),
});

/** Where a pressure or a height lies in a column, and what a kernel needs to find it. */
import type { FieldName } from '../../wrf/fields/fields.js';
import * as air from '../column/atmosphere.js';
import { ANCHORS, anchor, type Bracket, bracketAbove } from '../column/interpolation.js';
import { levelBelowPressure } from '../column/search.js';
import { type Context, Unavailable } from '../framework/context.js';
import type { Need, WrfColumn, WrfKernel } from '../framework/reads.js';

/** A pressure in Pa, a height above the ground in m, or every model level. */
export type Level = { readonly kind: 'pressure' | 'height'; readonly value: number } | { readonly kind: 'model' };

export interface LevelPlace extends Bracket {
  /** The pressures or heights of the bracket's two ends. */
  readonly bottom: number;
  readonly top: number;
  /** Of the upper end, and linear. NaN where the level is outside the column. */
  readonly weight: number;
  /** The level is below the ground, and values are extrapolated to it. */
  readonly extrapolated: boolean;
}

export function placeOfPressure(c: WrfColumn, goal: number, extrapolate: boolean): LevelPlace {
  const { lower, upper, anchored } = bracketAbove(c, levelBelowPressure(c, goal));
  const bottom = anchored ? anchor(c, 'PSFC') : air.pressure(c, lower);
  const top = air.pressure(c, upper);
  if (upper === c.levels - 1) c.tie(goal - top, air.NOISE.pressure);
  // Without an anchor, a value is missing as soon as the level is under the lowest one.
  c.tie(goal - (anchored ? top : bottom), lower === 0 ? air.NOISE.pressure : 0);
  const underground = goal > bottom;
  const extrapolated = underground && extrapolate;
  const inside = goal >= top && !underground ? (bottom - goal) / (bottom - top) : NaN;
  return { lower, upper, anchored, bottom, top, weight: extrapolated ? 0 : inside, extrapolated };
}

export function placeOfHeight(c: WrfColumn, goal: number): LevelPlace {
  const { lower, upper, anchored } = bracketAbove(c, air.levelBelowHeight(c, goal));
  const bottom = anchored ? 0 : air.height(c, lower);
  const top = air.height(c, upper);
  if (upper === c.levels - 1) c.tie(goal - top, 10 * air.NOISE.height);
  c.tie(goal - (anchored ? top : bottom), lower === 0 ? air.NOISE.height : 0);
  return {
    lower,
    upper,
    anchored,
    bottom,
    top,
    weight: goal <= top ? (goal - bottom) / (top - bottom) : NaN,
    extrapolated: false,
  };
}

/** Of the surface fields that anchor a variable below the lowest level, those that the input has. The others are noted. */
export function anchorNeeds(context: Context, fields: readonly FieldName[]): Need[] {
  const absent = [...new Set(fields)].filter((field) => !context.has(field));
  if (absent.length > 0) {
    context.note(`without ${absent.join(', ')}, it is missing wherever it lies below the lowest model level`);
  }
  return fields.filter((field) => !absent.includes(field));
}

/** Throws if no column reaches a height above the ground, which `subject` describes. */
export function requireHeight(context: Context, height: number, subject: string): void {
  if (height > context.topHeight) throw new Unavailable(`${subject} is above the highest model level`);
}

const hPa = (pressure: number): string => `${Number((pressure / 100).toFixed(3))} hPa`;

/** Throws if no column reaches up to a pressure. */
export function requirePressure(context: Context, pressure: number): void {
  if (pressure >= context.topPressure) return;
  throw new Unavailable(
    `${hPa(pressure)} is above the highest model level (${(context.topPressure / 100).toFixed(1)} hPa)`,
  );
}

/** What finding a level needs, with the anchors of the variable. Throws if no cell can have a value there. */
export function levelNeeds(context: Context, level: Level, anchors: readonly FieldName[] = []): Need[] {
  if (level.kind === 'model') return [];
  if (level.kind === 'height') {
    requireHeight(context, level.value, `${level.value} m`);
    if (level.value < context.lowestHeight) context.require(anchors);
    return [...air.HEIGHT, ...anchorNeeds(context, anchors)];
  }
  requirePressure(context, level.value);
  if (level.value > context.groundPressure && !extrapolates(context, level)) {
    throw new Unavailable(
      `${hPa(level.value)} is below the ground in every cell; underground=extrapolate gives it values`,
    );
  }
  if (level.value > context.groundPressure) context.require(['PSFC']);
  return [...air.PRESSURE, ...anchorNeeds(context, ['PSFC', ...anchors])];
}

export const extrapolates = (context: Context, level: Level): boolean =>
  level.kind === 'pressure' && context.option('underground') === 'extrapolate';

/** A kernel of values on model levels, which `kernelAt` takes to any level. Its shader includes levels/place. */
export interface LevelKernel extends Pick<WrfKernel, 'shader' | 'constants' | 'parameters' | 'halo'> {
  /** Writes every model level. */
  onModelLevels(c: WrfColumn): void;
  /** Writes one value. Below the lowest level, both ends of the place are that level. */
  between(c: WrfColumn, place: LevelPlace): void;
}

export function kernelAt(context: Context, level: Level, kernel: LevelKernel): WrfKernel {
  const { onModelLevels, between, constants, parameters, ...common } = kernel;
  const extrapolate = extrapolates(context, level);
  const goal = level.kind === 'model' ? {} : { [level.kind]: level.value };
  return {
    ...common,
    constants: { ...constants, level: level.kind, extrapolate },
    parameters: { ...parameters, pressure: 0, height: 0, ...goal },
    level: level.kind === 'model' ? undefined : level.kind,
    mayLack: ANCHORS,
    reference(c) {
      if (level.kind === 'model') return onModelLevels(c);
      const place =
        level.kind === 'height' ? placeOfHeight(c, level.value) : placeOfPressure(c, level.value, extrapolate);
      c.separate();
      between(c, place);
    },
  };
}

export const planesAt = (context: Context, level: Level): number => (level.kind === 'model' ? context.store.levels : 1);

/** The arithmetic of one open period, cell by cell and in float64. It runs here, or in a worker thread. */
import { addTimes } from '../arrays.js';
import type { Tool } from '../workers.js';

export type Values = Float32Array | Float64Array;

export interface Method {
  /** `histogram` takes each value as a bin's number, and gives the seconds spent in each of `bins`. */
  readonly how: 'mean' | 'min' | 'max' | 'sum' | 'histogram';
  readonly bins?: number;
  /** A total with a hole in it is missing. Otherwise a cell uses the samples at which it is defined. */
  readonly total?: boolean;
  /** The result goes into a file and nowhere else, so float32 will do for it. */
  readonly rounds?: boolean;
}

/** What has been gathered so far. The saved state holds it as it is. */
export interface Sums {
  readonly values: Values;
  /** The weight that each cell missed, from the first missing sample on. */
  missed?: Float64Array;
  /** For an extreme: the value that decides, negated for a minimum. */
  best?: Float64Array;
}

export interface AccumulatorSetup {
  readonly method: Method;
  readonly cells: number;
  readonly saved?: Sums;
}

export interface AccumulatorTask {
  /** `weight` is in seconds, and may be negative to take back a part of the last sample. */
  readonly add?: { readonly values: Values; readonly weight: number; readonly leader?: Values };
  /** Ends the period, given the sum of the weights. */
  readonly close?: { readonly weight: number; readonly result: Values };
  /** Asks for the sums. */
  readonly save?: boolean;
}

/** Whole seconds are exact in float32 for longer than a season, and histograms are large. */
function emptySums({ how, bins = 1 }: Method, cells: number): Sums {
  if (how === 'histogram') return { values: new Float32Array(bins * cells) };
  const values = new Float64Array(cells);
  return { values: how === 'min' || how === 'max' ? values.fill(NaN) : values };
}

export function bytesOf({ how, bins = 1 }: Method, cells: number): number {
  if (how === 'histogram') return 4 * bins * cells;
  return 8 * cells * (how === 'min' || how === 'max' ? 2 : 1);
}

function addToMean(sums: Sums, values: Values, weight: number): void {
  const totals = sums.values as Float64Array;
  let missed = sums.missed;
  for (let n = 0, end = totals.length; n < end; n++) {
    const value = values[n];
    if (value === value) totals[n] += weight * value;
    else (missed ??= new Float64Array(totals.length))[n] += weight;
  }
  sums.missed = missed;
}

function addToExtreme(sums: Sums, values: Values, deciding: Values, sign: number, total: boolean): void {
  const kept = sums.values as Float64Array;
  const best = (sums.best ??= new Float64Array(kept.length).fill(-Infinity));
  for (let n = 0, end = kept.length; n < end; n++) {
    const rank = sign * deciding[n];
    if (rank > best[n] || (total && rank !== rank)) {
      best[n] = rank;
      kept[n] = values[n];
    }
  }
}

function addToHistogram(seconds: Values, values: Values, weight: number): void {
  for (let n = 0; n < values.length; n++) {
    if (!Number.isNaN(values[n])) seconds[values[n] * values.length + n] += weight;
    else for (let at = n; at < seconds.length; at += values.length) seconds[at] = NaN;
  }
}

function addTo(sums: Sums, { how, total = false }: Method, values: Values, weight: number, leader?: Values): void {
  if (how === 'histogram') addToHistogram(sums.values, values, weight);
  else if (how === 'min' || how === 'max') addToExtreme(sums, values, leader ?? values, how === 'min' ? -1 : 1, total);
  else if (how === 'sum' || total) addTimes(sums.values as Float64Array, how === 'sum' ? 1 : weight, values);
  else addToMean(sums, values, weight);
}

function divide(values: Values, weight: number, missed?: Float64Array): void {
  for (let n = 0, end = values.length; n < end; n++) values[n] /= weight - (missed ? missed[n] : 0);
}

export const ACCUMULATOR: Tool<AccumulatorSetup, AccumulatorTask, Sums | undefined> = {
  name: 'accumulator',
  open({ method, cells, saved }) {
    const sums = saved ?? emptySums(method, cells);
    return ({ add, close, save }) => {
      if (add) addTo(sums, method, add.values, add.weight, add.leader);
      if (close && method.how === 'mean') divide(sums.values, close.weight, sums.missed);
      close?.result.set(sums.values);
      return save ? sums : undefined;
    };
  },
};

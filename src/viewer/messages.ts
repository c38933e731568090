/** What the page asks of the worker, and what it gets back. All of it is plain data. */
import type { Availability, Field, Inspection, OptionInfo, ParcelPath, Settings, VariableInfo } from '../browser.js';
import type { Wind } from '../map/scene.js';

export type Entry = VariableInfo & Availability;

export interface OpenedInput {
  readonly times: readonly string[];
  readonly backend: 'gpu' | 'cpu';
  readonly device: string;
  readonly inspection: Omit<Inspection, 'variables'>;
  readonly variables: readonly Entry[];
  readonly options: readonly OptionInfo[];
}

/** A variable by one method, or with `minus` its difference from a second. */
export interface Selection {
  readonly name: string;
  readonly settings: Settings;
  readonly minus?: Settings;
}

export interface Cell {
  readonly column: number;
  readonly row: number;
}

export interface MapRequest extends Selection {
  readonly frame: number;
  /** An index on each axis besides the grid. */
  readonly levels: readonly number[];
  readonly wind: boolean;
}

export interface MapData {
  readonly field: Omit<Field, 'values'>;
  readonly levels: readonly number[];
  readonly values: Float32Array;
  readonly land?: Float32Array;
  readonly wind?: Wind;
  /** Why something that was asked for is not there. */
  readonly note?: string;
}

/** The value at a frame, for the time from `start` to `end`. */
export interface SeriesPoint {
  readonly start: string;
  readonly end: string;
  readonly value: number;
}

export interface SoundingData {
  readonly time: string;
  /** From the ground up, in Pa and K. */
  readonly air: readonly { readonly pressure: number; readonly temperature: number; readonly dewPoint: number }[];
  readonly parcel?: ParcelPath;
  readonly cape: number;
  readonly cin: number;
  /** The options of the parcel, as `--set` takes them. */
  readonly options: string;
}

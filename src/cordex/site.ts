/** What all the files of a run share. */
import type { Calendar } from '../time/calendar.js';
import type { Grid } from '../wrf/grid.js';
import type { Metadata } from './metadata.js';

/** What all the files of a run share. */
export interface Site {
  readonly grid: Grid;
  /** Each record is followed by its own longitudes and latitudes. */
  readonly moving: boolean;
  readonly calendar: Calendar;
  /** The time of the run's first frame. */
  readonly start: number;
  /** The `TITLE` of the input. */
  readonly model?: string;
  /** What `history` says, where the values were not computed from WRF output. */
  readonly origin?: string;
  /** The command line that writes the files, which ends their `history`. */
  command?: string;
  /** WRF's domain, as `d02`, and the same if plain names have it. Runs that an earlier release began have neither. */
  readonly domain?: string;
  readonly tag?: string;
  readonly deflate: number;
  readonly metadata?: Metadata;
  /** Whether files have the corners of their cells. Default: see `hasCorners`. */
  readonly corners?: boolean;
  /** Global attributes from the vocabulary, which those of the metadata override. */
  readonly recommended?: Metadata;
  /** From the tables, where they were given: the run's variables that each frequency has, with their comments. */
  readonly listed?: Readonly<Record<string, Readonly<Record<string, string>>>>;
}

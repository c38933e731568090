/** What the page asks of the worker, and what it gets back. All of it is plain data. */
import type {
  Availability,
  Calendar,
  Field,
  Grid,
  Inspection,
  OptionInfo,
  ParcelPath,
  Settings,
  VariableInfo,
} from '../browser.js';
import type { ErrorCode } from '../errors.js';
import type { Cell, Wind } from '../map/scene.js';
import type { Line, Section } from '../map/section/section.js';

export type { Cell };

/** `frames` are the indices of the run's times that the variable exists at. */
export type MenuEntry = VariableInfo & Availability & { readonly frames: readonly number[] };

/** Files on the browser's machine, or the run that the page's server has. */
export type AppSource = { readonly files: readonly File[]; readonly calendar?: Calendar } | 'served';

/** An error loses its code on its way out of a worker, so this is sent in its place. */
export interface SentError {
  readonly message: string;
  readonly code?: ErrorCode;
}

export interface OpenedInput {
  readonly times: readonly string[];
  /** At the first frame. */
  readonly grid: Grid;
  readonly backend: 'gpu' | 'simd' | 'cpu';
  readonly device: string;
  /** True if the values are read from a finished archive, and not computed. */
  readonly isArchive: boolean;
  readonly inspection: Omit<Inspection, 'variables'>;
  readonly variables: readonly MenuEntry[];
  readonly subjects: readonly string[];
  readonly options: readonly OptionInfo[];
}

/** A variable by one method, or with `minus` its difference from a second. */
export interface Selection {
  readonly name: string;
  readonly settings: Settings;
  readonly minus?: Settings;
}

/** The ends of the colour bar that the user has set. */
export interface BarLimits {
  readonly low?: number;
  readonly high?: number;
}

export interface MapRequest extends Selection {
  readonly frame: number;
  /** An index on each axis besides the grid. */
  readonly levels: readonly number[];
  readonly wind: boolean;
  /** A second variable, to draw as lines. */
  readonly isolines?: string;
}

export type FieldHeader = Omit<Field, 'values' | 'grid'>;

export interface IsolineData {
  readonly field: FieldHeader;
  /** Its name, and its time if that is not the map's. */
  readonly label: string;
  readonly values: Float32Array;
}

export interface MapData {
  readonly field: FieldHeader;
  /** The variable's own frame at or before the one that was asked for. */
  readonly frame: number;
  /** Only for a nest that moves: the coordinates of a large grid take longer to send than its values. */
  readonly movedGrid?: Grid;
  readonly levels: readonly number[];
  readonly values: Float32Array;
  readonly wind?: Wind;
  readonly isolines?: IsolineData;
  /** Why something that was asked for is not there. */
  readonly note?: string;
}

export interface SectionRequest extends Selection {
  readonly frame: number;
  readonly line: Line;
  readonly wind?: boolean;
}

export interface SectionData extends Section {
  readonly field: FieldHeader;
}

/** The value at a frame, for the time from `start` to `end`. */
export interface SeriesPoint {
  readonly start: string;
  readonly end: string;
  readonly value: number;
  readonly longitude?: number;
  readonly latitude?: number;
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

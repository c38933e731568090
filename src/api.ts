/** What the Node entry and the browser entry have in common. Every name here is a promise to users. */
/// <reference types="@webgpu/types" preserve="true" />
export { liftParcel, type ParcelPath, type Sounding } from './diagnostics/column/sounding.js';
export type { Definition, Definitions } from './diagnostics/defined/definition.js';
export type { LocatedPlace, Place } from './points/locate.js';
export type { PointOptions, PointSeries, PointVariable } from './points/series.js';
export { CordexError } from './errors.js';
export type { MemoryInput } from './netcdf/memory.js';
export { surfaceLayer, type SurfaceLayerInput, type SurfaceLayerResult } from './physics/surface-layer.js';
export {
  type Catalogue,
  catalogue,
  describeVariable,
  type OptionInfo,
  type VariableInfo,
} from './pipeline/library/catalogue.js';
export type { Field } from './pipeline/library/field.js';
export type { Input } from './pipeline/inputs.js';
export type { Availability, Inspection, InspectOptions } from './pipeline/library/inspect.js';
export type { ComputeOptions, PeriodOptions, Run } from './run.js';
export type { OpenOptions } from './pipeline/session.js';
export type { ValidateOptions, Validation } from './pipeline/library/validate.js';
export { namelistSettings } from './wrf/from-namelist.js';
export type { Settings } from './settings/options.js';
export type { Calendar } from './time/calendar.js';
export type { Frequency } from './time/periods.js';
export type { Grid } from './wrf/grid.js';

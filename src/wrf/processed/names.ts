/** The names under which WPS, CDXWRF and other programs keep WRF's fields. */
import { type Dataset, textAttribute } from '../../netcdf/dataset.js';
import { FIELDS, type FieldRecord, GEOGRID_NAMES, isField } from '../fields/fields.js';

type Names = Readonly<Record<string, readonly string[] | undefined>>;

/** What CDXWRF calls the coordinates. They are zero in the first record after a start or a restart. */
const CDXWRF_NAMES: Names = { XLAT: ['LAT'], XLONG: ['LON'] };

/** These count only beside a field under WRF's own name, as any NetCDF file may have them. */
const COMMON_NAMES: Names = {
  XLAT: ['lat', 'latitude', 'Latitude'],
  XLONG: ['lon', 'longitude', 'Longitude'],
  // The whole of what WRF keeps as a base state and a perturbation, as xwrf and the CONUS archives name it.
  P: ['air_pressure'],
  PH: ['geopotential', 'Z'],
  T: ['air_potential_temperature', 'TK'],
  ZNU: ['z'],
  ZNW: ['z_stag'],
};

export const hasCdxwrfCoordinates = ({ names }: Dataset): boolean => names.has('LON') && !names.has('XLONG');

function isOfWps({ names, attributes }: Dataset): boolean {
  return /GEOGRID|METGRID/.test(textAttribute(attributes, 'TITLE') ?? '') || names.has('XLAT_M') || names.has('HGT_M');
}

export function isOfWrf({ names, attributes }: Dataset): boolean {
  return names.has('Times') || 'MAP_PROJ' in attributes || [...names].some((name) => name.length > 1 && isField(name));
}

/** The variable that may hold a field. */
export function storedName(dataset: Dataset, field: string): string | undefined {
  const isThere = (name: string | undefined): boolean => name !== undefined && dataset.names.has(name);
  if (!isField(field)) return isThere(field) ? field : undefined;
  const { wps }: FieldRecord = FIELDS[field];
  if (wps) return isThere(wps) && isOfWps(dataset) ? wps : undefined;
  const own = [field, GEOGRID_NAMES[field], ...(CDXWRF_NAMES[field] ?? [])].find(isThere);
  const common = own ? undefined : COMMON_NAMES[field]?.find(isThere);
  return common && isOfWrf(dataset) ? common : own;
}

export const isCommonName = (field: string, name: string): boolean => COMMON_NAMES[field]?.includes(name) ?? false;

/** A list of places, as spreadsheets save it, as weather services publish it, or as it is typed. */
import { CordexError } from '../errors.js';
import { groupBy } from '../group.js';
import { LIMITS } from '../limits.js';
import { type CsvRow, decodeTable, parseCsv } from '../settings/csv.js';
import type { Place } from './locate.js';
import { readStationList, type StationCells, type StationRow } from './station-lists.js';

type Coordinate = 'latitude' | 'longitude';

const spellings = (stems: readonly string[], direction: string): string[] =>
  [
    '',
    'deg',
    'degrees',
    'dd',
    'decimal',
    'decimaldegrees',
    'wgs84',
    direction,
    `deg${direction}`,
    `degrees${direction}`,
    direction[0],
    `deg${direction[0]}`,
  ].flatMap((suffix) => stems.map((stem) => stem + suffix));

/** A plain `height` comes last, as beside one of the others it is that of the instrument. */
// prettier-ignore
const HEIGHTS = ['elevation', 'elev', 'altitude', 'alt', 'station height', 'station elevation', 'stationshöhe', 'stationshoehe', 'altitud', 'altitudine', 'hght', 'höhe', 'hoehe', 'height'];
const heightsIn = (units: readonly string[]): string[] => HEIGHTS.flatMap((stem) => units.map((unit) => stem + unit));

// prettier-ignore
const COLUMNS = {
  name: {
    headers: ['name', 'station name', 'site name', 'place name', 'place', 'station', 'site', 'location', 'city', 'town', 'label', 'nom', 'nombre', 'nome', 'ort', 'estación', 'stationsname', 'staname', 'souname'],
    optional: true,
  },
  id: { headers: ['station id', 'site id', 'id', 'code', 'usaf', 'staid', 'stations id', 'ghcn id', 'wmo id', 'wmo', 'icao', 'station'], optional: true },
  /** ISD's second number. */
  wban: { headers: ['wban'], optional: true },
  latitude: { headers: spellings(['latitude', 'lat', 'station lat', 'decimal latitude', 'xlat', 'latitud', 'latitudine', 'breite', 'breitengrad', 'geobreite'], 'north') },
  longitude: { headers: spellings(['longitude', 'lon', 'long', 'lng', 'station lon', 'decimal longitude', 'xlong', 'longitud', 'longitudine', 'länge', 'laenge', 'längengrad', 'geolaenge'], 'east') },
  elevation: { headers: heightsIn(['', 'm', 'in m', 'metres', 'meters', 'asl', 'masl', 'mamsl']), optional: true },
  feet: { headers: heightsIn(['ft', 'feet']), optional: true },
};

const HEMISPHERES = { latitude: 'NS', longitude: 'EW' };
const RANGES = { latitude: [-90, 90], longitude: [-180, 360] };
const NUMBER = String.raw`(\d+(?:[.,]\d*)?|[.,]\d+)`;
/** Such as `-33.9`, `33,9 S` or `33°54'30"S`. */
const ANGLE = new RegExp(
  String.raw`^([NSEW+-]?)\s*${NUMBER}(e[+-]?\d+)?\s*(?:[°º:]\s*(?:${NUMBER}\s*['′’:]?\s*(?:${NUMBER}\s*(?:["″”]|'')?)?)?)?\s*([NSEW]?)$`,
  'i',
);

/** In degrees, or why the text is not such a coordinate. */
function parseAngle(given: string, coordinate: Coordinate): number | string {
  if (given === '') return `the ${coordinate} is empty`;
  const text = given.replace(/^'/, '').replace(/[−–]/, '-');
  const [, before, degrees, exponent = '', minutes = '0', seconds = '0', after] = ANGLE.exec(text) ?? [];
  const shown = `the ${coordinate} "${given.slice(0, 40)}"`;
  if (degrees === undefined || (before && after))
    return `${shown} is not a number of degrees, such as 47.25, 47,25 or 47°15'N`;
  const mark = (before || after).toUpperCase();
  if (/[NSEW]/.test(mark) && !HEMISPHERES[coordinate].includes(mark))
    return `${shown} has ${mark}: are latitude and longitude swapped?`;
  const [whole, ...parts] = [degrees + exponent, minutes, seconds].map((part) => Number(part.replace(',', '.')));
  // Seconds that were rounded may be 60.
  if (parts[0] >= 60 || parts[1] > 60) return `${shown} has more than 59 minutes or seconds`;
  const angle = (/[SW-]/.test(mark) ? -1 : 1) * (whole + parts[0] / 60 + parts[1] / 3600);
  const [low, high] = RANGES[coordinate];
  if (angle >= low && angle <= high) return angle;
  return `${shown} is not from ${low} to ${high}${coordinate === 'latitude' && Math.abs(angle) <= 360 ? ': are latitude and longitude swapped?' : ''}`;
}

/** As `33.9S 18.4E`. */
function nameOf(latitude: number, longitude: number): string {
  const part = (degrees: number, [positive, negative]: string): string =>
    `${Number(Math.abs(degrees).toFixed(5))}${degrees < 0 ? negative : positive}`;
  return `${part(latitude, HEMISPHERES.latitude)} ${part(longitude, HEMISPHERES.longitude)}`;
}

const FOOT = 0.3048;
/** From the shore of the Dead Sea to the top of Everest, in m. */
const LAND = [-450, 8850];

/** In m. Undefined if it is not clear, as `2,962` and `2.962` are not. */
function parseHeight(text: string): number | undefined {
  const [, digits = '', unit] = /^'?([+−-]?\d+(?:[.,]\d*)?)\s*(m|ft)?$/i.exec(text) ?? [];
  if (digits === '' || /^\+?[1-9]\d?[.,]\d{3}$/.test(digits) || isUnknownHeight(digits)) return undefined;
  const height = Number(digits.replace(',', '.').replace('−', '-')) * (unit?.toLowerCase() === 'ft' ? FOOT : 1);
  return height >= LAND[0] && height <= LAND[1] ? height : undefined;
}

/** 999 m is a height like any other. */
const isUnknownHeight = (text: string): boolean => /^(|-|na|n\/a|nan|null|(-0?|9)999+([.,][09]*)?)$/i.test(text);

function placeOf(cells: StationCells): Place | string {
  const latitude = parseAngle(cells.latitude, 'latitude');
  const longitude = parseAngle(cells.longitude, 'longitude');
  if (typeof latitude === 'string') return latitude;
  if (typeof longitude === 'string') return longitude;
  const [name, id] = [cells.name, cells.id].map((text) => text.replace(/\p{Cc}+/gu, ' ').trim());
  const elevation = parseHeight(cells.elevation);
  return {
    name: name || id || nameOf(latitude, longitude),
    latitude,
    longitude,
    ...(id && { id }),
    ...(elevation !== undefined && { elevation }),
  };
}

/** What `--at` takes. */
export function parsePlace(text: string): Place {
  const [latitude, longitude, elevation = '', ...more] = text
    .split(text.includes(';') ? ';' : ',')
    .map((part) => part.trim());
  const place =
    longitude === undefined || more.length > 0 || (elevation !== '' && parseHeight(elevation) === undefined)
      ? 'it must be LAT,LON, such as 47.26,11.39, or LAT,LON,HEIGHT with the height in m'
      : placeOf({ name: '', id: '', latitude, longitude, elevation });
  if (typeof place === 'string') throw new CordexError('usage', `--at ${text}: ${place}.`);
  return place;
}

/** What lists put for a coordinate that is not known. */
const isUnknown = (text: string): boolean => /^(|-|na|n\/a|nan|null|-?999+([.,][09]*)?|-99[.,]9+)$/i.test(text);

/** A row that starts with # is a place if it reads as one. With a space after the #, it was commented out. */
function csvRows(text: string, file: string, warnings: string[]): StationRow[] {
  const { rows, comments } = parseCsv(text, file, COLUMNS);
  const toStation = ({ line, cells: own, overlong }: CsvRow<keyof typeof COLUMNS>): StationRow => {
    const isInFeet = own.elevation === '' && !isUnknownHeight(own.feet);
    const cells = isInFeet ? { ...own, elevation: `${own.feet} ft` } : own;
    const advice = 'With decimal commas, part the cells by semicolons, or quote them';
    if (overlong) return { line, cells: `it has more cells than the header. ${advice}` };
    if (!cells.wban) return { line, cells: { ...cells, id: cells.id === cells.name ? '' : cells.id } };
    // ISD has stations of which only one coordinate is known.
    const latitude = cells.longitude && cells.latitude;
    return {
      line,
      cells: { ...cells, id: `${cells.id}-${cells.wban}`, latitude, longitude: latitude && cells.longitude },
    };
  };
  const places = comments.filter(({ cells, overlong }) => !overlong && typeof placeOf(cells) !== 'string');
  const remarked = places.filter(({ cells }) => ![cells.name, cells.id].some((cell) => /^#(\S|$)/.test(cell)));
  if (remarked.length > 0) warnings.push(`${file}: ${someLines(remarked)} commented out with "#", and not used.`);
  return [...rows, ...places.filter((row) => !remarked.includes(row))].sort((a, b) => a.line - b.line).map(toStation);
}

function someLines(rows: readonly { line: number }[]): string {
  return rows.length > 1 ? `line ${rows[0].line} and ${rows.length - 1} more are` : `line ${rows[0].line} is`;
}

/** Places of one name get their ids after it, or else their coordinates. */
function toldApart(places: readonly Place[]): Place[] {
  const namesakes = groupBy(places, ({ name }) => name);
  const ids = groupBy(places, ({ name, id }) => JSON.stringify([name, id]));
  return places.map((place) => {
    const { name, id, latitude, longitude } = place;
    if (namesakes.get(name)?.length === 1) return place;
    const hasOwnId = id !== undefined && id !== name && ids.get(JSON.stringify([name, id]))?.length === 1;
    return { ...place, name: `${name} (${hasOwnId ? id : nameOf(latitude, longitude)})` };
  });
}

/** `file` names the file in messages. */
export function parsePlaces(content: string | Uint8Array, file: string): { places: Place[]; warnings: string[] } {
  const { text, guessedFrom } = decodeTable(content, file, LIMITS.listBytes);
  const warnings = guessedFrom
    ? [`${file} is not UTF-8 from line ${guessedFrom} on, so its names are read as Windows-1252.`]
    : [];
  const known = new Map<string, Place>();
  const unplaced: StationRow[] = [];
  const unclear: StationRow[] = [];
  for (const row of readStationList(text, file) ?? csvRows(text, file, warnings)) {
    const { line, cells } = row;
    if (typeof cells !== 'string' && isUnknown(cells.latitude) && isUnknown(cells.longitude)) {
      unplaced.push(row);
      continue;
    }
    const place = typeof cells === 'string' ? cells : placeOf(cells);
    if (typeof place === 'string')
      throw new CordexError('input', `${file}, line ${line}: ${place}${place.endsWith('?') ? '' : '.'}`);
    const { elevation, ...site } = place;
    const key = JSON.stringify(site);
    const contradicts = known.has(key) && known.get(key)?.elevation !== elevation;
    const isUnread = typeof cells !== 'string' && elevation === undefined && !isUnknownHeight(cells.elevation);
    if (contradicts || isUnread) unclear.push(row);
    known.set(key, contradicts ? site : place);
  }
  if (known.size === 0) throw new CordexError('input', `${file} has no place with coordinates below its header.`);
  if (unplaced.length > 0) warnings.push(`${file}: ${someLines(unplaced)} without coordinates, and not used.`);
  if (unclear.length > 0)
    warnings.push(`${file}: ${someLines(unclear)} without one clear height in m, so none is used.`);
  const given = [...known.values()];
  const places = toldApart(given);
  const renamed = places.filter((place, n) => place !== given[n]);
  if (renamed.length > 0)
    warnings.push(
      `${file}: ${renamed.length} places share their names, and are told apart as in "${renamed[0].name}".`,
    );
  return { places, warnings };
}

/** A view, and its form in the page's address after the `#`. Cells and levels count from 1 there, as on the page. */
import type { Settings } from '../browser.js';
import { type Coast, COASTS } from '../map/scene.js';
import type { Line } from '../map/section/section.js';
import type { Viewport } from '../map/viewport.js';
import { UNIT_CHOICES, type UnitChoice } from '../physics/units.js';
import { parseSettings } from '../settings/options.js';
import type { Cell, BarLimits } from './messages.js';

export interface View {
  /** The first of the user's own files, which an address cannot bring along. */
  readonly file?: string;
  readonly name?: string;
  readonly time?: string;
  readonly levels: readonly number[];
  readonly settings: Settings;
  readonly departures?: Settings;
  readonly units: UnitChoice;
  readonly limits: BarLimits;
  /** A variable's name, `auto` or `none`. */
  readonly isolines: string;
  readonly wind: boolean;
  readonly coast: Coast;
  readonly viewport?: Viewport;
  readonly cell?: Cell;
  readonly line?: Line;
  /** Of the cross-section, in metres. */
  readonly top?: number;
}

const pairsOf = (settings: Settings): string[] =>
  Object.entries(settings).flatMap(([key, value]) => (value === undefined ? [] : `${key}=${value}`));

const cellsText = (cells: readonly Cell[]): string => cells.flatMap(({ column, row }) => [column + 1, row + 1]).join();

export function formatView(view: View): string {
  const { levels, departures, limits, viewport, cell, line } = view;
  const hasLimits = limits.low !== undefined || limits.high !== undefined;
  const zoom = viewport && viewport.zoom > 1 ? [viewport.zoom, viewport.left, viewport.bottom] : undefined;
  const second = departures && pairsOf(departures);
  const parts: [key: string, text: string | undefined][] = [
    ['var', view.name],
    ['time', view.time],
    ['level', levels.some((index) => index > 0) ? levels.map((index) => index + 1).join() : undefined],
    ...pairsOf(view.settings).map((pair): [string, string] => ['set', pair]),
    ...(second?.length === 0 ? [''] : (second ?? [])).map((pair): [string, string] => ['minus', pair]),
    ['range', hasLimits ? [limits.low, limits.high].join() : undefined],
    ['units', view.units === 'file' || hasLimits ? view.units : undefined],
    ['isolines', view.isolines === 'auto' ? undefined : view.isolines],
    ['wind', view.wind ? undefined : 'off'],
    ['coast', view.coast === 'auto' ? undefined : view.coast],
    ['zoom', zoom?.map((number) => Number(number.toFixed(3))).join()],
    ['cell', cell && cellsText([cell])],
    ['section', line && cellsText(line)],
    ['top', line && view.top?.toString()],
    ['file', view.file],
  ];
  // These three need no escape, and are easier to read without.
  const escaped = (text: string): string => encodeURIComponent(text).replace(/%2C|%3A|%3D/g, decodeURIComponent);
  return parts.flatMap(([key, text]) => (text === undefined ? [] : `${key}=${escaped(text)}`)).join('&');
}

/** Anyone may have typed the text. The parts that make no sense are left out, and named in `ignored`. */
export function parseView(text: string): { view: View; ignored: string[] } {
  const parts = new URLSearchParams(text.replace(/^#/, ''));
  const ignored: string[] = [];
  const read = <T>(key: string, parse: (own: string) => T | undefined): T | undefined => {
    const own = parts.get(key);
    const value = own === null ? undefined : parse(own);
    if (own !== null && value === undefined) ignored.push(`${key}=${own}`);
    return value;
  };
  const settingsOf = (key: string): Settings => {
    const each = parts
      .getAll(key)
      .filter(Boolean)
      .map((pair) => {
        try {
          return parseSettings([pair]);
        } catch {
          ignored.push(`${key}=${pair}`);
          return {};
        }
      });
    return Object.assign({}, ...each);
  };
  const limits = read('range', parseLimits);
  const view: View = {
    file: parts.get('file') ?? undefined,
    name: parts.get('var') ?? undefined,
    time: parts.get('time') ?? undefined,
    levels: read('level', parseIndices) ?? [],
    settings: settingsOf('set'),
    departures: parts.has('minus') ? settingsOf('minus') : undefined,
    // A range that names no units is in the file's.
    units: read('units', (own) => UNIT_CHOICES.find((choice) => choice === own)) ?? (limits ? 'file' : 'common'),
    limits: limits ?? {},
    isolines: read('isolines', (own) => (/^\w[\w.]{0,63}$/.test(own) ? own : undefined)) ?? 'auto',
    wind: read('wind', (own) => (own === 'on' || own === 'off' ? own : undefined)) !== 'off',
    coast: read('coast', (own) => COASTS.find((coast) => coast === own)) ?? 'auto',
    viewport: read('zoom', parseViewport),
    cell: read('cell', (own) => parseCells(own, 1)?.[0]),
    line: read('section', parseLine),
    top: read('top', (own) => (Number(own) >= 1 && Number(own) <= 1e6 ? Number(own) : undefined)),
  };
  return { view, ignored };
}

function parseIndices(text: string): number[] | undefined {
  return /^[1-9]\d{0,5}(,[1-9]\d{0,5})*$/.test(text) ? text.split(',').map((word) => Number(word) - 1) : undefined;
}

function parseCells(text: string, count: number): Cell[] | undefined {
  const indices = parseIndices(text);
  if (indices?.length !== 2 * count) return undefined;
  return Array.from({ length: count }, (_, n) => ({ column: indices[2 * n], row: indices[2 * n + 1] }));
}

function parseLine(text: string): Line | undefined {
  const [from, to] = parseCells(text, 2) ?? [];
  return from && (from.column !== to.column || from.row !== to.row) ? [from, to] : undefined;
}

function parseLimits(text: string): BarLimits | undefined {
  const ends = text.split(',').map((word) => (word === '' ? undefined : Number(word)));
  const isSound = ends.length === 2 && ends.every((end) => end === undefined || Number.isFinite(end));
  return isSound ? { low: ends[0], high: ends[1] } : undefined;
}

function parseViewport(text: string): Viewport | undefined {
  const numbers = text.split(',').map(Number);
  const [zoom, left, bottom] = numbers;
  return numbers.length === 3 && numbers.every(Number.isFinite) ? { zoom, left, bottom } : undefined;
}

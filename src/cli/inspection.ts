/** The page that `inspect` prints. */
import { formatYears } from '../diagnostics/framework/wear.js';
import { groupBy } from '../group.js';
import type { Availability, Inspection } from '../index.js';
import { formatDuration } from '../time/calendar.js';
import { describeSkipped, shorten } from './summary.js';
import { counted, table, wrap } from './terminal.js';

const MOST_GAPS = 20;
/** An item of a list, with a hanging indent. */
export const paragraph = (text: string): string => wrap(text.split(' '), '    ').replace(/^ {4}/, '  - ');
const minute = (time: string): string => time.slice(0, 16).replace('T', ' ');

/** As `40 km`, `500 m`, `12 x 24 km` or `0.11° (12.2 km)`. */
export function describeCellSize({ metres, degrees }: NonNullable<Inspection['grid']['cellSize']>): string {
  const sides = (sizes: readonly number[]): string =>
    [...new Set(sizes.map((size) => Number(size.toPrecision(3))))].join(' x ');
  const length = metres[0] < 1000 ? `${sides(metres)} m` : `${sides(metres.map((size) => size / 1000))} km`;
  return degrees ? `${sides(degrees)}° (${length})` : length;
}

function describeRun({ model, domain, files, grid, times, warnings }: Inspection): string[] {
  const roles = [...groupBy(files, ({ role }) => role)].map(([role, own]) => `${own.length} ${role}`);
  const cells = [
    `${grid.columns} x ${grid.rows} cells`,
    counted(grid.levels, 'level'),
    counted(grid.soilLayers, 'soil layer'),
  ];
  const hasFrames = files.some(({ role }) => role === 'history' || role === 'archive');
  const every = times.step ? `, every ${formatDuration(times.step)}` : '';
  return [
    `Model   ${model ?? 'unknown'}, domain ${domain}`,
    `Files   ${roles.join(', ')} (${[...new Set(files.map(({ format }) => format))].join(', ')})`,
    `Grid    ${cells.join(', ')}, ${grid.projection ?? 'no projection'}${grid.moving ? ', moving' : ''}`,
    ...(grid.cellSize ? [`Cells   ${describeCellSize(grid.cellSize)}`] : []),
    ...(grid.location ? [`Where   ${grid.location}${grid.moving ? ', at first' : ''}`] : []),
    hasFrames
      ? `Times   ${times.first} to ${times.last}, ${counted(times.frames, 'frame')}${every}, ${times.calendar} calendar`
      : 'Times   none: these files hold only fixed fields',
    `Gaps    ${times.gaps.length > 0 ? times.gaps.length : 'none'}`,
    ...times.gaps.slice(0, MOST_GAPS).map(([from, to]) => `        between ${from} and ${to}`),
    ...(times.gaps.length > MOST_GAPS ? ['        ... --json lists them all'] : []),
    ...warnings.map((warning) => `Note    ${warning}`),
  ];
}

function describeStreams({ streams }: Inspection): string[] {
  if (streams.length === 0) return [];
  const rows = streams.map(({ name, steps, frames, files, first, last, fields }) => [
    name,
    steps.map(formatDuration).join(', then ') || 'once',
    ...[frames, files, fields.length].map(String),
    minute(first),
    minute(last),
  ]);
  return ['', 'Streams:', table([['stream', 'every', 'frames', 'files', 'fields used', 'from', 'to'], ...rows])];
}

/** As `1hr, day, mon from wrf1hr every 1 h, exact`. */
function sourceOf({ outputs = [] }: Availability): string {
  const origins = [
    ...groupBy(outputs, ({ frequency, stream, step, exact }) => {
      if (frequency === 'fx' || !stream) return 'fixed';
      return `from ${stream}${step ? ` every ${formatDuration(step)}` : ''}, ${exact ? 'exact' : 'sampled'}`;
    }),
  ];
  return origins.map(([origin, own]) => `${own.map(({ frequency }) => frequency).join(' ')}: ${origin}`).join('; ');
}

export function describeVariables({ variables }: Pick<Inspection, 'variables'>): string[] {
  const available = variables.filter(({ status }) => status !== 'unavailable');
  const unavailable = variables.filter(({ status }) => status === 'unavailable');
  const doubts = [...new Set(available.flatMap((variable) => variable.doubts ?? []))];
  const marked = ({ name, doubts: own = [] }: Availability): string =>
    own.length > 0 ? `${name}[${own.map((doubt) => doubts.indexOf(doubt) + 1).join(',')}]` : name;
  const groups = [...groupBy(available, sourceOf)].flatMap(([source, own]) => [
    `  ${source}`,
    wrap(shorten(own.map(marked))).replace(/^/gm, '    '),
  ]);
  const section = (title: string, count: number, lines: string[]): string[] =>
    count > 0 ? ['', `${title} (${count}):`, ...lines] : [];
  return [
    ...section('Available', available.length, groups),
    ...section(
      'Doubts',
      doubts.length,
      doubts.map((doubt, n) => `  [${n + 1}] ${doubt}`),
    ),
    ...section('Unavailable', unavailable.length, describeSkipped(unavailable)),
  ];
}

function describeWear({ wear }: Inspection, years: number): string[] {
  if (wear.length === 0) return [];
  return ['', `If the simulation runs for ${formatYears(years)}:`, ...wear.map(({ text }) => paragraph(text))];
}

/** `years` are those that it was inspected for. */
export function describeInspection(inspection: Inspection, years: number): string {
  const parts = [describeRun, describeStreams, describeVariables, describeWear];
  return parts.flatMap((describe) => describe(inspection, years)).join('\n');
}

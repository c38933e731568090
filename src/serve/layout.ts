/** Joins the files of many variables into one dataset. Coordinates that would clash get names of their own. */
import type { Blueprint } from '../cordex/blueprint.js';
import { fileSchema } from '../cordex/schema.js';
import type { Site } from '../cordex/site.js';
import { groupBy } from '../group.js';
import type { Attributes } from '../netcdf/dataset.js';
import type { VariableSchema } from '../netcdf/writer.js';
import { type Holding, type RecordTimes, TIMELESS } from '../pipeline/library/holdings.js';
import { DAY, formatDuration } from '../time/calendar.js';
import { SAMPLED_SPAN } from '../time/periods.js';

export interface ServedVariable extends VariableSchema {
  readonly shape: readonly number[];
  /** Of a variable without `data`: where its values come from, and the start of each record of its time axis. */
  readonly source?: { readonly from: Holding | 'longitude' | 'latitude'; readonly starts: readonly number[] };
}

export interface ServedLayout {
  readonly attributes: Attributes;
  readonly unlimited?: string;
  readonly variables: ReadonlyMap<string, ServedVariable>;
}

interface TimeAxis extends RecordTimes {
  readonly name: string;
  readonly holdings: readonly Holding[];
}

/** From the names in a variable's own file to those in the dataset. */
type Renames = Map<string, string>;

function unusedName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let n = 2; taken.has(name); n++) name = `${wanted}_${n}`;
  taken.add(name);
  return name;
}

function unionOf(lists: readonly RecordTimes[]): RecordTimes {
  if (lists.length === 1) return lists[0];
  const ends = new Map(lists.flatMap((list) => list.starts.map((start, n) => [start, list.ends[n]] as const)));
  const records = [...ends].sort(([a], [b]) => a - b);
  return { starts: records.map(([start]) => start), ends: records.map(([, end]) => end) };
}

function isPartOf(part: RecordTimes, whole: RecordTimes): boolean {
  const offset = whole.starts.indexOf(part.starts[0]);
  return part.starts.every((start, n) => start === whole.starts[offset + n] && part.ends[n] === whole.ends[offset + n]);
}

/**
 * Variables share an axis if their records are the same frames, or periods of the same kind. They may differ at the ends of
 * the run, as rain lacks the day that the last frame does not close. Such a record is missing.
 */
function groupByTimes(holdings: readonly Holding[]): Holding[][] {
  const lists = [...new Set(holdings.map(({ times }) => times))].sort((a, b) => b.starts.length - a.starts.length);
  const longest = new Map(lists.map((list) => [list, lists.findIndex((other) => isPartOf(list, other))]));
  const kindOf = ({ blueprint: { frequency, timing }, times }: Holding): string => {
    if (frequency === 'native' || frequency === 'fx') return `${longest.get(times)}`;
    const span = SAMPLED_SPAN[frequency];
    return `${timing} ${((times.starts[0] % span) + span) % span}`;
  };
  return [...groupBy(holdings, kindOf).values()];
}

const isInstants = ({ holdings }: Pick<TimeAxis, 'holdings'>): boolean => holdings[0].blueprint.timing === 'point';

function stepOf({ starts, ends }: RecordTimes): number {
  const middle = (starts.length - 1) >> 1;
  return ends[middle] - starts[middle] || (starts[middle + 1] ?? starts[middle]) - starts[middle];
}

/** `time` is the longest axis of instants, if there is any. The others say how they differ: `time_interval`, `time_6h`. */
function timeAxes(holdings: readonly Holding[], taken: Set<string>): TimeAxis[] {
  const axes = groupByTimes(holdings.filter(({ times }) => times !== TIMELESS))
    .map((own) => ({ ...unionOf([...new Set(own.map(({ times }) => times))]), holdings: own }))
    .sort((a, b) => Number(isInstants(b)) - Number(isInstants(a)) || b.starts.length - a.starts.length);
  return axes.map((axis) => {
    const step = stepOf(axis);
    const words = ['time'];
    if (step !== stepOf(axes[0]) && step > 0 && step <= DAY) words.push(formatDuration(step).replace(' ', ''));
    if (isInstants(axis) !== isInstants(axes[0])) words.push('interval');
    return { ...axis, name: unusedName(words.join('_'), taken) };
  });
}

/** A coordinate besides time and the grid. `label` tells it from others of its name. */
interface Coordinate {
  readonly holding: Holding;
  readonly name: string;
  readonly identity: string;
  readonly label: string;
}

function coordinatesOf(holding: Holding): Coordinate[] {
  const { name: variable, axes, height, pressure, areaType } = holding.blueprint;
  const scalar = (name: string, label: string | false): Coordinate[] =>
    label ? [{ holding, name, identity: label, label: label.replace(/\W/g, '_') }] : [];
  return [
    ...axes.map((axis) => ({ holding, name: axis.name, identity: JSON.stringify(axis), label: variable })),
    ...scalar('height', height !== undefined && `${height}m`),
    ...scalar('plev', pressure !== undefined && `${pressure / 100}hPa`),
    ...scalar('type', areaType ?? false),
    ...scalar('strlen', areaType !== undefined && `${areaType.length}`),
  ];
}

/** A name that stands for several things is kept by none, so that nobody takes the height of tas for that of uas. */
function renamesOf(holdings: readonly Holding[], axes: readonly TimeAxis[], taken: Set<string>): Map<Holding, Renames> {
  const renames = new Map(holdings.map((holding): [Holding, Renames] => [holding, new Map()]));
  const rename = (holding: Holding, from: string, to: string): void =>
    void renames.get(holding)?.set(from, to).set(`${from}_bnds`, `${to}_bnds`);
  for (const axis of axes) for (const holding of axis.holdings) rename(holding, 'time', axis.name);
  for (const [name, all] of groupBy(holdings.flatMap(coordinatesOf), (own) => own.name)) {
    const kinds = [...groupBy(all, ({ identity }) => identity).values()];
    for (const same of kinds) {
      const unique = unusedName(kinds.length > 1 ? `${name}_${same[0].label}` : name, taken);
      for (const { holding } of same) rename(holding, name, unique);
    }
  }
  return renames;
}

function renamed(variable: VariableSchema, renames: Renames, isField: boolean): VariableSchema {
  const nameFor = (name: string): string => renames.get(name) ?? name;
  const attributes = { ...variable.attributes };
  for (const key of ['bounds', 'coordinates']) {
    const names = attributes[key];
    if (typeof names === 'string') attributes[key] = names.split(' ').map(nameFor).join(' ');
  }
  const name = isField ? variable.name : nameFor(variable.name);
  return { ...variable, name, dimensions: variable.dimensions.map(nameFor), attributes };
}

/** What all the variables' files would say, less what the dataset itself belies. */
function sharedAttributes(all: readonly Attributes[], blueprints: readonly Blueprint[]): Attributes {
  const timed = all.filter((_, n) => blueprints[n].timing !== 'fixed');
  const [first, ...others] = timed.length > 0 ? timed : all;
  const shared = Object.fromEntries(
    Object.entries(first).filter(([key, value]) => others.every((own) => String(own[key]) === String(value))),
  );
  if (all.length > 1) Object.assign(shared, { title: undefined, variable_id: undefined });
  if (blueprints.some(({ name }) => name === 'areacella')) shared.external_variables = undefined;
  return shared;
}

export function layOut(holdings: readonly Holding[], given: Site): ServedLayout {
  const blueprints = holdings.map(({ blueprint }) => blueprint);
  const taken = new Set(blueprints.map(({ name }) => name));
  const site = taken.has('areacella') ? { ...given, corners: given.corners ?? true } : given;
  const axes = timeAxes(holdings, taken);
  const renames = renamesOf(holdings, axes, taken);
  const variables = new Map<string, ServedVariable>();
  const attributes: Attributes[] = [];
  const lengths = new Map<string, number>();
  for (const holding of holdings) {
    const axis = axes.find((own) => own.holdings.includes(holding));
    const { starts, ends } = axis ?? TIMELESS;
    const own = renames.get(holding) ?? new Map<string, string>();
    // A nest that moves has its places along each axis of time.
    if (site.moving && axis) for (const name of ['lon', 'lat']) own.set(name, axis.name.replace('time', name));
    const isNewAxis = axis !== undefined && !variables.has(axis.name);
    const schema = fileSchema(holding.blueprint, site, isNewAxis ? starts.flatMap((start, n) => [start, ends[n]]) : []);
    attributes.push(holding.globals ?? schema.attributes);
    for (const [name, length] of Object.entries(schema.dimensions))
      lengths.set(own.get(name) ?? name, name === 'time' ? starts.length : length);
    for (const original of schema.variables) {
      const isField = original.type === 'float32';
      const variable = renamed(original, own, isField);
      if (variables.has(variable.name)) continue;
      const place = original.name === 'lon' ? 'longitude' : 'latitude';
      const source = original.data ? undefined : ({ from: isField ? holding : place, starts } as const);
      const shape = variable.dimensions.map((name) => lengths.get(name) ?? 0);
      variables.set(variable.name, { ...variable, shape, source });
    }
  }
  return { attributes: sharedAttributes(attributes, blueprints), unlimited: axes[0]?.name, variables };
}

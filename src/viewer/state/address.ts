/** Keeps the view in the page's address, and shows the view that an address holds. */
import { batch, computed, effect, signal } from '@preact/signals';
import { confined, WHOLE } from '../../map/viewport.js';
import { formatTime, parseTime } from '../../time/calendar.js';
import { formatView, parseView, type View } from '../address.js';
import type { Cell, MenuEntry } from '../messages.js';
import { type AppInput, input, settling } from './input.js';
import * as chosen from './selection.js';
import { shownTime } from './time.js';
import { worker } from './worker.js';

/** Browsers limit how often a page may change its address. */
const WAIT_MILLISECONDS = 200;

/** An address that is a view of someone's own files, while they are not open. */
export const awaited = signal<string>();
/** The parts of the address that could not be shown. */
export const ignoredParts = signal<readonly string[]>([]);

const fileOf = ({ origin, inspection }: AppInput): string | undefined =>
  origin === 'files' ? inspection.files[0].name : undefined;

const currentAddress = computed(() => {
  if (!input.value || !chosen.variable.value) return undefined;
  return formatView({
    file: fileOf(input.value),
    name: chosen.variable.value.name,
    time: shownTime.value?.replace(/:00$/, ''),
    levels: chosen.levels.value,
    settings: chosen.settings.value,
    departures: chosen.departures.value,
    units: chosen.units.value,
    limits: chosen.limits.value,
    isolines: chosen.isolines.value,
    wind: chosen.showWind.value,
    coast: chosen.coast.value,
    viewport: chosen.viewport.value,
    cell: chosen.cell.value,
    line: chosen.line.value,
    top: chosen.sectionTop.value,
  });
});

function frameAt({ times, inspection }: AppInput, text: string): number | undefined {
  const time = parseTime(text, inspection.times.calendar);
  const frame = time === undefined ? -1 : times.indexOf(formatTime(time, inspection.times.calendar));
  return frame < 0 ? undefined : frame;
}

/** Returns the parts that this input does not have. */
function apply(opened: AppInput, view: View, entry: MenuEntry | undefined): string[] {
  const { grid } = opened;
  const isInside = ({ column, row }: Cell): boolean => column < grid.columns && row < grid.rows;
  const frame = view.time === undefined ? undefined : frameAt(opened, view.time);
  const cell = view.cell && isInside(view.cell) ? view.cell : undefined;
  const line = view.line?.every(isInside) ? view.line : undefined;
  batch(() => {
    chosen.chooseVariable(entry ?? chosen.variable.value);
    chosen.frame.value = frame ?? chosen.frame.value;
    chosen.levels.value = view.levels;
    chosen.settings.value = view.settings;
    chosen.departures.value = view.departures;
    chosen.units.value = view.units;
    chosen.limits.value = view.limits;
    chosen.isolines.value = view.isolines;
    chosen.showWind.value = view.wind;
    chosen.coast.value = view.coast;
    chosen.viewport.value = confined(grid, view.viewport ?? WHOLE);
    chosen.cell.value = cell;
    chosen.line.value = line;
    chosen.sectionTop.value = view.top;
  });
  return [
    ...(view.name !== undefined && !entry ? [`the unknown variable ${view.name}`] : []),
    ...(view.time !== undefined && frame === undefined ? [`the time ${view.time}, which is not in the run`] : []),
    ...(view.cell && !cell ? ['a cell outside the grid'] : []),
    ...(view.line && !line ? ['a section outside the grid'] : []),
  ];
}

async function show(opened: AppInput, address: string): Promise<void> {
  const { view, ignored } = parseView(address);
  awaited.value = opened.origin === 'sample' ? view.file : undefined;
  if (awaited.value !== undefined) return;
  settling.value = true;
  const entry = await worker.describe(view.name ?? '', {}).catch(() => undefined);
  batch(() => {
    ignoredParts.value = [...ignored, ...apply(opened, view, entry)];
    settling.value = false;
  });
}

export function followAddress(): void {
  let isFirst = true;
  input.subscribe((opened) => {
    if (!opened) return;
    const isForThese = isFirst || awaited.peek() !== undefined;
    isFirst = false;
    ignoredParts.value = [];
    if (isForThese && location.hash.length > 1) void show(opened, location.hash);
  });
  addEventListener('hashchange', () => input.value && void show(input.value, location.hash));
  effect(() => {
    const address = currentAddress.value;
    if (address === undefined || settling.value || awaited.value !== undefined) return undefined;
    const timer = setTimeout(() => history.replaceState(null, '', `#${address}`), WAIT_MILLISECONDS);
    return () => clearTimeout(timer);
  });
}

/** What the user has chosen to see. */
import { batch, computed, effect, signal, untracked } from '@preact/signals';
import type { Settings } from '../../browser.js';
import type { Cell, Entry, Selection } from '../messages.js';
import { input } from './input.js';

/** The variable, as it is with the default methods. */
export const variable = signal<Entry>();
export const settings = signal<Settings>({});
/** Where a second method departs from the first, while their difference is mapped. */
export const departures = signal<Settings>();
export const frame = signal(0);
export const levels = signal<readonly number[]>([]);
export const showWind = signal(true);
/** The ends of the colour bar that the user has set. */
export const limits = signal<{ readonly low?: number; readonly high?: number }>({});
export const cell = signal<Cell>();

export const selection = computed<Selection | undefined>(() => {
  const minus = departures.value && { ...settings.value, ...departures.value };
  return variable.value && { name: variable.value.name, settings: settings.value, minus };
});

/** The frames that the time control stops at. A statistic has one for each day that the frames may cover. */
export const stops = computed<readonly number[]>(() => {
  const { times = [], inspection } = input.value ?? {};
  const [frames, kind] = [[...times.keys()], variable.value?.kind];
  if (kind === 'fixed' && !inspection?.grid.moving) return [frame.peek()];
  if (kind !== 'statistic') return frames;
  const dayOf = (n: number): string | undefined => times[n]?.slice(0, 10);
  const days = frames.filter((n) => dayOf(n) !== dayOf(n - 1) && n < times.length - 1);
  return days.length > 0 ? days : [0];
});

export const stop = computed(() =>
  Math.max(
    stops.value.findLastIndex((own) => own <= frame.value),
    0,
  ),
);

export function chooseVariable(entry: Entry | undefined): void {
  batch(() => {
    [variable.value, departures.value, levels.value, limits.value] = [entry, undefined, [], {}];
    if (entry?.kind === 'interval' && frame.value === 0) frame.value = 1;
  });
}

export function compareWith(second: Settings | undefined): void {
  batch(() => ([departures.value, limits.value] = [second, {}]));
}

/** The sample opens in its afternoon, on a cell with unstable air. */
const SAMPLE_START = { frame: 6, cell: { column: 22, row: 17 } };

// New files keep the variable if they can give it.
effect(() => {
  if (!input.value) return;
  const { variables, isSample } = input.value;
  untracked(() => {
    const available = variables.filter(({ status }) => status !== 'unavailable');
    [frame.value, cell.value] = isSample ? [SAMPLE_START.frame, SAMPLE_START.cell] : [0, undefined];
    chooseVariable(available.find(({ name }) => name === variable.value?.name) ?? available[0] ?? variables[0]);
  });
});

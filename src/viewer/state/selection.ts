/** What the user has chosen to see. */
import { batch, computed, effect, signal, untracked } from '@preact/signals';
import type { Settings } from '../../browser.js';
import type { Coast } from '../../map/scene.js';
import type { Line } from '../../map/section/section.js';
import { WHOLE } from '../../map/viewport.js';
import type { UnitChoice } from '../../physics/units.js';
import type { Cell, MenuEntry, BarLimits, Selection } from '../messages.js';
import { input, settling } from './input.js';

/** The variable, as it is with the default methods. */
export const variable = signal<MenuEntry>();
export const settings = signal<Settings>({});
/** Where a second method departs from the first, while their difference is mapped. */
export const departures = signal<Settings>();
export const frame = signal(0);
export const levels = signal<readonly number[]>([]);
export const showWind = signal(true);
export const coast = signal<Coast>('auto');
/** The name of a variable, `none`, or `auto` for a field's own if it has them. */
export const isolines = signal('auto');
export const units = signal<UnitChoice>('common');
/** In the units that are shown. */
export const limits = signal<BarLimits>({});
export const viewport = signal(WHOLE);
export const cell = signal<Cell>();
/** The line of the cross-section, whether the user is about to draw one, and the top of its picture in metres. */
export const line = signal<Line>();
export const isDrawing = signal(false);
export const sectionTop = signal<number>();

export const selection = computed<Selection | undefined>(() => {
  const minus = departures.value && { ...settings.value, ...departures.value };
  if (settling.value || !variable.value) return undefined;
  return { name: variable.value.name, settings: settings.value, minus };
});

export function chooseVariable(entry: MenuEntry | undefined): void {
  batch(() => {
    [variable.value, departures.value, levels.value, limits.value] = [entry, undefined, [], {}];
    // No interval ends at the first frame.
    if (entry?.kind === 'interval') frame.value = Math.max(frame.value, entry.frames[1] ?? 0);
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
  const { variables, origin } = input.value;
  untracked(() => {
    const available = variables.filter(({ status }) => status !== 'unavailable');
    [frame.value, cell.value] = origin === 'sample' ? [SAMPLE_START.frame, SAMPLE_START.cell] : [0, undefined];
    viewport.value = WHOLE;
    line.value = undefined;
    chooseVariable(available.find(({ name }) => name === variable.value?.name) ?? available[0] ?? variables[0]);
  });
});

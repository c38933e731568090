/** The time series and the sounding of the chosen cell. */
import { computed, effect, signal } from '@preact/signals';
import { proxy } from 'comlink';
import { messageOf } from '../../errors.js';
import type { SeriesPoint } from '../messages.js';
import { latest } from './latest.js';
import { cell, levels, selection, settings, variable } from './selection.js';
import { shownFrame } from './time.js';
import { worker } from './worker.js';

export interface CellSeries {
  readonly points: readonly SeriesPoint[];
  /** How much of the run has been read. */
  readonly share: number;
  readonly error?: string;
}

export const series = signal<CellSeries>();

effect(() => {
  const [chosen, place] = [selection.value, cell.value && { ...cell.value, levels: levels.value }];
  series.value = undefined;
  if (!chosen || !place || variable.value?.kind === 'fixed') return undefined;
  let wanted = true;
  const update = (change: Partial<CellSeries>): void => {
    if (wanted) series.value = { points: [], share: 0, ...series.peek(), ...change };
  };
  const report = (points: SeriesPoint[], share: number): void =>
    update({ points: [...(series.peek()?.points ?? []), ...points], share });
  update({});
  worker.series(chosen, place, proxy(report)).catch((error: unknown) => update({ error: messageOf(error), share: 1 }));
  return () => {
    wanted = false;
    void worker.stop('series');
  };
});

const question = computed(() => {
  const { cape, parcel } = settings.value;
  return cell.value && { cell: cell.value, frame: shownFrame.value, settings: { cape, parcel } };
});

export const sounding = latest(question, (asked) => worker.sounding(asked.cell, asked.frame, asked.settings));

/** The options that bear on the selection. One method may bring options of its own, as `psl=ptarget` does. */
import { computed } from '@preact/signals';
import type { Settings } from '../../browser.js';
import type { MenuEntry } from '../messages.js';
import { input } from './input.js';
import { latest } from './latest.js';
import { departures, selection, settings, variable } from './selection.js';
import { worker } from './worker.js';

const asked = computed(() => selection.value && { ...selection.value, entry: variable.value });

const described = latest(asked, ({ name, settings: first, minus }) =>
  Promise.all([worker.describe(name, first, minus), ...(minus ? [worker.describe(name, minus)] : [])]),
);

/** An answer for the variable or the files of a moment ago does not count. */
const entries = computed(() => {
  const { question, value = [] } = described.value;
  return question?.entry === variable.value ? value : [];
});

/** The variable with the methods in force. */
export const current = computed<MenuEntry | undefined>(() => entries.value[0] ?? variable.value);

/** Settings that fail are all listed, so that the user can take them back. */
export const relevantOptions = computed(() => {
  const failing = described.value.error || entries.value.some(({ status }) => status === 'unavailable');
  const sources: (Settings | undefined)[] = [
    variable.value?.settings,
    ...entries.value.map((entry) => entry.settings),
    ...(failing ? [settings.value, departures.value] : []),
  ];
  const options = input.value?.options.filter(({ name }) => sources.some((own) => own && name in own)) ?? [];
  // A screen-level variable rests on many exchange options, and its own scheme should lead them.
  return options.sort((a, b) => Number(b.name.startsWith('screen')) - Number(a.name.startsWith('screen')));
});

/** The map of the selection. */
import { computed } from '@preact/signals';
import { detailsOf } from '../../map/labels.js';
import { automaticRange, extentOf } from '../../map/palette.js';
import { DIFFERENCE, type Range, type Scene } from '../../map/scene.js';
import type { MapData, MapRequest } from '../messages.js';
import { type Input, input } from './input.js';
import { latest } from './latest.js';
import { frame, levels, limits, selection, showWind, stop, stops, variable } from './selection.js';
import { worker } from './worker.js';

/** The extremes of all the times of one selection that have been shown, so that its colours keep their meaning. */
interface Seen {
  extent?: Range;
  fastest: number;
}

const seen = computed<Seen>(() => {
  void [selection.value, levels.value];
  return { fastest: 0 };
});

const shownFrame = computed(() => (variable.value?.kind === 'statistic' ? stops.value[stop.value] : frame.value));

const question = computed(() => {
  if (!selection.value) return undefined;
  const request: MapRequest = {
    ...selection.value,
    frame: shownFrame.value,
    levels: levels.value,
    wind: showWind.value,
  };
  return { request, seen: seen.value, input: input.peek() as Input };
});

export const map = latest(question, async ({ request, seen: own }): Promise<MapData & Seen> => {
  const data = await worker.map(request);
  own.extent = extentOf([...(own.extent ?? []), ...(extentOf(data.values) ?? [])]);
  own.fastest = Math.max(own.fastest, data.wind?.fastest ?? 0);
  return { ...data, ...own };
});

const answered = computed(() => map.value.value);

/** The scene in its automatic range. */
export const plainScene = computed<Scene | undefined>(() => {
  if (!answered.value) return undefined;
  const { field, values, land, wind, extent, fastest, levels: indices } = answered.value;
  const { name, longName, units, attributes, grid } = field;
  const subject = { name, longName, units, difference: DIFFERENCE.attribute in attributes };
  return {
    subject,
    details: detailsOf(field.timing === 'fixed' ? undefined : field, field.axes, indices, (key) => attributes[key]),
    grid,
    values,
    range: extent && automaticRange(subject, extent),
    land,
    wind: wind && { ...wind, fastest },
    footnote: map.peek().question?.input.isSample ? 'Sample data: the weather is invented' : undefined,
  };
});

/** The user's limits, completed by the automatic ones. They may be in the wrong order. */
export const wantedRange = computed<Range | undefined>(() => {
  const automatic = plainScene.value?.range;
  return automatic && [limits.value.low ?? automatic[0], limits.value.high ?? automatic[1]];
});

export const scene = computed<Scene | undefined>(() => {
  const [plain, range] = [plainScene.value, wantedRange.value];
  return plain && range && range[0] < range[1] ? { ...plain, range } : plain;
});

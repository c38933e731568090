/** The map of the selection. */
import { batch, computed } from '@preact/signals';
import { automaticInterval, hasOwnIsolines } from '../../map/contours.js';
import { detailsOf } from '../../map/labels.js';
import { widened } from '../../map/palette.js';
import type { Isolines, Range, Scene } from '../../map/scene.js';
import { convert, convertAll, type UnitChoice } from '../../physics/units.js';
import type { MapData, MapRequest } from '../messages.js';
import { type AppInput, input } from './input.js';
import { latest } from './latest.js';
import { coast, isolines, levels, limits, selection, showWind, units } from './selection.js';
import { shownFrame } from './time.js';
import { present } from './units.js';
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

const seenOfLines = computed<{ extent?: Range }>(() => {
  void [seen.value, isolines.value];
  return {};
});

const question = computed(() => {
  if (!selection.value) return undefined;
  const request: MapRequest = {
    ...selection.value,
    frame: shownFrame.value,
    levels: levels.value,
    wind: showWind.value,
    isolines: ['auto', 'none', selection.value.name].includes(isolines.value) ? undefined : isolines.value,
  };
  return { request, seen: seen.value, lines: seenOfLines.value, input: input.peek() as AppInput };
});

export const map = latest(
  question,
  async ({ request, seen: own, lines }): Promise<MapData & Seen & { linesExtent?: Range }> => {
    const data = await worker.map(request);
    own.extent = widened(own.extent, data.values);
    lines.extent = widened(lines.extent, data.isolines?.values ?? []);
    own.fastest = Math.max(own.fastest, data.wind?.fastest ?? 0);
    return { ...data, ...own, linesExtent: lines.extent };
  },
);

const answered = computed(() => map.value.value);

const shownInput = computed(() => (answered.value ? map.value.question?.input : undefined));
const movedMap = computed(() => (answered.value?.movedGrid ? answered.value : undefined));

/** Asked once for a grid that stays, and only after the first map, which does not wait for the atlas. */
const outlinesQuestion = computed(
  () => shownInput.value && { input: shownInput.value, moved: movedMap.value, coast: coast.value },
);

export const outlines = latest(outlinesQuestion, ({ moved, coast: source }) =>
  worker.outlines(moved && map.peek().question?.request, moved?.frame ?? 0, source),
);

const shownOutlines = computed(() => {
  const { question: asked, value } = outlines.value;
  return asked?.input === shownInput.value && asked?.moved === movedMap.value ? value : undefined;
});

export const footnote = computed(() =>
  shownInput.value?.origin === 'sample' ? 'Sample data: the weather is invented' : undefined,
);

/** The map's field in the units that are chosen. */
export const presented = computed(
  () => answered.value && present(answered.value.field, answered.value.extent, units.value),
);

const shownValues = computed(
  () => answered.value && presented.value && convertAll(answered.value.values, presented.value.conversion),
);

const shownIsolines = computed<Isolines | undefined>(() => {
  if (!answered.value || !presented.value) return undefined;
  const { field, values, extent, linesExtent } = answered.value;
  const isOwn =
    isolines.value === 'auto'
      ? hasOwnIsolines(presented.value.subject, field.axes)
      : isolines.value === map.value.question?.request.name;
  const lined = isOwn ? { field, values, label: field.name } : answered.value.isolines;
  const own = lined && present(lined.field, isOwn ? extent : linesExtent, units.value);
  if (!lined || !own?.extent) return undefined;
  const { conversion } = own;
  const interval = automaticInterval(own.extent, conversion.units);
  return { label: lined.label, units: conversion.units, values: convertAll(lined.values, conversion), interval };
});

/** The scene in its automatic range. */
export const plainScene = computed<Scene | undefined>(() => {
  if (!answered.value || !presented.value || !shownValues.value) return undefined;
  const { field, movedGrid, wind, fastest, levels: indices } = answered.value;
  const period = field.timing === 'fixed' ? undefined : field;
  return {
    subject: presented.value.subject,
    details: detailsOf(period, field.axes, indices, (key) => field.attributes[key]),
    grid: movedGrid ?? shownInput.value!.grid,
    values: shownValues.value,
    range: presented.value.range,
    outlines: shownOutlines.value,
    isolines: shownIsolines.value,
    wind: wind && { ...wind, fastest },
    footnote: footnote.value,
  };
});

/** The limits that were typed keep their place on the map. */
export function chooseUnits(choice: UnitChoice): void {
  const before = presented.value?.conversion;
  batch(() => {
    units.value = choice;
    const after = presented.value?.conversion;
    if (!before || !after) return;
    const [low, high] = [limits.value.low, limits.value.high].map((limit) =>
      limit === undefined ? undefined : Number(convert((limit - before.offset) / before.scale, after).toPrecision(8)),
    );
    limits.value = { low, high };
  });
}

/** The user's limits, completed by the automatic ones. They may be in the wrong order. */
export const wantedRange = computed<Range | undefined>(() => {
  const automatic = plainScene.value?.range;
  return automatic && [limits.value.low ?? automatic[0], limits.value.high ?? automatic[1]];
});

export const scene = computed<Scene | undefined>(() => {
  const [plain, range] = [plainScene.value, wantedRange.value];
  return plain && range && range[0] < range[1] ? { ...plain, range } : plain;
});

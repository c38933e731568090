/** The cross-section along the drawn line. */
import { computed } from '@preact/signals';
import { min } from 'd3-array';
import { detailsOf } from '../../map/labels.js';
import { widened } from '../../map/palette.js';
import type { Range } from '../../map/scene.js';
import type { SectionScene } from '../../map/section/figure.js';
import { ceilingOf, valuesBelow } from '../../map/section/section.js';
import { convert } from '../../physics/units.js';
import type { SectionRequest } from '../messages.js';
import { latest } from './latest.js';
import { footnote, map } from './map.js';
import { levels, limits, line, sectionTop, selection, showWind, units } from './selection.js';
import { shownFrame } from './time.js';
import { present } from './units.js';
import { worker } from './worker.js';

/** Undefined until the map of the variable has come. */
export const isOnModelLevels = computed<boolean | undefined>(() => {
  const { question, value, error } = map.value;
  if (question?.request.name !== selection.value?.name) return undefined;
  return error === undefined && value?.field.axes.length === 1 && value.field.axes[0].name === 'lev';
});

const question = computed<SectionRequest | undefined>(() => {
  if (!line.value || !selection.value || !isOnModelLevels.value) return undefined;
  return { ...selection.value, frame: shownFrame.value, line: line.value, wind: showWind.value };
});

export const section = latest(question, (request) => worker.section(request));

const answered = computed(() => section.value.value);

/** The extremes of all the times of one section that have been shown, so that its colours keep their meaning. */
const seen = computed<{ extent?: Range }>(() => {
  void [selection.value, line.value, sectionTop.value];
  return {};
});

export const sectionScene = computed<SectionScene | undefined>(() => {
  if (!answered.value) return undefined;
  const { field, ...data } = answered.value;
  const lowest = min(data.profiles, ({ ground }) => ground) ?? 0;
  const bottom = Math.min(lowest, 0);
  const top = Math.min(sectionTop.value ?? Infinity, ceilingOf(data));
  const own = section.peek().question === question.peek() ? seen.value : {};
  own.extent = widened(own.extent, valuesBelow(data, top));
  const { subject, conversion, range: automatic } = present(field, own.extent, units.value);
  const wanted: Range | undefined = automatic && [limits.value.low ?? automatic[0], limits.value.high ?? automatic[1]];
  return {
    ...data,
    profiles: data.profiles.map((profile) => ({
      ...profile,
      values: profile.values.map((value) => convert(value, conversion)),
    })),
    subject,
    details: detailsOf(field, [], [], (key) => field.attributes[key]),
    bottom,
    top,
    range: wanted && wanted[0] < wanted[1] ? wanted : automatic,
    level: Math.min(levels.value[0] ?? 0, data.profiles[0].heights.length - 1),
    footnote: footnote.value,
  };
});

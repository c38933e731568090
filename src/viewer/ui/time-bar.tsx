import { useSignal, useSignalEffect } from '@preact/signals';
import type { VNode } from 'preact';
import { timeLabel } from '../../map/labels.js';
import { input } from '../state/input.js';
import { map } from '../state/map.js';
import { frame, stop, stops, variable } from '../state/selection.js';

/** How long a map stays before the next is asked for. */
const PAUSE_MILLISECONDS = 450;

const ICONS = {
  'Previous time': 'M3 3h2v10H3zM13 3v10L6 8z',
  'Next time': 'M11 3h2v10h-2zM3 3v10l7-5z',
  Play: 'M4 2.5v11L13.5 8z',
  Pause: 'M3.5 3h3v10h-3zM9.5 3h3v10h-3z',
} as const;

function IconButton(props: { label: keyof typeof ICONS; disabled: boolean; onClick: () => void }): VNode {
  const { label, ...rest } = props;
  return (
    <button class="icon" aria-label={label} title={label} {...rest}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={ICONS[label]} />
      </svg>
    </button>
  );
}

/** Goes round at the ends. */
function advance(by: number): void {
  frame.value = stops.value.at((stop.value + by) % stops.value.length)!;
}

function currentLabel(): string {
  const [time, kind] = [input.value?.times[stops.value[stop.value]], variable.value?.kind];
  if (!time) return '';
  if (kind === 'fixed' && stops.value.length === 1) return 'Fixed in time';
  return kind === 'statistic' ? time.slice(0, 10) : `${timeLabel(time)} UTC`;
}

export function TimeBar(): VNode {
  const playing = useSignal(false);
  const disabled = stops.value.length < 2;
  useSignalEffect(() => {
    if (stops.value.length < 2) playing.value = false;
    if (!playing.value || map.value.busy) return undefined;
    const timer = setTimeout(() => advance(1), PAUSE_MILLISECONDS);
    return () => clearTimeout(timer);
  });
  return (
    <div class="time">
      <IconButton label="Previous time" disabled={disabled} onClick={() => advance(-1)} />
      <IconButton
        label={playing.value ? 'Pause' : 'Play'}
        disabled={disabled}
        onClick={() => (playing.value = !playing.value)}
      />
      <IconButton label="Next time" disabled={disabled} onClick={() => advance(1)} />
      <input
        type="range"
        aria-label="Time"
        aria-valuetext={currentLabel()}
        disabled={disabled}
        max={Math.max(stops.value.length - 1, 0)}
        value={stop.value}
        onInput={(event) => (frame.value = stops.value[event.currentTarget.valueAsNumber])}
      />
      <span>{currentLabel()}</span>
    </div>
  );
}

import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { messageOf } from '../../errors.js';
import { levelLabel } from '../../map/labels.js';
import { map, plainScene, wantedRange } from '../state/map.js';
import { saveNetcdf, savePng } from '../state/save.js';
import { levels, limits, showWind, variable } from '../state/selection.js';
import { TextInput } from './text-input.js';

function Levels(): VNode {
  const { field, levels: shown = [] } = map.value.value ?? {};
  const chosen = shown.map((index, n) => Math.min(levels.value[n] ?? index, field!.axes[n].values.length - 1));
  return (
    <>
      {field?.axes.map((axis, n) => (
        <select
          key={axis.name}
          aria-label={`Level of ${axis.name}`}
          value={chosen[n]}
          onChange={(event) => (levels.value = chosen.with(n, event.currentTarget.selectedIndex))}
        >
          {axis.values.map((_, index) => (
            <option key={index} value={index}>
              {levelLabel(axis, index)}
            </option>
          ))}
        </select>
      ))}
    </>
  );
}

/** An empty limit, or one that is no number, is automatic. */
function Limit({ end }: { readonly end: 'low' | 'high' }): VNode {
  const onChange = (text: string): void => {
    const value = text.trim() ? Number(text.replace('−', '-')) : NaN;
    limits.value = { ...limits.value, [end]: Number.isFinite(value) ? value : undefined };
  };
  return (
    <TextInput
      label={end === 'low' ? 'Lower limit' : 'Upper limit'}
      placeholder={String(plainScene.value?.range?.[Number(end === 'high')] ?? '')}
      text={String(limits.value[end] ?? '')}
      onChange={onChange}
    />
  );
}

/** What the map shows besides the field, and the ways to save it. */
export function MapTools(): VNode {
  const failure = useSignal<string>();
  const [range, kind] = [wantedRange.value, variable.value?.kind];
  const saveButton = (label: string, save: () => Promise<void>): VNode => (
    <button
      disabled={!map.value.value}
      onClick={() => {
        failure.value = undefined;
        save().catch((error: unknown) => (failure.value = `Not saved. ${messageOf(error)}`));
      }}
    >
      {label}
    </button>
  );
  const problem = failure.value ?? (range && range[0] >= range[1] && 'The lower limit must be below the upper one.');
  return (
    <div class="tools">
      <Levels />
      <label class="check">
        <input
          type="checkbox"
          checked={showWind.value}
          disabled={kind !== 'instant' && kind !== 'interval'}
          onChange={(event) => (showWind.value = event.currentTarget.checked)}
        />
        Wind arrows
      </label>
      <span class="limits">
        Range <Limit end="low" /> to <Limit end="high" />
      </span>
      <span class="saves">
        {saveButton('Save NetCDF', saveNetcdf)}
        {saveButton('Save PNG', savePng)}
      </span>
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
    </div>
  );
}

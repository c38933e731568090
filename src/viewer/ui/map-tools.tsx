import type { VNode } from 'preact';
import { levelLabel, unitsLabel } from '../../map/labels.js';
import { type Coast, COASTS } from '../../map/scene.js';
import { UNIT_CHOICES } from '../../physics/units.js';
import { input } from '../state/input.js';
import { chooseUnits, map, plainScene, wantedRange } from '../state/map.js';
import { coast, isolines, levels, limits, showWind, units, variable } from '../state/selection.js';
import { present } from '../state/units.js';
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

function CoastChoice(): VNode {
  return (
    <span class="labelled" title="Natural Earth's coasts and borders, or the edge of the model's land mask">
      Coast
      <select
        aria-label="Coast"
        value={coast.value}
        onChange={(event) => (coast.value = event.currentTarget.value as Coast)}
      >
        {COASTS.map((source) => (
          <option key={source} value={source}>
            {source}
          </option>
        ))}
      </select>
    </span>
  );
}

/** Each choice by what it gives for this field. */
function Units(): VNode {
  const data = map.value.value;
  const labels = UNIT_CHOICES.map(
    (choice) => data && unitsLabel(present(data.field, data.extent, choice).subject.units),
  );
  const differ = labels[0] !== labels[1];
  return (
    <select
      aria-label="Units"
      title="Everyday units, or those of the files"
      value={units.value}
      onChange={(event) => chooseUnits(UNIT_CHOICES[event.currentTarget.selectedIndex])}
    >
      {UNIT_CHOICES.map((choice, n) => (
        <option key={choice} value={choice}>
          {differ ? labels[n] || 'kg/kg' : `${labels[n] ?? ''} (${choice})`}
        </option>
      ))}
    </select>
  );
}

const USUAL_ISOLINES = ['psl', 'zg850', 'zg500', 'ta850', 'orog'];

function IsolineChoice(): VNode {
  const available = (input.value?.variables ?? [])
    .filter(({ status }) => status !== 'unavailable')
    .map(({ name }) => name);
  const first = [
    'auto',
    'none',
    isolines.value,
    variable.value?.name ?? 'auto',
    ...USUAL_ISOLINES.filter((name) => available.includes(name)),
  ];
  const optionsOf = (names: readonly string[]): VNode[] =>
    [...new Set(names)].map((name) => (
      <option key={name} value={name}>
        {name}
      </option>
    ));
  return (
    <span
      class="labelled isolines"
      title="Lines of a second variable. With auto, sea-level pressure and heights have their own."
    >
      Isolines
      <select
        aria-label="Isolines"
        value={isolines.value}
        onChange={(event) => (isolines.value = event.currentTarget.value)}
      >
        {optionsOf(first)}
        <optgroup label="Others">{optionsOf(available.filter((name) => !first.includes(name)).sort())}</optgroup>
      </select>
    </span>
  );
}

/** What the map shows besides the field. */
export function MapTools(): VNode {
  const [range, kind] = [wantedRange.value, variable.value?.kind];
  const problem = range && range[0] >= range[1] && 'The lower limit must be below the upper one.';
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
      <IsolineChoice />
      <CoastChoice />
      <span class="labelled">
        Range <Limit end="low" /> to <Limit end="high" /> <Units />
      </span>
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
    </div>
  );
}

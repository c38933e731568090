import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { valueLabel, withMinus } from '../../map/labels.js';
import { drawSection, layOutSection, type SectionScene } from '../../map/section/figure.js';
import { lengthOf, profileAt, valueAtHeight, windAtHeight } from '../../map/section/section.js';
import { input } from '../state/input.js';
import { map } from '../state/map.js';
import { saveSectionCsv, saveSectionPng } from '../state/save.js';
import { isOnModelLevels, section, sectionScene } from '../state/section.js';
import { chooseVariable, isDrawing, line, sectionTop, variable } from '../state/selection.js';
import { stopDrawing } from './gestures.js';
import { SaveButton } from './save-button.js';
import { useCanvas } from './use-canvas.js';
import { useSize } from './use-size.js';

/** In metres. */
const TOPS = [1000, 2000, 3000, 5000, 8000, 12_000, 16_000];
const USUAL_VARIABLES = ['ta', 'hus', 'hur', 'ua', 'va', 'wa'];

function readingAt(scene: SectionScene, across: number, up: number): VNode {
  const profile = profileAt(scene, across * lengthOf(scene));
  const height = scene.bottom + up * (scene.top - scene.bottom);
  const value = height < profile.ground ? 'ground' : valueLabel(valueAtHeight(profile, height), scene.subject.units);
  const { along = NaN, upward = NaN } = windAtHeight(profile, height) ?? {};
  return (
    <>
      <b>{value}</b> at {Math.round(height)} m, {profile.distance.toFixed(1)} {scene.distanceUnits} from A
      {!Number.isNaN(along + upward) &&
        ` · wind ${withMinus(along.toFixed(1))} along, ${valueLabel(Number(upward.toFixed(2)), 'm s-1')} up`}
    </>
  );
}

function Picture({ scene, width }: { readonly scene: SectionScene; readonly width: number }): VNode {
  const layout = layOutSection(width);
  const canvas = useCanvas(layout, (pen, density) => drawSection(pen, scene, layout, density), [scene]);
  const spot = useSignal<readonly [number, number]>();
  const onPointerMove = ({ offsetX, offsetY }: PointerEvent): void => {
    const box = layout.map;
    const shares = [(offsetX - box.x) / box.width, 1 - (offsetY - box.y) / box.height] as const;
    spot.value = shares.every((share) => share >= 0 && share <= 1) ? shares : undefined;
  };
  return (
    <>
      <canvas
        ref={canvas}
        role="img"
        aria-label={[`Cross-section of ${scene.subject.longName}`, ...scene.details].join(', ')}
        style={{ width: `${layout.width}px`, height: `${layout.height}px` }}
        onPointerMove={onPointerMove}
        onPointerLeave={() => (spot.value = undefined)}
      />
      <output class="reading">
        {spot.value
          ? readingAt(scene, ...spot.value)
          : "The dashed line is the map's level. Drag A or B to move an end."}
      </output>
    </>
  );
}

function OtherVariables(): VNode {
  const offered = input.value!.variables.filter(
    ({ name, status }) => USUAL_VARIABLES.includes(name) && status !== 'unavailable',
  );
  return (
    <p class="empty">
      A cross-section needs a variable on model levels, and {variable.value?.name} is not one.
      {offered.length === 0 && ' This input has none.'}
      <span class="offers">
        {offered.map((entry) => (
          <button key={entry.name} title={entry.longName} onClick={() => chooseVariable(entry)}>
            {entry.name}
          </button>
        ))}
      </span>
    </p>
  );
}

function TopChoice(): VNode {
  const tops = [...new Set([...TOPS, sectionTop.value ?? TOPS[0]])].sort((a, b) => a - b);
  return (
    <select
      aria-label="Top of the section"
      value={sectionTop.value ?? ''}
      onChange={(event) => (sectionTop.value = Number(event.currentTarget.value) || undefined)}
    >
      {tops.map((top) => (
        <option key={top} value={top}>
          Up to {top / 1000} km
        </option>
      ))}
      <option value="">All levels</option>
    </select>
  );
}

/** The cross-section along the drawn line. */
export function SectionPanel(): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const { width } = useSize(holder);
  const { busy, error } = section.value;
  const scene = sectionScene.value;
  return (
    <section class="cross-section" aria-label="Cross-section" aria-busy={busy}>
      <h2>
        <b>Cross-section</b>
        {busy && <progress aria-label="Reading the cross-section" />}
        <span class="buttons">
          {line.value && (
            <>
              <TopChoice />
              <SaveButton text="CSV" label="Save the section as CSV" disabled={!scene} save={saveSectionCsv} />
              <SaveButton text="PNG" label="Save the section as PNG" disabled={!scene} save={saveSectionPng} />
            </>
          )}
          <button
            aria-pressed={isDrawing.value}
            disabled={!map.value.value}
            onClick={() => (isDrawing.value ? stopDrawing() : (isDrawing.value = true))}
          >
            {line.value ? 'Redraw' : 'Draw a line'}
          </button>
          {line.value && (
            <button aria-label="Clear the section" onClick={() => (line.value = undefined)}>
              Clear
            </button>
          )}
        </span>
      </h2>
      <div ref={holder}>
        {line.value && isOnModelLevels.value === false && <OtherVariables />}
        {error && <p class="empty">{error}</p>}
        {scene && width > 0 && <Picture scene={scene} width={width} />}
      </div>
    </section>
  );
}

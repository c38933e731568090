import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { aspectOf } from '../../map/globe.js';
import { input, opening, settling } from '../state/input.js';
import { map, outlines, scene } from '../state/map.js';
import { current } from '../state/methods.js';
import { coast } from '../state/selection.js';
import { MapCanvas } from './map-canvas.js';
import { MapTools } from './map-tools.js';
import { Readout } from './readout.js';
import { TimeBar } from './time-bar.js';
import { useSize } from './use-size.js';

function whyNoCoast(): string | undefined {
  const { busy, value, error } = outlines.value;
  if (error) return `There is no coast: ${error}.`;
  if (busy || value || coast.value === 'none') return undefined;
  return `The input has no ${coast.value === 'model' ? 'land mask' : 'coordinates'} for a coast.`;
}

const mayBeStale = (): boolean => input.value?.origin === 'served' && current.value?.status !== 'unavailable';

/** The map with its controls, or why there is no map. */
export function MapPanel(): VNode {
  const stage = useRef<HTMLDivElement>(null);
  const room = useSize(stage);
  const { error, value } = map.value;
  const busy = map.value.busy || opening.value !== undefined || settling.value;
  const notes = [value?.note, value && whyNoCoast()].filter(Boolean);
  return (
    <section class="map" aria-label="Map" aria-busy={busy}>
      <MapTools />
      <div
        class="stage"
        ref={stage}
        style={{ '--aspect': input.value && aspectOf(input.value.grid) }}
        aria-busy={outlines.value.busy}
      >
        {busy && <progress aria-label="Computing" />}
        {scene.value && room.width > 0 && <MapCanvas scene={scene.value} room={room} />}
        {error && (
          <p class="empty" role="alert">
            <strong>No map</strong> {error}
            {mayBeStale() && (
              <span>If the files have changed, reload the page. If the server has stopped, start it again.</span>
            )}
          </p>
        )}
        {!error && !value && (
          <p class="empty">{busy ? 'Reading and computing' : 'Open wrfout files, or drop them here.'}</p>
        )}
        {notes.length > 0 && <p class="hint">{notes.join(' ')}</p>}
      </div>
      <Readout />
      <TimeBar />
    </section>
  );
}

import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { opening } from '../state/input.js';
import { map, scene } from '../state/map.js';
import { MapCanvas } from './map-canvas.js';
import { MapTools } from './map-tools.js';
import { Readout } from './readout.js';
import { TimeBar } from './time-bar.js';
import { useSize } from './use-size.js';

/** The map with its controls, or why there is no map. */
export function MapPanel(): VNode {
  const stage = useRef<HTMLDivElement>(null);
  const room = useSize(stage);
  const { error, value } = map.value;
  const busy = map.value.busy || opening.value !== undefined;
  return (
    <section class="map" aria-label="Map" aria-busy={busy}>
      <MapTools />
      <div class="stage" ref={stage}>
        {busy && <progress aria-label="Computing" />}
        {scene.value && room.width > 0 && <MapCanvas scene={scene.value} room={room} />}
        {error && (
          <p class="empty" role="alert">
            <strong>No map</strong> {error}
          </p>
        )}
        {!error && !value && (
          <p class="empty">{busy ? 'Reading and computing' : 'Open wrfout files, or drop them here.'}</p>
        )}
      </div>
      {value?.note && <p class="hint">{value.note}</p>}
      <Readout />
      <TimeBar />
    </section>
  );
}

/** Natural Earth's coasts and borders, from the TopoJSON files of world-atlas. */
import { mesh } from 'topojson-client';

/** Natural Earth's 1:10 million and 1:50 million maps. */
export type AtlasScale = '10m' | '50m';

/** Longitude and latitude. */
export type Vertex = readonly number[];

export interface Atlas {
  /** Closed rings. */
  readonly coasts: readonly (readonly Vertex[])[];
  readonly borders: readonly (readonly Vertex[])[];
}

/** The app's build puts the files under this name among its assets. */
export const atlasName = (scale: AtlasScale): string => `countries-${scale}.json`;

function parseAtlas(text: string): Atlas {
  const topology = JSON.parse(text);
  const { land, countries } = topology.objects;
  return {
    coasts: mesh(topology, land).coordinates,
    borders: mesh(topology, countries, (one, other) => one !== other).coordinates,
  };
}

/** Reads each scale once, when it is first needed. */
export function atlasLoader(read: (scale: AtlasScale) => Promise<string>): (scale: AtlasScale) => Promise<Atlas> {
  const loaded: Partial<Record<AtlasScale, Atlas>> = {};
  return async (scale) => (loaded[scale] ??= parseAtlas(await read(scale)));
}

const BINS_PER_DEGREE = 4;
const BINS = 360 * BINS_PER_DEGREE;
const binOf = (longitude: number): number => Math.floor((longitude + 720) * BINS_PER_DEGREE);

/** A place is on land if the way from it to the North Pole crosses an odd number of coasts. */
export function areOnLand({ coasts }: Atlas, places: readonly Vertex[]): boolean[] {
  const bins = Array.from({ length: BINS }, (): number[] => []);
  places.forEach(([longitude], n) => bins[binOf(longitude) % BINS]?.push(n));
  const onLand = places.map(() => false);
  for (const ring of coasts) {
    for (let k = 1; k < ring.length; k++) {
      const from = ring[k - 1];
      const span = ring[k][0] - from[0] - 360 * Math.round((ring[k][0] - from[0]) / 360);
      const [west, east] = span < 0 ? [ring[k], from] : [from, ring[k]];
      const width = Math.abs(span);
      for (let bin = binOf(west[0]); bin <= binOf(west[0] + width); bin++) {
        for (const n of bins[bin % BINS]) {
          const share = ((places[n][0] - west[0] + 720) % 360) / width;
          if (share < 1 && west[1] + share * (east[1] - west[1]) > places[n][1]) onLand[n] = !onLand[n];
        }
      }
    }
  }
  return onLand;
}

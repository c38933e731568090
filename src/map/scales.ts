/** Colour scales by name: d3's, which are matplotlib's and ColorBrewer's, and a few for weather maps. */
import { rgb } from 'd3-color';
import * as d3 from 'd3-scale-chromatic';

/** The colour at a share of the way, from 0 to 1. */
export type Scale = (share: number) => string;

function through(...stops: string[]): Scale {
  const colours = stops.map((stop) => rgb(stop));
  return (share) => {
    const position = Math.min(Math.max(share, 0), 1) * (colours.length - 1);
    const index = Math.min(Math.floor(position), colours.length - 2);
    const [from, to] = colours.slice(index);
    const mix = (part: 'r' | 'g' | 'b'): number => from[part] + (position - index) * (to[part] - from[part]);
    return rgb(mix('r'), mix('g'), mix('b')).toString();
  };
}

const water = through('#ffffff', '#c9e8e4', '#7fcbc8', '#3fa3c4', '#2a6fb5', '#2b3f97', '#33135f');

const OWN: Readonly<Record<string, Scale>> = {
  // Without the darkest shades, under which a humid half of the map would hide its coasts.
  water: (share) => water(0.85 * share),
  // Most rain is light, and would be lost beside one downpour.
  rain: (share) => water(Math.sqrt(share)),
  cloud: through('#ffffff', '#d5dde8', '#9fb0c7', '#677d9e'),
  pressure: through('#6a5fa8', '#6f9bcb', '#9fd0d6', '#dcefd9', '#fff6dc'),
  wind: through('#ffffff', '#d5eed0', '#8fd0b4', '#58a7bf', '#6b73b8', '#8b3a97', '#6a0f4d'),
  terrain: through('#e9f2e3', '#c3d79f', '#cfbd7c', '#b08a55', '#80553a', '#4d2f26'),
};

const SCALES = new Map<string, Scale>([
  ...Object.entries(OWN),
  ...Object.entries(d3).flatMap(([key, scale]): [string, Scale][] =>
    key.startsWith('interpolate') ? [[key.slice('interpolate'.length), scale as Scale]] : [],
  ),
]);

export const SCALE_NAMES: readonly string[] = [...SCALES.keys()];

/** In any case. A name that ends in `_r` is reversed, as in matplotlib. */
export function scaleNamed(name: string): Scale | undefined {
  const stem = name.toLowerCase().replace(/_r$/, '');
  const scale = SCALES.get(SCALE_NAMES.find((own) => own.toLowerCase() === stem) ?? '');
  return scale && stem.length < name.length ? (share) => scale(1 - share) : scale;
}

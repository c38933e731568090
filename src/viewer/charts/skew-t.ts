/** A skew-T log-p diagram: isotherms lean to the right, so that a real sounding stands upright. */
import * as Plot from '@observablehq/plot';
import { cross, extent, range } from 'd3-array';
import { withMinus } from '../../map/labels.js';
import { FREEZING } from '../../physics/constants.js';
import { exner } from '../../physics/thermodynamics.js';
import type { SoundingData } from '../messages.js';
import { CHART } from './look.js';

/** In Pa. */
const [BOTTOM, TOP] = [105_000, 10_000];
/** Kelvins that an isotherm leans in one scale height. */
const SKEW = 36;

/** Where a temperature lies across the diagram: as the isotherm does that many degrees Celsius at the bottom. */
const across = (temperature: number, pressure: number): number =>
  temperature - FREEZING + SKEW * Math.log(BOTTOM / pressure);

type Point = [across: number, hectopascals: number];
const point = (temperature: number, pressure: number): Point => [across(temperature, pressure), pressure / 100];

function guides(): Plot.Markish[] {
  const lines = (values: number[], temperature: (value: number, pressure: number) => number): number[][] =>
    cross(values, range(BOTTOM, TOP - 1, -5000), (value, pressure) => [
      ...point(temperature(value, pressure), pressure),
      value,
    ]);
  const style = { z: '2', stroke: CHART.guide, strokeWidth: 1, clip: true } as const;
  return [
    Plot.line(
      lines(range(-140, 61, 10), (celsius) => celsius + FREEZING),
      style,
    ),
    Plot.line(
      lines(range(220, 461, 20), (theta, pressure) => theta * exner(pressure)),
      { ...style, strokeDasharray: '3 3' },
    ),
  ];
}

export function skewT({ air, parcel }: SoundingData, width: number): Element {
  const shown = air.filter(({ pressure }) => pressure >= TOP);
  const [least = 0, most = 0] = extent(shown, ({ temperature, pressure }) => across(temperature, pressure));
  const right = 10 * Math.ceil((most + 12) / 10);
  const left = Math.min(right - 70, 10 * Math.floor((least - 20) / 10));
  const lifted = parcel?.levels ?? [];
  const around = air.slice(air.length - lifted.length);
  const band = lifted.map(({ pressure, temperature }, k) => {
    const ambient = across(around[k].temperature, pressure);
    return { pressure: pressure / 100, ambient, parcel: Math.max(across(temperature, pressure), ambient) };
  });
  const condensation = parcel && parcel.condensationPressure >= TOP ? [parcel.condensationPressure / 100] : [];
  const curve = (points: Point[], ariaDescription: string, style: Plot.LineOptions): Plot.Markish =>
    Plot.line(points, { strokeWidth: 2, clip: true, ariaDescription, ...style });
  return Plot.plot({
    ...CHART.frame,
    width,
    height: Math.min(Math.round(1.1 * width), 440),
    marginTop: 24,
    marginLeft: 50,
    ariaLabel: 'Sounding',
    x: {
      domain: [left, right],
      label: '°C',
      labelArrow: 'none',
      tickFormat: (value: number) => withMinus(String(value)),
    },
    y: {
      type: 'log',
      domain: [BOTTOM / 100, TOP / 100],
      ticks: [1000, 850, 700, 500, 400, 300, 200, 100],
      tickFormat: 'd',
      label: 'hPa',
      labelArrow: 'none',
      grid: true,
    },
    marks: [
      ...guides(),
      Plot.areaX(band, {
        y: 'pressure',
        x1: 'ambient',
        x2: 'parcel',
        fill: CHART.buoyant,
        fillOpacity: 0.3,
        clip: true,
      }),
      Plot.ruleY(condensation, { strokeDasharray: '1 3' }),
      Plot.text(condensation, { y: Plot.identity, text: () => 'LCL', frameAnchor: 'right', dx: -4, dy: -7 }),
      curve(
        air.map(({ dewPoint, pressure }) => point(dewPoint, pressure)),
        'dew point',
        { stroke: CHART.dewPoint },
      ),
      curve(
        air.map(({ temperature, pressure }) => point(temperature, pressure)),
        'temperature',
        { stroke: CHART.temperature },
      ),
      curve(
        lifted.map(({ temperature, pressure }) => point(temperature, pressure)),
        'parcel',
        {
          stroke: CHART.parcel,
          strokeWidth: 1.4,
          strokeDasharray: '5 3',
        },
      ),
      Plot.frame({ stroke: '#aab3c0' }),
    ],
  });
}

/** The figures of docs/reference/surface-layer.md: node scripts/run.js scripts/surface-layer-figures.ts [FOLDER] */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Settings, surfaceLayer } from '../src/api.js';
import { lineChart, type Panel, type Pen } from './line-chart.js';

type Curve = Pen & { readonly settings: Settings };

const MAST = { height: 10, humidity: 0, surfaceHumidity: 0, surfacePressure: 100_000, roughness: 0.1 };
/** Okabe and Ito's palette, which stays distinct under colour blindness. */
const [BLUE, ORANGE, GREEN, PINK, SKY, RED] = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00'];

const spaced = (from: number, to: number, steps: number): number[] =>
  Array.from({ length: steps + 1 }, (_, n) => from + ((to - from) * n) / steps);

function coefficientsFigure(): string {
  const curve = (exchange: NonNullable<Settings['exchange']>, colour: string, dashes?: string): Curve => ({
    label: exchange,
    colour,
    dashes,
    settings: { exchange },
  });
  const curves = [
    curve('louis82', BLUE),
    curve('louis79', ORANGE),
    curve('li', GREEN),
    curve('atke', RED),
    curve('king', PINK, '9 5'),
    curve('monin-obukhov', SKY, '4 4'),
    { ...curve('arpege', '#000', '9 5'), label: 'arpege, arpege-ls' },
    curve('surfex', '#888', '2 3'),
  ];
  const input = { ...MAST, windSpeed: 2, temperature: 280, surfaceTemperature: spaced(286.2, 273.8, 160) };
  const results = curves.map(({ settings }) => surfaceLayer(input, settings));
  const panel = (name: 'cdx' | 'chx', title: string): Panel => ({
    title,
    x: { title: 'Bulk Richardson number (rib)', range: [-0.5, 0.5], ticks: [-0.5, -0.25, 0, 0.25, 0.5] },
    y: { title: `1000 × ${name}`, range: [0.25, 50], ticks: [0.5, 1, 2, 5, 10, 20, 50], logarithmic: true },
    lines: results.map((result) => [...result.rib].map((ri, n) => [ri, 1000 * result[name][n]])),
  });
  const panels = [panel('cdx', 'Momentum'), panel('chx', 'Heat')];
  return lineChart('Exchange coefficients against the Richardson number', panels, curves);
}

function profilesFigure(): string {
  const curves: Curve[] = [
    { label: 'geleyn', colour: BLUE, settings: { screen: 'geleyn' } },
    { label: 'kullmann', colour: GREEN, settings: { screen: 'kullmann' } },
    { label: 'mixed', colour: '#000', dashes: '9 6', settings: { screen: 'mixed' } },
    { label: 'kullmann, screen_ak=5', colour: GREEN, dashes: '3 3', settings: { screen: 'kullmann', screen_ak: 5 } },
    { label: 'dian', colour: RED, settings: { screen: 'dian' } },
    { label: 'dian, screen_a=10', colour: ORANGE, settings: { screen: 'dian', screen_a: 10 } },
    { label: 'dian, screen_a=1000', colour: PINK, settings: { screen: 'dian', screen_a: 1000 } },
  ];
  const heights = spaced(0, 1, 80).map((x) => MAST.height * x ** 3);
  const panel = (windSpeed: number): Panel => {
    const night = { ...MAST, windSpeed, temperature: 279, surfaceTemperature: 273 };
    const at = (settings: Settings, screen_height: number): number =>
      surfaceLayer(night, { ...settings, exchange: 'arpege', screen_height }).tas_sl[0];
    return {
      title: `Wind ${windSpeed} m/s, Ri = ${surfaceLayer(night).rib[0].toFixed(2)}`,
      x: { title: 'Temperature (tas_sl), K', range: [272.8, 279.2], ticks: spaced(273, 279, 6) },
      y: { title: 'Height, m', range: [0, MAST.height], ticks: spaced(0, MAST.height, 5) },
      lines: curves.map(({ settings }) => heights.map((height) => [at(settings, height), height])),
    };
  };
  return lineChart('Temperature profiles in stable air', [panel(3), panel(0.7)], curves);
}

const folder = process.argv[2] ?? 'docs/images';
mkdirSync(folder, { recursive: true });
writeFileSync(join(folder, 'exchange-coefficients.svg'), coefficientsFigure());
writeFileSync(join(folder, 'stable-profiles.svg'), profilesFigure());

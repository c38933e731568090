import type { VNode } from 'preact';
import { periodLabel, valueLabel } from '../../map/labels.js';
import { extentOf } from '../../map/palette.js';
import { conversionOf, convert } from '../../physics/units.js';
import { CHART } from '../charts/look.js';
import { skewT } from '../charts/skew-t.js';
import { timeSeries } from '../charts/time-series.js';
import { series, sounding } from '../state/column.js';
import { input } from '../state/input.js';
import { map, scene } from '../state/map.js';
import { current } from '../state/methods.js';
import { saveSeriesCsv } from '../state/save.js';
import { cell, departures, units, variable } from '../state/selection.js';
import { shownTime } from '../state/time.js';
import { Chart } from './chart.js';
import { isIn } from './map-canvas.js';
import { placeLabel } from './readout.js';
import { SaveButton } from './save-button.js';

function TimeSeries(): VNode {
  const { name } = variable.value!;
  if (!series.value) return <p class="hint">{name} is fixed, so it has no time series.</p>;
  const { share, error } = series.value;
  const least = extentOf(series.value.points.map(({ value }) => value))?.[0];
  const conversion = conversionOf(
    { ...variable.value!, difference: departures.value !== undefined },
    units.value,
    least,
  );
  const points = series.value.points.map((point) => ({ ...point, value: convert(point.value, conversion) }));
  const { inspection } = input.value!;
  const { calendar, first, last } = inspection.times;
  // A stream's interval may change along the run, which is no gap.
  const steps = inspection.streams.find((stream) => stream.name === current.value?.stream)?.steps ?? [];
  const step = Math.max(...steps, current.value?.step ?? Infinity);
  const chart = {
    points,
    units: conversion.units,
    calendar,
    step,
    span: [first, last],
    now: shownTime.value!,
  } as const;
  const known = points.some(({ value }) => !Number.isNaN(value));
  return (
    <section class="series" aria-label="Time series" aria-busy={share < 1}>
      <h3>
        {departures.value ? `Difference in ${name}` : name} <span>over time, UTC</span>
        {share < 1 && <progress aria-label="Reading the time series" value={share} />}
        <SaveButton
          text="Save CSV"
          disabled={share < 1 || !!error || map.value.busy || !map.value.value}
          save={saveSeriesCsv}
        />
      </h3>
      {known && <Chart draw={(width) => timeSeries(chart, width)} />}
      {inspection.grid.moving && <p class="hint">The nest moves, so this cell is not one place over time.</p>}
      {share === 1 && (error || !known) && <p class="hint">{error ?? 'This cell has no value at any time.'}</p>}
    </section>
  );
}

const KEY = [
  ['temperature', `2px solid ${CHART.temperature}`],
  ['dew point', `2px solid ${CHART.dewPoint}`],
  ['lifted parcel', `2px dashed ${CHART.parcel}`],
];

function Sounding(): VNode {
  const { question, busy } = sounding.value;
  // The answer for another cell must not stand under this one's heading.
  const { value, error } = question?.cell === cell.value ? sounding.value : {};
  const isOtherTime = value && question && value.time !== input.value!.times[question.frame];
  const energy = (joules: number): string => valueLabel(Math.round(joules), 'J kg-1');
  return (
    <section aria-label="Sounding" aria-busy={busy}>
      <h3>
        Sounding <span>{value && periodLabel(value.time, value.time)}</span>
        {isOtherTime && <em title="The model levels are written less often than this variable">not the map's time</em>}
        {busy && <progress aria-label="Reading the sounding" />}
      </h3>
      {error && <p class="hint">{error}</p>}
      {value && (
        <>
          <Chart draw={(width) => skewT(value, width)} />
          <p class="key">
            {KEY.map(([label, borderTop]) => (
              <span key={label}>
                <i style={{ borderTop }} /> {label}
              </span>
            ))}
          </p>
          <p class="indices">
            CAPE <b>{energy(value.cape)}</b> CIN <b>{energy(value.cin)}</b>
          </p>
          <p class="hint">{value.parcel ? value.options : 'The column has missing values, so no parcel is lifted.'}</p>
        </>
      )}
    </section>
  );
}

/** The time series and the sounding of the chosen cell. */
export function CellPanel(): VNode {
  const [place, grid] = [cell.value, scene.value?.grid];
  if (!place) {
    return (
      <aside class="cell" aria-label="Cell">
        <p class="empty">
          <strong>Time series and sounding</strong> Click a cell of the map, or move to it with the arrow keys and press
          Enter.
        </p>
      </aside>
    );
  }
  return (
    <aside class="cell" aria-label="Cell">
      <h2>
        <b>{placeLabel(grid && isIn(grid, place) ? grid : { columns: 0, rows: 0 }, place)}</b>
        <button onClick={() => (cell.value = undefined)}>Clear</button>
      </h2>
      <TimeSeries />
      <Sounding />
    </aside>
  );
}

/** The sun that the run's radiation saw, as the kernel fields `SUN_COSINE` and `SUN_IRRADIANCE`. */
import { type Daylight, daylight, type Sun, sunAt } from '../../physics/sun.js';
import { type Calendar, DAY, monthStart, parseTime, toParts } from '../../time/calendar.js';
import type { FieldName } from '../../wrf/fields/fields.js';
import type { Context } from '../framework/context.js';
import type { Accumulation, Occasion } from '../framework/reads.js';

/** The sun of the time `seen`, on its path through the year at `dated`. WRF takes the two apart. */
function sunOf(seen: number, dated: number, calendar: Calendar): Sun {
  const newYear = monthStart(12 * toParts(Math.floor(dated), calendar).year, calendar);
  const stretch = calendar === '360_day' ? 365 / 360 : 1;
  return sunAt((stretch * (dated - newYear)) / DAY, seen % DAY);
}

function overGrid(
  { grid }: Occasion,
  sun: Sun,
  seconds: number,
  value: (light: Daylight, cell: number) => number,
): Float64Array {
  return grid.latitude!.map((latitude, n) => value(daylight(sun, seconds, latitude, grid.longitude![n]), n));
}

/** A value of each cell's daylight over the occasion's interval. */
export function overInterval(
  occasion: Occasion,
  value: (light: Daylight, sun: Sun, cell: number) => number,
): Float64Array {
  const middle = (occasion.start + occasion.end) / 2;
  const sun = sunOf(middle, middle, occasion.calendar);
  return overGrid(occasion, sun, occasion.end - occasion.start, (light, cell) => value(light, sun, cell));
}

/** Over the interval that a `total` of radiation covers: the mean cosine while the sun is up, and the mean irradiance. */
export function supplyMeanSun(context: Context, total: Accumulation): void {
  context.require(['XLAT', 'XLONG']);
  const values = {
    SUN_COSINE: (light: Daylight) => light.cosine,
    SUN_IRRADIANCE: (light: Daylight, sun: Sun) => light.share * sun.irradiance,
  };
  for (const field of ['SUN_COSINE', 'SUN_IRRADIANCE'] as const) {
    context.supply({ field, totals: [total], compute: (occasion) => overInterval(occasion, values[field]) });
  }
}

/**
 * WRF calls its radiation every `RADT` minutes, rounded to whole steps, with the sun of half a `RADT` later. A frame holds
 * the fluxes of the last call before it.
 */
function heldSun(context: Context, minutes: number): (occasion: Occasion) => Sun {
  const step = context.number('DT') || 1;
  const period = step * Math.max(Math.round((60 * minutes) / step), 1);
  const started = context.text('SIMULATION_START_DATE') ?? '';
  return ({ end, calendar }) => {
    const origin = parseTime(started, calendar) ?? end;
    const call = origin + period * (Math.ceil((end - origin) / period - 1e-6) - 1);
    return sunOf(call + 30 * minutes, call, calendar);
  };
}

/** Returns the field that holds the cosine of the sun's zenith angle for the fluxes in a frame: WRF's, or `supplied`. */
export function frameCosine<Field extends FieldName>(context: Context, supplied: Field): 'COSZEN' | Field {
  const isInterpolated = context.number('SWINT_OPT') === 1;
  if (!isInterpolated && context.has('COSZEN')) {
    context.note("the fluxes are those of WRF's last radiation step, and the sun is that step's COSZEN");
    return 'COSZEN';
  }

  context.require(['XLAT', 'XLONG']);
  const minutes = context.number('RADT');
  const step = context.number('DT') ?? 0;
  let sunAtFrame = ({ end, calendar }: Occasion): Sun => sunOf(end - step, end - step, calendar);
  if (isInterpolated) {
    context.note('WRF interpolated the sunlight to each model step (swint_opt 1), so the sun is that of the last step');
  } else if (minutes === undefined) {
    context.note(
      'the input has neither COSZEN nor RADT, so the sun is that of the frame, although the fluxes may be older',
    );
  } else {
    context.note(
      "the fluxes are those of WRF's last radiation step, and the sun is that of the step's middle, from RADT",
    );
    sunAtFrame = heldSun(context, minutes);
  }
  context.supply({
    field: supplied,
    compute: (occasion) => overGrid(occasion, sunAtFrame(occasion), 0, (light) => light.cosine),
  });
  return supplied;
}

/** Supplies the sun of the fluxes in a frame, and returns the field that holds the cosine of its zenith angle. */
export function supplyFrameSun(context: Context): 'COSZEN' | 'SUN_COSINE' {
  context.supply({
    field: 'SUN_IRRADIANCE',
    compute: ({ end, calendar, grid }) =>
      new Float64Array(grid.columns * grid.rows).fill(sunOf(end, end, calendar).irradiance),
  });
  return frameCosine(context, 'SUN_COSINE');
}

/** Series at places from WRF output, by one pass over only the cells that those need. */
import { CordexError } from '../errors.js';
import { warningsOf } from '../pipeline/choose/input-warnings.js';
import { expandNames, type Wanted } from '../pipeline/choose/variables.js';
import { candidatesOf } from '../pipeline/choose/ways.js';
import { choose, recordsOf } from '../pipeline/library/query.js';
import { DoubtLog } from '../pipeline/pass/findings.js';
import { readRegion } from '../pipeline/pass/supplied.js';
import type { Resources } from '../pipeline/resources.js';
import type { Source } from '../pipeline/session.js';
import { type ResolvedSettings, resolveSettings } from '../settings/options.js';
import { formatTime } from '../time/calendar.js';
import type { Frequency } from '../time/periods.js';
import type { PointOptions, PointSource } from './series.js';

/** The float64 references take some ten times as long for a cell, and no longer for a window. */
const REFERENCE_WINDOW_CELLS = 100;

function usualFrequency(source: Source, wanted: readonly Wanted[], settings: ResolvedSettings): Frequency {
  const isStatistic = ({ quantity }: Wanted): boolean => {
    const candidates = candidatesOf(quantity, source, settings, 'native');
    return Array.isArray(candidates) && candidates[0].recipe.statistic === true;
  };
  return wanted.some(isStatistic) ? 'day' : 'native';
}

export function pointsOfRun(
  source: Source,
  resources: Resources,
  names: readonly string[],
  options: PointOptions,
): PointSource {
  const { store, timeline, definitions } = source;
  const { calendar, moving, frames } = timeline;
  const { settings, signal, onProgress } = options;
  const wanted = expandNames(names, undefined, definitions, settings);
  const resolved = resolveSettings(settings ?? {});
  return {
    grid: store.grid,
    calendar,
    moving,
    windowCells: resources.backend.kind === 'cpu' ? REFERENCE_WINDOW_CELLS : undefined,
    usualFrequency: () => usualFrequency(source, wanted, resolved),
    async land() {
      if (!store.has('LAND')) throw new CordexError('unavailable', 'The input has no LANDMASK to tell land by.');
      return store.values(frames[0], 'LAND');
    },
    async terrain(region) {
      const frame = store.firstWith('HGT');
      return frame && readRegion(store, frame, { field: 'HGT', total: false }, region);
    },
    async read(frequency, region, open) {
      const { products, skipped } = await choose(source, { names, frequencies: [frequency], settings });
      const takers = new Map(
        products.map(({ key, blueprint, ingredients }) => [
          key,
          open(blueprint, ingredients[0].recipe.circular === true),
        ]),
      );
      const findings = new DoubtLog();
      const steps = recordsOf(source, resources, products, { region, findings, signal });
      for await (const { frame, records, done, total } of steps) {
        for (const record of records) takers.get(record.product.key)?.(record);
        onProgress?.({ done, total, time: formatTime(frame.time, calendar) });
      }
      return { skipped, warnings: [...(await warningsOf(source, products)), ...findings.warnings()] };
    },
  };
}

/** Series at places from a finished archive. */
import type { Region } from '../engine/tiles.js';
import { CordexError } from '../errors.js';
import { unavailableError } from '../pipeline/choose/variables.js';
import { TIMELESS } from '../pipeline/library/holdings.js';
import type { PointOptions, PointSource } from '../points/series.js';
import { formatTime } from '../time/calendar.js';
import { FREQUENCIES } from '../time/periods.js';
import { ALWAYS, type StoredHoldings } from './holdings.js';

/** Undefined if the archive has no such fixed field. */
async function readFixed(holdings: StoredHoldings, name: string, region: Region): Promise<Float32Array | undefined> {
  const found = holdings.at(name);
  if ('reason' in found || found.times !== TIMELESS) return undefined;
  for await (const { values } of holdings.records([found], { region, span: ALWAYS }))
    return values && new Float32Array(values);
  return undefined;
}

export function pointsOfArchive(
  holdings: StoredHoldings,
  given: readonly string[],
  options: PointOptions,
): PointSource {
  const { grid, calendar, moving, origin } = holdings.site;
  const { signal, onProgress } = options;
  const names = holdings.expand(given);
  if (!grid.longitude)
    throw new CordexError('unavailable', 'The archive has no longitudes and latitudes to find places by.');
  return {
    grid,
    calendar,
    moving,
    origin,
    usualFrequency() {
      const counts = FREQUENCIES.map(
        (frequency) => names.filter((name) => 'parts' in holdings.at(name, frequency)).length,
      );
      return FREQUENCIES[counts.indexOf(Math.max(...counts))];
    },
    async land() {
      const land = await readFixed(holdings, 'sftlf', [{ column: 0, row: 0, columns: grid.columns, rows: grid.rows }]);
      if (!land) throw new CordexError('unavailable', 'The archive has no sftlf to tell land by.');
      // CORDEX asks for per cent, and some archives have a fraction.
      return land.some((share) => share > 1.001) ? land.map((share) => share / 100) : land;
    },
    terrain: (region) => readFixed(holdings, 'orog', region),
    async read(frequency, region, open) {
      const { holdings: found, skipped } = await holdings.find(given, frequency);
      const refused = skipped.find(({ name }) => found.length === 0 || given.includes(name));
      if (refused) throw unavailableError(refused);
      const total = found.reduce((sum, { times }) => sum + times.starts.length, 0);
      let done = 0;
      for (const holding of found) {
        const take = open(
          holding.blueprint,
          holding.blueprint.attributes.standard_name?.endsWith('_direction') === true,
        );
        for await (const record of holdings.records([holding], { region, span: ALWAYS, signal })) {
          const { start, end } =
            holding.times === TIMELESS ? { start: holdings.site.start, end: holdings.site.start } : record;
          take({ start, end, values: record.values });
          onProgress?.({ done: ++done, total, time: formatTime(start, calendar) });
        }
      }
      return { skipped, warnings: await holdings.warnings() };
    },
  };
}

/** What all the files of a simulation share, and what no two of them may. */
import { groupBy } from '../../group.js';
import type { CfCalendar } from '../archive/calendars.js';
import { sameOutline } from '../archive/grid.js';
import { type SurveyedFile, placeOf, type Simulation } from '../archive/survey.js';
import { error, type Findings } from '../findings.js';

function commonest(entries: readonly SurveyedFile[], keyOf: (entry: SurveyedFile) => string): SurveyedFile | undefined {
  return [...groupBy(entries, keyOf).values()].sort((a, b) => b.length - a.length)[0]?.[0];
}

export function commonCalendar({ series }: Simulation): CfCalendar | undefined {
  const timed = series.flatMap(({ files }) => files).filter(({ calendar }) => calendar);
  return commonest(timed, ({ calendar }) => calendar!)?.calendar;
}

/** The simulation with only some of its files. */
export function keeping(simulation: Simulation, keeps: (entry: SurveyedFile) => boolean): Simulation {
  const series = simulation.series.map((own) => ({ ...own, files: own.files.filter(keeps) }));
  return { ...simulation, series: series.filter(({ files }) => files.length > 0) };
}

/** Returns the simulation without the files that have another grid or calendar than most. */
export function checkUniformity(simulation: Simulation, findings: Findings): Simulation {
  const entries = simulation.series.flatMap(({ files }) => files);
  const strays = new Set<SurveyedFile>();
  const reject = (entry: SurveyedFile, kind: 'grid' | 'time', problem: string): void => {
    strays.add(entry);
    findings.add(error(kind, `${problem}. Its values were not checked.`), placeOf(entry));
  };
  const usual = commonest(entries, ({ outline }) => JSON.stringify(outline))!.outline;
  const calendar = commonCalendar(simulation);
  for (const { files } of simulation.series) {
    const levels = String(commonest(files, (entry) => String(entry.levels))!.levels);
    for (const entry of files) {
      const { columns, rows } = entry.outline;
      if (columns !== usual.columns || rows !== usual.rows) {
        reject(
          entry,
          'grid',
          `The grid has ${columns} x ${rows} cells, and that of most files ${usual.columns} x ${usual.rows}`,
        );
      } else if (!sameOutline(entry.outline, usual)) {
        reject(entry, 'grid', 'The grid lies elsewhere than that of most files, or runs the other way');
      } else if (String(entry.levels) !== levels) {
        reject(entry, 'grid', "The field has other levels than in the variable's other files");
      } else if (entry.calendar && entry.calendar !== calendar) {
        reject(entry, 'time', `The calendar is ${entry.calendar}, and that of most files ${calendar}`);
      }
    }
  }
  return keeping(simulation, (entry) => !strays.has(entry));
}

export function checkTrackingIds(simulations: readonly Simulation[], findings: Findings): void {
  const entries = simulations.flatMap(({ series }) => series.flatMap(({ files }) => files));
  for (const [id, sharing] of groupBy(entries, ({ trackingId = '' }) => trackingId)) {
    for (const entry of id !== '' && sharing.length > 1 ? sharing : []) {
      findings.add(error('attribute', 'Another file has the same tracking_id.'), placeOf(entry));
    }
  }
}

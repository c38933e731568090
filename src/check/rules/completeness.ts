/** What the request asks for and the archive lacks. */
import type { RequestRow } from '../../cordex/request-file.js';
import { REQUEST, type Tier, TIERS } from '../../cordex/request.js';
import type { Simulation } from '../archive/survey.js';
import { type DatasetName, type Findings, note, type Severity } from '../findings.js';
import { commonSpan, recordsWithin } from './continuity.js';

export type DataRequest = readonly Omit<RequestRow, 'line'>[];

export const DEFAULT_REQUEST: DataRequest = [...REQUEST].flatMap(([name, { tier, frequencies }]) =>
  (frequencies.length > 0 ? frequencies : ['fx']).map((frequency) => ({ name, frequency, tier })),
);

export const TIER_TITLES: Readonly<Record<Tier, string>> = { core: 'Core', tier1: 'Tier 1', tier2: 'Tier 2' };

/** Of the variables and frequencies that a tier adds, and that the run is long enough for. */
export interface Coverage {
  readonly tier: Tier;
  readonly requested: number;
  readonly present: number;
}

/**
 * Without a choice, an archive must hold the core. Plain output only should. A regular grid (its domain ends in `i`)
 * is asked to hold nothing, and CORDEX-CMIP5 had another request.
 */
function severityOf(tier: Tier, expected: Tier | 'none' | undefined, { project, attributes }: Simulation): Severity {
  if (expected === 'none' || /\di$/.test(attributes.domain_id ?? '')) return 'note';
  if (TIERS.indexOf(tier) > TIERS.indexOf(expected ?? 'core')) return 'note';
  if (expected || project === 'CORDEX-CMIP6') return 'error';
  return project ? 'note' : 'warning';
}

const isSubDaily = ({ frequency }: DatasetName): boolean => frequency.endsWith('hr');

export function checkCompleteness(
  simulation: Simulation,
  request: DataRequest,
  expected: Tier | 'none' | undefined,
  findings: Findings,
): Coverage[] {
  const held = new Set(simulation.series.map(({ variable, frequency }) => `${variable} ${frequency}`));
  const span = commonSpan(simulation);
  const calendar = simulation.series.find(({ files }) => files[0].calendar)?.files[0].calendar;
  const isHeld = ({ variable, frequency }: DatasetName): boolean => held.has(`${variable} ${frequency}`);
  const fits = ({ frequency }: DatasetName): boolean =>
    frequency === 'fx' || !span || recordsWithin(span, frequency, calendar!) > 0;

  const tooLong = new Set<string>();
  const coverage = TIERS.map((tier) => {
    const rows = request
      .filter((row) => row.tier === tier)
      .map(({ name, frequency }) => ({ variable: name, frequency }));
    const due = rows.filter((row) => isHeld(row) || fits(row));
    const lacking = due.filter((row) => !isHeld(row));
    for (const row of rows) if (!due.includes(row)) tooLong.add(row.frequency);
    const report = (datasets: DatasetName[], severity: Severity, remark: string): void => {
      if (datasets.length === 0) return;
      const message = `${TIER_TITLES[tier]} of the request: ${datasets.length} of its ${due.length} series ${datasets.length === 1 ? 'is' : 'are'} absent.${remark}`;
      findings.add({ severity, kind: 'lacking', message }, { simulation: simulation.id, datasets });
    };
    report(
      lacking.filter((row) => !isSubDaily(row)),
      severityOf(tier, expected, simulation),
      '',
    );
    report(lacking.filter(isSubDaily), 'note', ' Sub-daily output is not mandatory.');
    return { tier, requested: due.length, present: due.length - lacking.length };
  });
  if (tooLong.size > 0) {
    const message = `The run covers no whole record of ${[...tooLong].join(' or ')}, so none is expected.`;
    findings.add(note('skipped', message), { simulation: simulation.id });
  }
  return coverage.filter(({ requested }) => requested > 0);
}

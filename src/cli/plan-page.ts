/** The page that `plan` prints. */
import { formatYears } from '../diagnostics/framework/wear.js';
import { groupBy } from '../group.js';
import type { AdvisedFile } from '../plan/files.js';
import { lineText } from '../plan/namelist.js';
import type { DomainPlan, RunPlan } from '../plan/plan.js';
import type { Warning } from '../plan/warnings.js';
import { formatDuration } from '../time/calendar.js';
import { describeCellSize, describeVariables, paragraph } from './inspection.js';
import { shorten } from './summary.js';
import { counted, formatBytes, table, wrap } from './terminal.js';

const section = (title: string, lines: readonly string[]): string[] => (lines.length > 0 ? ['', title, ...lines] : []);
const names = (all: readonly string[]): string => wrap(shorten(all), '    ');
const describeWarnings = (warnings: readonly Warning[]): string[] =>
  section(
    `Warnings (${warnings.length}):`,
    warnings.map(({ text }) => paragraph(text)),
  );

function describeLength({ years, yearsFrom }: RunPlan): string {
  const length = formatYears(years);
  return {
    option: `for a simulation of ${length}.`,
    namelist: `which covers ${length}. If that is one leg of a longer simulation, give --years.`,
    default: `whose dates do not tell the simulation's length. The plan takes ${length}: give --years.`,
  }[yearsFrom];
}

function describeDomain({ domain, grid, streams, variables, warnings }: DomainPlan): string[] {
  const cells = `${grid.columns} x ${grid.rows} cells of ${describeCellSize({ metres: [grid.dx, grid.dy] })}`;
  const step = `a time step of ${Number(grid.timeStep.toPrecision(4))} s`;
  const rows = streams.map((own) => [
    own.name,
    formatDuration(own.step),
    `${own.fields.length}`,
    formatBytes(own.bytesPerYear),
  ]);
  const missed = variables.flatMap(({ name, notAt = [] }) => notAt.map(({ frequency }) => ({ name, frequency })));
  const byFrequency = [...groupBy(missed, ({ frequency }) => frequency)];
  return [
    '',
    `Domain ${domain}: ${cells}, ${counted(grid.levels, 'level')} up to ${grid.top / 100} hPa, ${step}`,
    ...section('Streams:', rows.length > 0 ? [table([['stream', 'every', 'fields', 'a year'], ...rows])] : []),
    // The advice says which fields to add, and where.
    ...describeVariables({ variables: variables.map((own) => ({ ...own, fields: [] })) }),
    ...section(
      'Asked for, but their fields come too seldom:',
      byFrequency.flatMap(([frequency, own]) => [`  not at ${frequency}`, names(own.map(({ name }) => name))]),
    ),
    ...describeWarnings(warnings),
  ];
}

function describeFile({ file, copyOf }: AdvisedFile): string {
  return copyOf ? `${file}, a new copy of ${copyOf}` : file;
}

function describeAdvice({ advice, domains }: RunPlan): string[] {
  if (advice.namelist.length + advice.iofields.length === 0) return ['', 'Advice: nothing to change.'];
  const groups = [...groupBy(advice.namelist, ({ group }) => group)].flatMap(([group, lines]) => [
    `  &${group}`,
    table(
      lines.map((line) => [lineText(line), line.why ? `! ${line.why}` : '']),
      '    ',
    ),
  ]);
  const ofDomain = (domain: number): string => (domains.length > 1 ? ` in domain ${domain}` : '');
  return [
    ...section('Advice: set these in the namelist.', groups),
    // These lines start at the margin, as WRF allows no space before them.
    ...advice.iofields.flatMap((own) => section(`Advice: add these lines to ${describeFile(own)}.`, own.add)),
    ...domains.flatMap(({ domain, improved }) =>
      section(`That gives or improves${ofDomain(domain)}:`, improved.length > 0 ? [names(improved)] : []),
    ),
    ...advice.iofields.flatMap((own) =>
      section(`Advice: if nothing else reads the wrfout, add these too, to ${describeFile(own)}.`, own.drop),
    ),
  ];
}

function describeStorage({ domains }: RunPlan): string[] {
  const rows = domains.flatMap(({ domain, bytesPerYear: { wrf, archive } }) => {
    const of = domains.length > 1 ? `, domain ${domain}` : '';
    return [
      [`WRF's output${of}`, ...[wrf.now, wrf.complete, wrf.lean].map(formatBytes)],
      [`the archive${of}`, ...[archive.now, archive.complete, archive.complete].map(formatBytes)],
    ];
  });
  const costly = [...new Set(domains.flatMap((own) => own.costly))];
  return [
    ...section('Storage for a simulated year, before compression:', [
      table([['', 'as it is', 'with the advice', 'and dropping the rest'], ...rows]),
    ]),
    ...(costly.length > 0 ? ['  These take the 3-D atmosphere more often than every 6 h:', names(costly)] : []),
  ];
}

export function describePlan(plan: RunPlan): string {
  return [
    `Plan of ${plan.namelist}, ${describeLength(plan)}`,
    ...describeWarnings(plan.warnings),
    ...plan.domains.flatMap(describeDomain),
    ...describeAdvice(plan),
    ...describeStorage(plan),
  ].join('\n');
}

import type { Command } from 'commander';
import { type Inspection, openRun } from '../index.js';
import { formatDuration } from '../time/calendar.js';
import { type InputFlags, inputsOf, settingsOf, withInput } from './options.js';
import { describeSkipped } from './summary.js';
import { counted, print, printJson, wrap } from './terminal.js';

const MOST_GAPS = 20;

function describe({ model, domain, files, grid, times, variables, warnings }: Inspection): string {
  const withStatus = (status: string): Inspection['variables'] =>
    variables.filter((variable) => variable.status === status);
  const [exact, derived, unavailable] = ['exact', 'derived', 'unavailable'].map(withStatus);
  const roles = [...new Set(files.map(({ role }) => role))].map(
    (role) => `${files.filter((file) => file.role === role).length} ${role}`,
  );
  const sampled = variables.filter((variable) => variable.sampled).map(({ name }) => name);
  const section = (title: string, count: number, lines: string[]): string[] =>
    count > 0 ? ['', `${title} (${count}):`, ...lines] : [];
  return [
    `Model   ${model ?? 'unknown'}, domain ${domain}`,
    `Files   ${roles.join(', ')} (${[...new Set(files.map(({ format }) => format))].join(', ')})`,
    `Grid    ${grid.columns} x ${grid.rows} cells, ${counted(grid.levels, 'level')}, ${counted(grid.soilLayers, 'soil layer')}, ${grid.projection ?? 'no projection'}${grid.moving ? ', moving' : ''}`,
    `Times   ${times.first} to ${times.last}, ${counted(times.frames, 'frame')}${times.step ? `, every ${formatDuration(times.step)}` : ''}, ${times.calendar} calendar`,
    `Gaps    ${times.gaps.length > 0 ? times.gaps.length : 'none'}`,
    ...times.gaps.slice(0, MOST_GAPS).map(([from, to]) => `        between ${from} and ${to}`),
    ...(times.gaps.length > MOST_GAPS ? ['        ... --json lists them all'] : []),
    ...warnings.map((warning) => `Note    ${warning}`),
    ...section("Exact, from WRF's own fields", exact.length, [wrap(exact.map(({ name }) => name))]),
    ...section(
      'Derived, with a stand-in',
      derived.length,
      describeSkipped(derived.map((variable) => ({ ...variable, fields: [] }))),
    ),
    ...section('Unavailable', unavailable.length, describeSkipped(unavailable)),
    ...section('Sampled in time, from the frames alone', sampled.length, [wrap(sampled)]),
  ].join('\n');
}

export function addInspect(program: Command): void {
  withInput(
    program
      .command('inspect')
      .description('show the grid, times and gaps, what can be computed, and what the rest needs'),
    'all',
  )
    .option('--json', 'print JSON')
    .action(async (given: string[], flags: InputFlags) => {
      const run = await openRun(inputsOf(given, flags), { ...flags, backend: 'cpu' });
      const { domain } = run.inspect({ variables: ['core'] });
      const inspection = run.inspect({ variables: flags.vars, settings: settingsOf(flags, domain) });
      if (flags.json) printJson(inspection);
      else print(describe(inspection));
    });
}

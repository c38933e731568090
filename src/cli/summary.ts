/** The closing summary of a run. */
import { groupBy } from '../group.js';
import type { WriteSummary } from '../index.js';
import { describeFinding, type DoubtCount } from '../pipeline/pass/findings.js';
import { iofieldsLine } from '../wrf/fields/fields.js';
import { counted, formatBytes, formatSeconds, table, wrap } from './terminal.js';

/** Puts the levels of one variable together, as `ta{850,700,500}`. */
export function shorten(names: readonly string[]): string[] {
  const pattern = /^([a-z]+)(\d+)(m?(?:\[.*\])?)$/;
  return [...groupBy(names, (name) => name.replace(pattern, '$1{}$3'))].flatMap(([family, own]) =>
    own.length < 3 ? own : family.replace('{}', `{${own.map((name) => pattern.exec(name)![2]).join(',')}}`),
  );
}

/** The frequencies that some variables are not written at. */
function describeFrequencies({ skippedFrequencies }: WriteSummary): string[] {
  const reasons = [
    ...groupBy(
      skippedFrequencies,
      ({ frequency, reason }) =>
        `Not at ${frequency}, as ${reason.replace(/^\w+ is finer than the input allows: /, '')}`,
    ),
  ];
  return reasons.map(([reason, own]) => `${reason}:\n${wrap(shorten(own.map(({ name }) => name)))}`);
}

/** Variables that share a reason, and the line that makes WRF write what they need. */
export function describeSkipped(
  skipped: readonly { name: string; reason?: string; fields: readonly string[] }[],
): string[] {
  const lines = [...groupBy(skipped, ({ reason }) => reason!)].map(
    ([reason, own]) => `${wrap(own.map(({ name }) => name))}\n      ${reason}`,
  );
  const fields = [...new Set(skipped.flatMap((own) => own.fields))];
  return fields.length > 0
    ? [...lines, `  To have WRF write these fields, add this iofields line: ${iofieldsLine(fields)}`]
    : lines;
}

export function describeFiles({ files, skipped }: Pick<WriteSummary, 'files' | 'skipped'>, output: string): string[] {
  const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
  const kinds = [...groupBy(files, ({ frequency }) => frequency)].map(
    ([frequency, own]) => `${own.length} ${frequency}`,
  );
  const gaps = files.reduce((sum, file) => sum + file.gaps, 0);
  return [
    ...(skipped.length > 0 ? [`Skipped ${counted(skipped.length, 'variable')}:`, ...describeSkipped(skipped)] : []),
    ...(gaps > 0 ? [`Missing for gaps in the input: ${counted(gaps, 'record')}.`] : []),
    files.length > 0
      ? `Wrote ${counted(files.length, 'file')} to ${output} (${kinds.join(', ')}; ${formatBytes(bytes)}).`
      : `No file in ${output} is new.`,
  ];
}

export function describeRun(summary: WriteSummary, output: string, shard?: string): string {
  const { leftOut, frames, seconds, device } = summary;
  const unfinished = leftOut.map(({ frequency, start, variables }) => {
    const date = start.slice(0, frequency.endsWith('hr') ? 16 : frequency === 'day' ? 10 : 7);
    return `${frequency} ${date} (${variables.length > 3 ? counted(variables.length, 'variable') : variables.join(', ')})`;
  });
  const files = describeFiles(summary, output);
  return [
    ...(unfinished.length > 0 ? [`Left out, as the input covers only a part of them: ${unfinished.join('; ')}.`] : []),
    ...describeFrequencies(summary),
    ...(summary.findings as DoubtCount[]).filter(({ expected }) => expected).map(describeFinding),
    ...(shard ? files.with(-1, `Shard ${shard} is done. When all are, join them with "wrf-cordex merge".`) : files),
    `${counted(frames, 'frame')} in ${formatSeconds(seconds)} on ${device}.`,
  ].join('\n');
}

export function describeProfile({ profile }: WriteSummary): string {
  const rows = Object.entries(profile.phases).map(([phase, { seconds, bytes }]) => [
    phase,
    seconds.toFixed(3).padStart(8),
    (bytes > 0 ? formatBytes(bytes) : '').padStart(9),
  ]);
  return [
    'Profile (phases overlap, and threads add up):',
    table([['phase', ' seconds', '    bytes'], ...rows]),
    `  ${profile.dispatches} dispatches on ${counted(profile.tiles, 'tile')}, up to ${profile.mostTilesInFlight} in flight`,
    `  peak memory ${Math.round(process.resourceUsage().maxRSS / 1024)} MiB`,
  ].join('\n');
}

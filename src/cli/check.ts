import { accessSync, constants, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import type { CheckOptions, CheckResult } from '../check/check.js';
import type { Finding } from '../check/findings.js';
import { byFrequencies, plural, verdictOf } from '../check/words.js';
import { TIERS } from '../cordex/request.js';
import { CordexError } from '../errors.js';
import { readUserFile } from '../node/files.js';
import { onDisk } from '../output/disk.js';
import { number } from './options.js';
import { clearProgress, formatBytes, print, printJson, progressBar, say, wrap } from './terminal.js';

interface CheckFlags extends Pick<CheckOptions, 'tier' | 'memory' | 'strict'> {
  readonly request?: string;
  readonly tables?: string;
  readonly report?: string;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

const MOST_NAMES = 40;
const MOST_FILES = 2;
const LOG_MILLISECONDS = 60_000;

/** A bar on a terminal, and a line a minute in a batch job's log. */
function progress(): CheckOptions['onProgress'] {
  const bars = { headers: progressBar(), values: undefined as ReturnType<typeof progressBar> | undefined };
  let logged = performance.now();
  return (stage, done, total, variable) => {
    const unit = stage === 'headers' ? 1 : total < 1e8 ? 1e3 : 1e6;
    const label = stage === 'headers' ? 'headers' : `${unit === 1e3 ? 'kB' : 'MB'}, ${variable.replace(/\W/g, '?')}`;
    const whole = Math.ceil(total / unit);
    const part = Math.min(Math.ceil(done / unit), whole);
    (bars[stage] ??= progressBar())(part, whole, label);
    if (process.stderr.isTTY || performance.now() - logged < LOG_MILLISECONDS) return;
    logged = performance.now();
    say(`Read ${part} of ${whole} ${label}.`);
  };
}

/** Names come from the files, and must not start a line of their own. */
const oneLine = (text: string): string => text.replace(/\s+/g, ' ');

function findingText({ severity, kind, message, datasets, files, fileCount }: Finding): string {
  const groups = [...byFrequencies(datasets)].map(([frequencies, names]) => ({
    frequencies,
    names: names.map(oneLine),
  }));
  const count = groups.reduce((sum, { names }) => sum + names.length, 0);
  const subject = count === 1 ? `${groups[0].names[0]} (${groups[0].frequencies}): ` : '';
  const [first, ...rest] = wrap(`${severity} [${kind}] ${subject}${oneLine(message)}`.split(' '), '').split('\n');
  const lines = [first, ...rest.map((line) => `  ${line}`)];
  if (count > MOST_NAMES)
    lines.push(`    ${plural(count, 'variable')}, such as ${groups[0].names.slice(0, 6).join(' ')}`);
  else if (count > 1)
    lines.push(...groups.map(({ frequencies, names }) => wrap([...names, `(${frequencies})`], '    ')));
  if (severity === 'note') return lines.join('\n');
  const shown = count === 0 ? files : files.slice(0, fileCount <= MOST_FILES ? MOST_FILES : 1);
  lines.push(...shown.map((file) => `    ${oneLine(count === 0 ? file : basename(file))}`));
  if (fileCount > shown.length) lines.push(`    and ${plural(fileCount - shown.length, 'more file')}`);
  return lines.join('\n');
}

function printFindings({ findings, simulations }: CheckResult, quiet: boolean, strict: boolean): void {
  const shown = findings.filter(({ severity }) => !quiet || severity === 'error' || (strict && severity === 'warning'));
  const general = shown.filter(({ simulation }) => simulation === undefined);
  const printAll = (some: readonly Finding[]): void => some.forEach((finding) => print(`${findingText(finding)}\n`));
  printAll(general.filter(({ severity }) => severity !== 'note'));
  for (const { id } of simulations) {
    const own = shown.filter(({ simulation }) => simulation === id);
    if (own.length > 0 && id && simulations.length > 1) print(`== ${oneLine(id)}\n`);
    printAll(own);
  }
  printAll(general.filter(({ severity }) => severity === 'note'));
}

/** Whole or not at all. */
function writeReport(path: string, page: string): void {
  const draft = `${path}.${process.pid}.part`;
  try {
    onDisk(path, () => {
      writeFileSync(draft, page);
      renameSync(draft, path);
    });
  } finally {
    rmSync(draft, { force: true });
  }
}

async function check(archive: string, flags: CheckFlags): Promise<void> {
  const { report, quiet = false, strict = false } = flags;
  if (flags.memory !== undefined && !(flags.memory >= 1))
    throw new CordexError('usage', '--memory must be at least 1.');
  if (report !== undefined) {
    if (!/\.html?$/i.test(report))
      throw new CordexError('usage', `The report is a page, so "${report}" must end in .html.`);
    // Before hours of reading, and not after them.
    onDisk(report, () => accessSync(dirname(resolve(report)), constants.W_OK));
  }
  const { checkArchive } = await import('../check/check.js');
  const { DEFAULT_REQUEST } = await import('../check/rules/completeness.js');
  const { parseRequest } = await import('../cordex/request-file.js');
  const request =
    flags.request === undefined ? DEFAULT_REQUEST : parseRequest(readUserFile(flags.request), flags.request);
  const { loadTables } = await import('../node/tables.js');
  const tables = flags.tables === undefined ? undefined : loadTables(flags.tables);
  const cards = report === undefined ? undefined : new (await import('../check/report/cards.js')).Cards();

  const onProgress = quiet ? undefined : progress();
  const onScanned = cards?.add.bind(cards);
  const result = await checkArchive(archive, { ...flags, request, tables, onProgress, onScanned });
  const size = formatBytes(result.bytes);
  clearProgress();
  if (flags.json) printJson(result);
  else printFindings(result, quiet, strict);
  process.exitCode = result.passed ? 0 : 1;
  if (!quiet || !result.passed) say(`${verdictOf(result)} Checked ${plural(result.files, 'file')}, ${size}.`);

  if (report === undefined) return;
  const { reportPage } = await import('../check/report/page.js');
  const asked =
    flags.request === undefined ? 'the default request of CORDEX-CMIP6' : `the request ${basename(flags.request)}`;
  const against = `${asked} and ${tables ? 'the official tables' : 'its own records of the variables'}`;
  writeReport(
    report,
    reportPage({ name: basename(resolve(archive)), size, result, cards: cards!.all, request, against }),
  );
  if (!quiet) say(`Wrote ${report}.`);
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description("check a finished archive, ours or another tool's: its contents, times, names and values")
    .argument('<archive>', 'a folder with NetCDF files in or below it, or one file')
    .addOption(
      new Option('--tier <name>', 'the tier that the archive must hold in full (default: core)').choices([
        ...TIERS,
        'none',
      ]),
    )
    .option('--request <file>', 'a data request as CSV (default: that of CORDEX-CMIP6)')
    .option('--tables <folder>', "the official tables or vocabulary (default: the product's own records)")
    .option('--report <file>', 'write a page with the findings, and a map and a series of each variable')
    .option('--strict', 'exit 1 on a warning too')
    .option('--memory <MiB>', 'the budget for the values in hand (default: 1024)', number)
    .option('-q, --quiet', 'print only errors')
    .option('--json', 'print JSON')
    .addHelpText('after', '\nIt exits 1 if it finds an error.')
    .action(check);
}

/** Writes and submits a job array of shards, and the merge that waits for it. */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { CordexError } from '../index.js';
import { withoutSecrets } from '../url.js';
import { workplaceOf } from '../job/workplace.js';
import { packagePath } from '../node/package.js';
import { onDisk } from '../output/disk.js';
import { memoryFor } from '../job/memory.js';
import { checkOptions, type JobOptions } from '../job/options.js';
import { checkWhole } from '../pipeline/session.js';
import { foldersToBind, inContainer } from './container.js';
import { inputsOf, number, repeated } from './options.js';
import { type OutputFlags, withOutput, writeOptions } from './run.js';
import { print, printJson, say, quote, warn } from './terminal.js';

interface SlurmFlags extends OutputFlags {
  readonly shards: number;
  readonly parallel?: number;
  readonly sbatch?: string[];
  readonly container?: string;
  readonly dryRun?: boolean;
}

const line = (words: readonly string[]): string => words.map(quote).join(' ');

/** A URL with a password or a signature reaches the jobs in their environment, so that no script holds it. */
const variableFor = (input: string, n: number): string | undefined =>
  withoutSecrets(input) === input ? undefined : `WRF_CORDEX_URL_${n + 1}`;

function inputWord(input: string, n: number): string {
  const variable = variableFor(input, n);
  return variable ? `"\${${variable}:?}"` : quote(input);
}

/** A flag of `run`, as the user gave it. */
interface Given {
  readonly flag: string;
  readonly value?: string;
}

const wordOf = ({ flag, value }: Given): string => (value === undefined ? flag : `${flag}=${value}`);

/** Notes each use of the options that the command has so far, so that none can be forgotten on the way to the shards. */
function recordFlags(command: Command): Given[] {
  const given: Given[] = [];
  for (const option of command.options.filter(({ long }) => long !== '--output')) {
    command.on(`option:${option.name()}`, (value?: string | null) => {
      given.push({ flag: option.long!, value: value ?? undefined });
    });
  }
  return given;
}

/** Inside a container, the jobs need that container too. */
function imageOf({ container }: SlurmFlags): string | undefined {
  if (container !== undefined && !existsSync(container))
    throw new CordexError('usage', `There is no container image at ${container}.`);
  const image = container ?? process.env.APPTAINER_CONTAINER ?? process.env.SINGULARITY_CONTAINER;
  return image && resolve(image);
}

/** A script up to the name of the command. It goes to this working directory, where relative paths mean the same. */
function scriptStart(image: string | undefined, paths: readonly string[]): string {
  const start = `#!/bin/sh\nset -e\ncd ${quote(process.cwd())}\n`;
  if (!image) return `${start}exec ${line([process.execPath, packagePath('dist', 'cli.js')])}`;
  const binds = foldersToBind([process.cwd(), ...paths]).flatMap((folder) => ['--bind', folder]);
  return start + inContainer(line([...binds, '--pwd', process.cwd(), image]));
}

interface ScriptOptions {
  readonly inputs: readonly string[];
  readonly output: string;
  readonly shards: number;
  readonly image?: string;
  readonly runFlags: readonly Given[];
  readonly mergeFlags: readonly Given[];
}

function scripts({
  inputs,
  output,
  shards,
  image,
  runFlags,
  mergeFlags,
}: ScriptOptions): Record<'shard' | 'merge', string> {
  const named = runFlags.flatMap(({ value }) => (value && existsSync(value) ? [value] : []));
  const start = scriptStart(image, [output, ...inputs, ...named]);
  const run = line(['run', `--output=${output}`, '--resume', ...runFlags.map(wordOf)]);
  return {
    shard: `${start} ${run} --shard "$SLURM_ARRAY_TASK_ID/${shards}" -- ${inputs.map(inputWord).join(' ')}\n`,
    merge: `${start} ${line(['merge', `--output=${output}`, ...mergeFlags.map(wordOf)])}\n`,
  };
}

/** Slurm gives a task one core unless it is asked for more. */
function coresFor(threads: number | undefined, own: readonly string[]): string[] {
  if (threads === undefined) return [];
  checkWhole('The number of threads', threads, 1, 4096);
  return own.some((word) => /^(-c|--cpus-per-)/.test(word)) ? [] : [`--cpus-per-task=${threads}`];
}

/** The memory that a run says it needs is an estimate, and Slurm kills at the limit. */
const MEMORY_MARGIN = 1.1;

/** In MiB. The input may be one that a job before this one will write. */
async function memoryOf(inputs: readonly string[], options: JobOptions): Promise<number> {
  try {
    return await memoryFor(inputs, options);
  } catch (error) {
    if (!(error instanceof CordexError && error.kind === 'input')) throw error;
    warn(`The shards ask for the memory of --memory, as their input cannot be judged yet: ${error.message}`);
    return options.memory ?? 1024;
  }
}

/** A cluster that does not schedule memory refuses a job that asks for some. */
function submitWithin(
  memory: readonly string[],
  words: readonly string[],
  secrets?: Readonly<Record<string, string>>,
): string {
  try {
    return submit([...memory, ...words], secrets);
  } catch (error) {
    if (memory.length === 0) throw error;
    const id = submit(words, secrets);
    warn(`The job ${id} was submitted without ${memory.join()}, since with it ${(error as Error).message}`);
    return id;
  }
}

function submit(words: readonly string[], secrets: Readonly<Record<string, string>> = {}): string {
  const env = { ...process.env, ...secrets };
  const { error, status, stdout, stderr } = spawnSync('sbatch', words, { encoding: 'utf8', env });
  if (error)
    throw new CordexError('output', 'Cannot run sbatch: is Slurm on the PATH? --dry-run only writes the scripts.');
  const id = /^\d+/m.exec(stdout)?.[0];
  if (status !== 0 || !id)
    throw new CordexError('output', `sbatch did not take the job: ${stderr.trim() || stdout.trim()}`);
  return id;
}

async function slurm(
  operands: string[],
  flags: SlurmFlags,
  runFlags: readonly Given[],
  mergeCommand: Command,
): Promise<void> {
  const separator = process.argv.indexOf('--');
  const after = separator < 0 ? [] : process.argv.slice(separator + 1);
  const files = inputsOf(operands.slice(0, operands.length - after.length), flags);
  // The sample is where each job's own copy of the package has it.
  const inputs = flags.sample ? [] : files;
  const own = [...(flags.sbatch ?? []), ...after];
  const taken = own.find((word) => /^(-a|--array|--wrap)/.test(word));
  if (taken) throw new CordexError('usage', `The sbatch option ${taken} is set here: use --shards and --parallel.`);
  const { shards, parallel } = flags;
  const options = checkOptions({ ...writeOptions(flags), shard: { index: 1, count: shards } });
  const output = resolve(options.output);
  if (output.includes('\\'))
    throw new CordexError('usage', 'Slurm cannot write its logs into a path with a backslash.');
  const limit = parallel === undefined ? '' : `%${checkWhole('--parallel', parallel, 1, 10_000)}`;
  const cores = coresFor(flags.threads, own);
  const image = imageOf(flags);
  const hasMemory = own.some((word) => /^--mem(=|$|-per-)/.test(word));
  const memory = hasMemory ? [] : [`--mem=${Math.ceil(MEMORY_MARGIN * (await memoryOf(files, options)))}M`];
  const mergeFlags = runFlags.filter(({ flag }) => mergeCommand.options.some(({ long }) => long === flag));

  const folder = join(workplaceOf(output, flags.domain).folder, 'slurm');
  const paths = { shard: join(folder, 'shard.sh'), merge: join(folder, 'merge.sh') };
  onDisk(folder, () => {
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of Object.entries(scripts({ inputs, output, shards, image, runFlags, mergeFlags })))
      writeFileSync(join(folder, `${name}.sh`), text, { mode: 0o755 });
  });
  // The user's options come after the defaults that they may override. Slurm reads % in a log's path.
  const common = (name: string, log: string): string[] => [
    '--parsable',
    `--job-name=${name}`,
    `--output=${join(folder.replaceAll('%', '%%'), log)}`,
    ...own,
  ];
  const array = [...common('wrf-cordex', 'shard-%a-%A.log'), ...cores, `--array=1-${shards}${limit}`, paths.shard];
  // The merge runs after failed tasks too, and then names them.
  const merge = (id: string): string[] => [
    ...common('wrf-cordex-merge', 'merge-%j.log'),
    `--dependency=afterany:${id}`,
    paths.merge,
  ];
  const secrets = inputs.flatMap((input, n) => {
    const variable = variableFor(input, n);
    return variable ? [[variable, input]] : [];
  });
  if (flags.dryRun) {
    for (const [variable, url] of secrets) say(`Export ${variable} first, as the whole URL of ${withoutSecrets(url)}.`);
    const second = line([...memory, ...merge('ID')]).replace('afterany:ID', 'afterany:"${id%%;*}"');
    print(`id=$(sbatch ${line([...memory, ...array])}) &&\nsbatch ${second}`);
    return;
  }
  const arrayJob = submitWithin(memory, array, Object.fromEntries(secrets));
  const mergeJob = submitWithin(memory, merge(arrayJob));
  say(
    `Submitted the array ${arrayJob} of ${shards} shards, and the merge ${mergeJob}. Scripts and logs are in ${folder}.`,
  );
  say('If a task fails, give the same command again: each shard goes on from where it stopped.');
  if (flags.json) printJson({ arrayJob, mergeJob, scripts: paths });
}

export function addSlurm(program: Command): void {
  const command = withOutput(
    program.command('slurm').description('submit a run to Slurm as a job array of shards, with a merge after it'),
  );
  const given = recordFlags(command);
  const mergeCommand = program.commands.find((other) => other.name() === 'merge')!;
  command
    .usage('[options] [input...] [-- sbatch options]')
    .requiredOption('--shards <n>', 'the number of tasks', number)
    .option('--parallel <n>', 'the most tasks that run at once', number)
    .option('--sbatch <option>', 'an option for sbatch, as those after --; repeatable', repeated)
    .option('--container <image>', 'run the jobs in this image through Apptainer')
    .option('--dry-run', 'write the scripts, and print the sbatch commands')
    .option('--json', 'print the job numbers as JSON')
    .addHelpText(
      'after',
      '\nExample:\n  wrf-cordex slurm /path/to/run -o archive --vars tier2 --shards 30 -- --time=4:00:00 --gpus=1',
    )
    .action((operands: string[], flags: SlurmFlags) => slurm(operands, flags, given, mergeCommand));
}

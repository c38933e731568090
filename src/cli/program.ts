import { Command, CommanderError } from 'commander';
import { VERSION } from '../cordex/schema.js';
import { CordexError, messageOf } from '../errors.js';
import { addCheck } from './check.js';
import { addDoctor } from './doctor.js';
import { addPoints } from './points.js';
import { addInit } from './init.js';
import { addInspect } from './inspect.js';
import { addList } from './list.js';
import { addMerge } from './merge.js';
import { optimiseSparingly } from './optimiser.js';
import { addPlan } from './plan.js';
import { addPlot } from './plot.js';
import { addRun } from './run.js';
import { addServe } from './serve.js';
import { addSlurm } from './slurm.js';
import { say } from './terminal.js';
import { addValidate } from './validate.js';
import { addView } from './view.js';

function causeOf(error: unknown): string {
  if (error instanceof RangeError && /allocation failed/.test(error.message))
    return 'Out of memory. Lower --memory, or ask for fewer variables at once.';
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ERR_MODULE_NOT_FOUND')
    return `${messageOf(error)}\nThis needs the node_modules that npm installs: see docs/install.md.`;
  return messageOf(error);
}

function exitCodeOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const kind = error instanceof CordexError ? error.kind : undefined;
  say(`wrf-cordex: ${causeOf(error)}`);
  if (process.env.WRF_CORDEX_DEBUG) console.error(error);
  return kind === 'usage' ? 2 : kind === 'interrupted' ? 130 : 1;
}

// A reader such as `head` may close the pipe.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exitCode = exitCodeOf(error);
});

const program = new Command('wrf-cordex')
  .description('WRF output to CORDEX variables in one pass, on any GPU or processor.')
  .version(VERSION)
  .showHelpAfterError('(add --help for the options)')
  .addHelpText(
    'after',
    '\nTry it:\n  wrf-cordex run --sample -o out\n\nExit codes: 0 done, 1 failed, 2 wrong usage, 130 stopped.',
  )
  .exitOverride();
for (const add of [
  addRun,
  addInspect,
  addPlan,
  addInit,
  addPoints,
  addCheck,
  addList,
  addDoctor,
  addValidate,
  addPlot,
  addView,
  addServe,
  addMerge,
  addSlurm,
])
  add(program);

optimiseSparingly();
try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitCodeOf(error);
}

import type { Command } from 'commander';
import { openRun, type Validation } from '../index.js';
import { type DeviceFlags, type InputFlags, inputsOf, number, settingsOf, withDevice, withInput } from './options.js';
import {
  clearProgress,
  counted,
  formatSeconds,
  print,
  printJson,
  progressBar,
  say,
  stopSignal,
  table,
} from './terminal.js';

interface ValidateFlags extends InputFlags, DeviceFlags {
  readonly frames?: number;
  readonly quiet?: boolean;
}

function rows(variables: Validation['variables']): string {
  return table([
    ['variable', 'units', 'largest error', 'of tolerance', 'mismatches', 'near-ties', ''],
    ...variables.map(({ name, units, largestError, toleranceUsed, mismatches, nearTies, passed }) => [
      name,
      units,
      largestError.toExponential(1),
      `${(100 * toleranceUsed).toFixed(0)} %`,
      String(mismatches),
      String(nearTies),
      passed ? 'ok' : 'MISMATCH',
    ]),
  ]);
}

async function validate(given: string[], flags: ValidateFlags): Promise<void> {
  const run = await openRun(inputsOf(given, flags), flags);
  try {
    const settings = settingsOf(flags, run.inspect({ variables: ['core'] }).domain);
    const onProgress = flags.quiet ? undefined : progressBar();
    const result = await run.validate({
      variables: flags.vars,
      settings,
      frames: flags.frames,
      onProgress,
      signal: stopSignal(),
    });
    const { variables, seconds, frames, device } = result;
    const failed = variables.filter(({ passed }) => !passed);
    clearProgress();
    if (flags.json) printJson(result);
    else if (!flags.quiet) print(rows(variables));
    const timing = `${counted(frames.length, 'frame')}: ${formatSeconds(seconds.gpu)} on ${device}, ${formatSeconds(seconds.cpu)} on the CPU in float64.`;
    if (failed.length > 0)
      say(`The kernels and float64 differ in ${failed.map(({ name }) => name).join(', ')}.\n${timing}`);
    else if (!flags.quiet) say(`The kernels and float64 agree in ${counted(variables.length, 'variable')}.\n${timing}`);
    process.exitCode = result.passed ? 0 : 1;
  } finally {
    await run.close();
  }
}

export function addValidate(program: Command): void {
  const command = program
    .command('validate')
    .description('compare the kernels with their float64 references on your data; exit 1 on a mismatch');
  withDevice(withInput(command, 'all'), true)
    .option('--frames <n>', 'how many frames, spread over the run (default: 3)', number)
    .option('-q, --quiet', 'print only mismatches')
    .option('--json', 'print JSON')
    .action(validate);
}

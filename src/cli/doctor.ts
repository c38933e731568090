import type { Command } from 'commander';
import type { Examination } from './examination.js';
import { checkWhole } from '../pipeline/session.js';
import { type DeviceFlags, withAdapter } from './options.js';
import { counted, formatBytes, print, printJson, table, wrap } from './terminal.js';

const paragraph = (text: string, indent: string = '  '): string => wrap(text.split(' '), indent);

function describeMachine({ node, system, cores, memory }: Examination): string {
  const limits = [
    cores.affinity < cores.total && `the affinity allows ${cores.affinity}`,
    cores.quota !== undefined && `the control group's quota is ${Number(cores.quota.toFixed(2))}`,
    cores.slurm !== undefined && `Slurm gives ${cores.slurm}`,
  ];
  const software = [system.name, system.arch, system.glibc && `glibc ${system.glibc}`, `Node ${node}`];
  const limit = memory.limit === undefined ? '' : `; the control group allows ${formatBytes(memory.limit)}`;
  const cards = system.cards.map(({ vendor, place, access }) => `${vendor} (${place}, ${access})`);
  const rows = [
    ['System', [...software, system.container && 'in a container'].filter(Boolean).join(', ')],
    ['Cores', [`${cores.total} of ${cores.model}`, ...limits].filter(Boolean).join('; ')],
    ['Threads', String(cores.threads)],
    ['Memory', formatBytes(memory.total) + limit],
    ...(system.platform === 'linux' ? [['GPUs', cards.join(', ') || 'none']] : []),
  ];
  return table(rows, '');
}

function describeAdapters({ adapters }: Examination): string {
  if (adapters.length === 0) return 'Adapters: none';
  const rows = adapters.map(({ name, software, through, chosen }) => [
    `${chosen ? '*' : ' '} ${name}`,
    software ? 'software' : 'hardware',
    `through ${through}`,
  ]);
  return `Adapters:\n${table(rows)}`;
}

function describeChoice({ choice, obstacles, adapters }: Examination, wanted?: string): string {
  if (choice.device !== null) return `A run takes ${choice.device}, as ${choice.why}.`;
  const why = adapters.length === 0 && obstacles.length > 0 ? 'there is no adapter' : choice.why;
  return paragraph(
    `A run ${wanted ? 'with this --device fails' : 'takes the slower float64 CPU path'}, as ${why}.`,
    '',
  );
}

function describeValidation({ passed, variables, failed, error }: NonNullable<Examination['validation']>): string {
  if (passed) return `On the sample it agrees with the float64 CPU path in ${counted(variables, 'variable')}.`;
  const fault = error ? `fails: ${error}` : `differs from the float64 CPU path in ${failed.join(', ')}.`;
  return `On the sample it ${fault}\nUpdate its driver, or use another --device or --backend cpu.`;
}

function describe(examination: Examination, wanted?: string): string {
  const { validation, obstacles, warnings, driverMessages } = examination;
  const others = warnings.filter((warning) => !obstacles.some(({ problem }) => warning.includes(problem)));
  const verdict = [describeChoice(examination, wanted), validation && describeValidation(validation)];
  const parts = [
    describeMachine(examination),
    describeAdapters(examination),
    verdict.filter(Boolean).join('\n'),
    ...obstacles.map(({ problem, cure }) => `${paragraph(problem, '')}\n${paragraph(`Cure: ${cure}`)}`),
    ...others.map((warning) => paragraph(`Warning: ${warning}`, '')),
    driverMessages.length > 0 && ['Dawn and the drivers said:', ...driverMessages].join('\n  '),
  ];
  return parts.filter(Boolean).join('\n\n');
}

async function doctor({ device, threads, json }: DeviceFlags & { readonly json?: boolean }): Promise<void> {
  if (threads !== undefined) checkWhole('The number of threads', threads, 1, 4096);
  const { examine } = await import('./examination.js');
  const examination = await examine(device, threads);
  if (json) printJson(examination);
  else print(describe(examination, device));
  process.exitCode = examination.healthy ? 0 : 1;
}

export function addDoctor(program: Command): void {
  const command = program
    .command('doctor')
    .description('show the adapters, cores and memory, test the device, and say how to cure what is in the way');
  withAdapter(command)
    .option('--json', 'print JSON')
    .addHelpText('after', '\nThe exit code is 1 if there is no device, a GPU is not used, or the test fails.')
    .action(doctor);
}

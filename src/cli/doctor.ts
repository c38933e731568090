import type { Command } from 'commander';
import type { Examination, Trial } from './examination.js';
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

function describeChoice({ choice }: Examination, wanted?: string): string {
  if (choice.device !== null) return `A run takes ${choice.device}, as ${choice.why}.`;
  return paragraph(
    `A run ${wanted ? 'with this --device fails' : 'takes the processor (--backend simd)'}, as ${choice.why}.`,
    '',
  );
}

function describeTrial(subject: string, { passed, variables, failed, error, untried }: Trial, cure: string): string {
  if (untried)
    return `This installation has no sample/, so ${subject} was not tried. \`validate INPUT\` tries it on a run.`;
  if (passed) return `On the sample, ${subject} agrees with float64 in ${counted(variables, 'variable')}.`;
  return `On the sample, ${subject} ${error ? `fails: ${error}` : `differs from float64 in ${failed.join(', ')}.`}\n${cure}`;
}

/** What no driver can mend. */
function describeComputeCards({ system, choice }: Examination): string | false {
  const kinds = new Set(system.cards.flatMap(({ computeOnly }) => computeOnly ?? []));
  return (
    choice.device === null &&
    kinds.size > 0 &&
    `${[...kinds].join(' and ')} have no Vulkan driver, so WebGPU cannot use them.`
  );
}

function describe(examination: Examination, wanted?: string): string {
  const { choice, validation, simd, obstacles, warnings, driverMessages } = examination;
  const others = warnings.filter((warning) => !obstacles.some(({ problem }) => warning.includes(problem)));
  const verdict = [
    describeChoice(examination, wanted),
    describeComputeCards(examination),
    choice.device !== null &&
      validation &&
      describeTrial('the device', validation, 'Update its driver, or use another --device or --backend simd.'),
    describeTrial('the simd back end', simd, 'Use --backend cpu.'),
  ];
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
    .description('show the adapters, cores and memory, test the back ends, and say how to cure what is in the way');
  withAdapter(command)
    .option('--json', 'print JSON')
    .addHelpText('after', '\nThe exit code is 1 if a GPU that could be used is not, or a test fails.')
    .action(doctor);
}

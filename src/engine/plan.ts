/** Turns the wanted kernel outputs into the fields to read and the kernels to run. */
import type { Column } from './column.js';

/** A WGSL file with its float64 reference. The reference may depend on nothing but the other members. */
export interface Kernel<Field extends string = string> {
  /** Its name in shaders/, without the suffix. */
  readonly shader: string;
  /** Compiled in. `{ psl: 'ecmwf' }` defines `PSL_IS_ECMWF`; a number, boolean or list takes the key in capitals. */
  readonly constants?: Readonly<Record<string, string | number | boolean | readonly number[]>>;
  /** Read at run time as `given(GIVEN_key)`, so kernels that differ only here share a pipeline. */
  readonly parameters?: Readonly<Record<string, number>>;
  /** Fields under another name, for a kernel that serves several. */
  readonly aliases?: Readonly<Partial<Record<Field, Field>>>;
  /** Fields that read as missing where they are not declared. Reading any other such field is an error. */
  readonly mayLack?: readonly Field[];
  /** Cells that it reads on each side of a column, by field. */
  readonly halo?: Readonly<Partial<Record<Field, number>>>;
  /** True if it reads nothing above the lowest layer, whose two interfaces are then all that is fetched for it. */
  readonly lowestLayer?: boolean;
  /** The one plane that it reads of 3-D fields. */
  readonly onlyPlane?: number;
  /**
   * Set if it interpolates to the level in the parameter of this name, a pressure or a height above the ground. It then
   * reads only the two model levels around that level, and with a `halo` one more on each side. Kernels that differ only
   * in the level share one dispatch, and one walk up the column.
   */
  readonly level?: 'pressure' | 'height';
  reference(column: Column<Field>): void;
}

/** One output of a kernel, with the fields that it reads, under the kernel's names for them. */
export interface Probe {
  readonly key: string;
  readonly kernel: Kernel;
  readonly output: string;
  readonly planes: number;
  readonly fields: readonly string[];
  /** Optional fields that the input lacks. */
  readonly absent: readonly string[];
  /** Outputs share a dispatch only within a group, whose fields are all in the same frames. */
  readonly group?: string;
}

export interface Step {
  readonly kernel: Kernel;
  /** The kernel's name for each field, and the input's. */
  readonly fields: ReadonlyMap<string, string>;
  readonly absent: ReadonlySet<string>;
  /** `plane` counts from the step's `firstPlane` among a tile's results. */
  readonly outputs: readonly { readonly probe: Probe; readonly plane: number }[];
  readonly firstPlane: number;
  readonly planes: number;
  readonly family?: string;
}

export interface Plan {
  /** The levels of a family follow each other, from the ground up. */
  readonly steps: readonly Step[];
  /** The halo of each field to read. */
  readonly fields: ReadonlyMap<string, number>;
  /** The fields of which no kernel reads more than the first two planes. */
  readonly shallow: ReadonlySet<string>;
  readonly planes: number;
}

/** The output that the CPU back end adds to a kernel during validation: 1 where the reference met a near-tie. */
export const NEAR_TIE = 'nearTie';

function kernelKey({ shader, constants, parameters, aliases }: Kernel): string {
  return shader + JSON.stringify([constants, parameters, aliases]);
}

export function makeProbe(probe: Omit<Probe, 'key'>): Probe {
  return { ...probe, key: `${kernelKey(probe.kernel)}.${probe.output}${probe.group ? `#${probe.group}` : ''}` };
}

export function nearTieProbe({ kernel, group }: Probe): Probe {
  return makeProbe({ kernel, output: NEAR_TIE, planes: 1, fields: [], absent: [], group });
}

export const isProbe = (read: Probe | { readonly key: string }): read is Probe => 'kernel' in read;

/** The pressure or the height that a kernel interpolates to, or 0. */
export const levelOf = ({ level, parameters }: Omit<Kernel, 'reference'>): number => (level ? parameters![level] : 0);

/** The same for steps that can share a dispatch: they differ in nothing but their level. */
function familyOf({
  kernel,
  fields,
  absent,
  outputs,
}: Pick<Step, 'kernel' | 'fields' | 'absent' | 'outputs'>): string | undefined {
  if (!kernel.level) return undefined;
  const common = kernelKey({ ...kernel, parameters: { ...kernel.parameters, [kernel.level]: 0 } });
  return JSON.stringify([common, [...fields], [...absent].sort(), outputs.map(({ probe }) => probe.output)]);
}

function makeStep(probes: readonly Probe[]): Omit<Step, 'firstPlane'> {
  // Sorted, so that the same outputs give the same shader text in any order.
  const wanted = probes.toSorted((a, b) => (a.output < b.output ? -1 : 1));
  const { kernel } = wanted[0];
  const names = wanted.flatMap((probe) => probe.fields).sort();
  const fields = new Map(names.map((name) => [name, kernel.aliases?.[name] ?? name]));
  let planes = 0;
  const outputs = wanted.map((probe) => ({ probe, plane: (planes += probe.planes) - probe.planes }));
  const step = { kernel, fields, absent: new Set(wanted.flatMap((probe) => probe.absent)), outputs, planes };
  return { ...step, family: familyOf(step) };
}

function inFamilies<T extends Pick<Step, 'kernel' | 'family'>>(steps: readonly T[]): T[] {
  const rise = ({ kernel }: T): number => (kernel.level === 'pressure' ? -1 : 1) * levelOf(kernel);
  const families = [...new Set(steps.flatMap(({ family }) => family ?? []))];
  const members = (family: string): T[] =>
    steps.filter((step) => step.family === family).sort((a, b) => rise(a) - rise(b));
  return [...steps.filter(({ family }) => !family), ...families.flatMap(members)];
}

export function makePlan(probes: readonly Probe[]): Plan {
  const byKernel = new Map<string, Map<string, Probe>>();
  for (const probe of probes) {
    const key = kernelKey(probe.kernel) + (probe.group ?? '');
    byKernel.set(key, (byKernel.get(key) ?? new Map<string, Probe>()).set(probe.key, probe));
  }
  const halos = new Map<string, number>();
  let planes = 0;
  const steps = inFamilies([...byKernel.values()].map((own) => makeStep([...own.values()]))).map((step): Step => {
    for (const [name, field] of step.fields)
      halos.set(field, Math.max(halos.get(field) ?? 0, step.kernel.halo?.[name] ?? 0));
    planes += step.planes;
    return { ...step, firstPlane: planes - step.planes };
  });
  const deep = steps.flatMap(({ kernel, fields }) => (kernel.lowestLayer ? [] : [...fields.values()]));
  return { steps, fields: halos, shallow: new Set([...halos.keys()].filter((field) => !deep.includes(field))), planes };
}

/** The levels of a family in one dispatch. llvmpipe ends an invocation's loops at 65,535 iterations. */
export const MOST_MEMBERS = 24;

/** One step each, or the levels of a family together. */
export function inDispatches<T extends Pick<Step, 'family'>>(steps: readonly T[]): T[][] {
  const dispatches: T[][] = [];
  for (const step of steps) {
    const last = dispatches.at(-1);
    if (step.family && last?.[0].family === step.family && last.length < MOST_MEMBERS) last.push(step);
    else dispatches.push([step]);
  }
  return dispatches;
}

/** A step as plain data. */
export interface StepOutline extends Pick<Step, 'fields' | 'absent' | 'firstPlane' | 'family'> {
  /** That of one of its outputs, by which another thread finds the reference. */
  readonly key: string;
  readonly kernel: Omit<Kernel, 'reference'>;
  /** The plane of each output, from `firstPlane`. */
  readonly outputs: ReadonlyMap<string, number>;
}

export function outlineOf({ kernel, fields, absent, outputs, firstPlane, family }: Step): StepOutline {
  const { key } = outputs.find(({ probe }) => probe.output !== NEAR_TIE)!.probe;
  const { shader, constants, parameters, level, mayLack } = kernel;
  const planes = new Map(outputs.map(({ probe, plane }) => [probe.output, plane]));
  return {
    key,
    kernel: { shader, constants, parameters, level, mayLack },
    fields,
    absent,
    outputs: planes,
    firstPlane,
    family,
  };
}

/** The same for steps that compile to the same code. `isMarked` tells the fields that a back end treats apart. */
export function shaderKey(
  { kernel, fields, absent, outputs }: StepOutline,
  isMarked: (field: string) => boolean,
): string {
  const { shader, constants, parameters = {}, level } = kernel;
  const names = [...fields].map(([name, field]) => [name, isMarked(field)]);
  return JSON.stringify([shader, constants, Object.keys(parameters), level, names, [...absent], [...outputs]]);
}

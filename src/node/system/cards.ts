/** The GPUs that Linux knows of, whether or not WebGPU can use them. */
import { type Host, thisHost } from './host.js';

export interface Card {
  readonly vendor: 'NVIDIA' | 'AMD' | 'Intel';
  /** Its device file, or its PCI address if it has none. */
  readonly place: string;
  /** `forbidden` is by the file's permissions, and `withheld` by a control group, as for another job's card. */
  readonly access: 'open' | 'forbidden' | 'withheld' | 'no device file';
  /** What it is one of, if those have no Vulkan driver. */
  readonly computeOnly?: 'AMD Instinct cards' | 'MIG slices';
}

/** A card that a scheduler withholds is another job's. */
export const isUsable = ({ access, computeOnly }: Card): boolean => access !== 'withheld' && !computeOnly;

/** By PCI identifier. The display chips of servers and of virtual machines are left out, as they cannot compute. */
const VENDORS: Readonly<Record<string, Card['vendor'] | undefined>> = {
  '0x10de': 'NVIDIA',
  '0x1002': 'AMD',
  '0x8086': 'Intel',
};
const DISPLAY_CLASS = '0x03';
const PCI = '/sys/bus/pci/devices';

function cardAt(host: Host, vendor: Card['vendor'], place: string, computeOnly: Card['computeOnly']): Card {
  const refusal = host.refusal(place);
  const refused = refusal === 'EPERM' ? 'withheld' : 'forbidden';
  return { vendor, place, access: refusal === undefined ? 'open' : refused, computeOnly };
}

/** The render nodes of AMD's cards without a graphics engine: gfx908, gfx90a, gfx94x and gfx95x, as the kernel's driver numbers them. */
export function instinctNodes(host: Host): string[] {
  const nodes = '/sys/class/kfd/kfd/topology/nodes';
  return host.list(nodes).flatMap((node) => {
    const properties = host.read(`${nodes}/${node}/properties`);
    const [, minor] = /^drm_render_minor (\d+)$/m.exec(properties) ?? [];
    return /^gfx_target_version (90008|90010|90[45]\d\d)$/m.test(properties) ? `renderD${minor}` : [];
  });
}

function isSliced(host: Host, file: string): boolean {
  const instances = host.list(`/proc/driver/nvidia/capabilities/gpu${file.replace('nvidia', '')}/mig`);
  return instances.some((name) => name.startsWith('gi')) || /^MIG-/.test(host.env.CUDA_VISIBLE_DEVICES ?? '');
}

/** These are found quickly. */
export function cardsWithFiles(host: Host = thisHost): Card[] {
  const nvidia = host.list('/dev').filter((name) => /^nvidia\d+$/.test(name));
  const cards = nvidia.map((name) =>
    cardAt(host, 'NVIDIA', `/dev/${name}`, isSliced(host, name) ? 'MIG slices' : undefined),
  );
  const instincts = instinctNodes(host);
  for (const name of host.list('/dev/dri').filter((name) => name.startsWith('renderD'))) {
    const vendor = VENDORS[host.read(`/sys/class/drm/${name}/device/vendor`)];
    const counted = vendor === 'NVIDIA' && nvidia.length > 0;
    if (vendor && !counted)
      cards.push(cardAt(host, vendor, `/dev/dri/${name}`, instincts.includes(name) ? 'AMD Instinct cards' : undefined));
  }
  return cards;
}

/** A card has no device file if its kernel driver is not loaded, or if a container was not given it. */
export function findCards(host: Host = thisHost): Card[] {
  const cards = cardsWithFiles(host);
  const found = new Set(cards.map(({ vendor }) => vendor));
  for (const place of host.list(PCI)) {
    if (!host.read(`${PCI}/${place}/class`).startsWith(DISPLAY_CLASS)) continue;
    const vendor = VENDORS[host.read(`${PCI}/${place}/vendor`)];
    if (vendor && !found.has(vendor)) cards.push({ vendor, place: `PCI ${place}`, access: 'no device file' });
  }
  return cards;
}

/** How many cards the scheduler or the user has given the process, if either says. */
function cardsGiven(env: NodeJS.ProcessEnv): { count: number; by: string } | undefined {
  if (Number(env.SLURM_GPUS_ON_NODE) > 0) return { count: Number(env.SLURM_GPUS_ON_NODE), by: 'Slurm' };
  for (const by of ['CUDA_VISIBLE_DEVICES', 'ROCR_VISIBLE_DEVICES']) {
    const names = env[by]?.split(',').filter((name) => !/^(|-1|NoDevFiles)$/.test(name));
    if (names) return { count: names.length, by };
  }
  return undefined;
}

/** Vulkan sees every card that can be opened, whichever the job was given. `vendor` is that of the adapter in use. */
export function sharingWarning(vendor: string, host: Host = thisHost): string | undefined {
  const given = cardsGiven(host.env);
  if (!given) return undefined;
  const open = cardsWithFiles(host).filter((card) => card.access === 'open' && card.vendor.toLowerCase() === vendor);
  if (open.length <= given.count) return undefined;
  return (
    `${given.by} gives this job ${given.count} of the ${open.length} GPUs that it can open. Vulkan does not heed that, ` +
    "so the run may be on another job's card. Slurm hides the others only with ConstrainDevices=yes in cgroup.conf."
  );
}

/** What decides whether WebGPU can work on this machine. It is gathered only when something is amiss, or for `doctor`. */
import { release } from 'node:os';
import { type Card, findCards } from './cards.js';
import { type Host, thisHost } from './host.js';
import { loadLibrary } from './libraries.js';

export type Distribution = 'debian' | 'ubuntu' | 'rhel' | 'suse' | 'arch';

export interface System {
  readonly platform: NodeJS.Platform;
  readonly arch: string;
  /** Such as "Rocky Linux 9.4 (Blue Onyx)". */
  readonly name: string;
  /** The kernel's. */
  readonly release: string;
  /** The rest is of Linux alone. */
  readonly family?: Distribution;
  /** Absent where the C library is another, such as musl. */
  readonly glibc?: string;
  readonly container?: 'apptainer' | 'other';
  readonly cards: readonly Card[];
  readonly egl?: boolean;
  readonly vulkanLoader?: boolean;
  /** The names of the drivers' manifests, such as nvidia_icd.json. */
  readonly vulkanDrivers: readonly string[];
}

const FAMILIES: Readonly<Record<string, Distribution | undefined>> = {
  debian: 'debian',
  ubuntu: 'ubuntu',
  rhel: 'rhel',
  fedora: 'rhel',
  centos: 'rhel',
  suse: 'suse',
  arch: 'arch',
};

/** Where the Vulkan loader looks, unless it is told which drivers to take. */
function vulkanDrivers({ env, list }: Host): string[] {
  const paths = (text: string = ''): string[] => text.split(':').filter(Boolean);
  const chosen = env.VK_DRIVER_FILES ?? env.VK_ICD_FILENAMES;
  const roots = [
    ...paths(env.XDG_CONFIG_HOME ?? `${env.HOME}/.config`),
    ...paths(env.XDG_CONFIG_DIRS ?? '/etc/xdg'),
    '/etc',
    ...paths(env.XDG_DATA_HOME ?? `${env.HOME}/.local/share`),
    ...paths(env.XDG_DATA_DIRS ?? '/usr/local/share:/usr/share'),
  ];
  const usual = [...paths(env.VK_ADD_DRIVER_FILES), ...roots.map((root) => `${root}/vulkan/icd.d`)];
  const places = chosen === undefined ? usual : paths(chosen);
  return places.flatMap((place) => (place.endsWith('.json') ? place.replace(/.*\//, '') : list(place)));
}

function containerOf({ env, refusal }: Host): System['container'] {
  if (env.APPTAINER_CONTAINER ?? env.SINGULARITY_CONTAINER) return 'apptainer';
  return ['/.dockerenv', '/run/.containerenv'].some((path) => refusal(path) !== 'ENOENT') ? 'other' : undefined;
}

/** What the files and the environment of a Linux system tell. */
export function readLinux(host: Host): Pick<System, 'name' | 'family' | 'container' | 'cards' | 'vulkanDrivers'> {
  const text = host.read('/etc/os-release') || host.read('/usr/lib/os-release');
  const value = (key: string): string => new RegExp(`^${key}=["']?([^"'\n]*)`, 'm').exec(text)?.[1] ?? '';
  const kin = `${value('ID')} ${value('ID_LIKE')}`.split(' ');
  return {
    name: value('PRETTY_NAME') || 'Linux',
    family: kin.map((id) => FAMILIES[id]).find(Boolean),
    container: containerOf(host),
    cards: findCards(host),
    vulkanDrivers: vulkanDrivers(host),
  };
}

function glibcVersion(): string | undefined {
  const report = process.report as NodeJS.ProcessReport & { excludeNetwork: boolean };
  const { excludeNetwork } = report;
  // Otherwise the report looks up the name of every open connection.
  report.excludeNetwork = true;
  const { header } = report.getReport() as { header: { glibcVersionRuntime?: string } };
  report.excludeNetwork = excludeNetwork;
  return header.glibcVersionRuntime;
}

export function describeSystem(): System {
  const { platform, arch } = process;
  const common = { platform, arch, release: release() };
  if (platform !== 'linux') {
    const names: Partial<Record<NodeJS.Platform, string>> = { darwin: 'macOS', win32: 'Windows' };
    return { ...common, name: names[platform] ?? platform, cards: [], vulkanDrivers: [] };
  }
  return {
    ...common,
    ...readLinux(thisHost),
    glibc: glibcVersion(),
    egl: loadLibrary('libEGL.so.1') === undefined,
    vulkanLoader: loadLibrary('libvulkan.so.1') === undefined,
  };
}

/** The ways to an adapter through Dawn, from the fastest kind to the slowest. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { describeAdapter, requestDevice } from '../../engine/device.js';
import { messageOf } from '../../errors.js';
import { instinctNodes } from '../system/cards.js';
import { type Host, thisHost } from '../system/host.js';
import { overhear, setVariable } from '../system/libc.js';
import { aliasEgl, loadLibrary } from '../system/libraries.js';
import { threadLimit } from '../threads/limit.js';

export interface Route {
  readonly name: string;
  readonly flags: readonly string[];
  readonly options: GPURequestAdapterOptions;
  /** Loads what Dawn would not find, and gives the variables that the drivers read as they start. */
  prepare?(): Record<string, string>;
}

export interface Offer {
  readonly route: Route;
  readonly adapter: GPUAdapter;
  readonly name: string;
  readonly software: boolean;
  /** Dawn takes the first adapter whose name holds the text. So it gives this one in place of the one that is named. */
  readonly hiddenBy?: string;
}

const LINUX = process.platform === 'linux';
const LOADER = 'libvulkan.so.1';
/** Where Debian's Chromium keeps it. */
const SWIFTSHADER = '/usr/lib/chromium/vk_swiftshader_icd.json';

const HARMLESS = [
  // Dawn has a lower limit than the driver, on a feature that no kernel uses.
  /^Warning: maxDynamic\w+ artificially reduced/,
  // Mesa looks for a Wayland display, which a batch job lacks.
  /^error: XDG_RUNTIME_DIR /,
  // Places in Dawn's source.
  /^\s+(at |- While )/,
];

/** Each line once, without what is known to mean nothing. */
export const withoutNoise = (lines: readonly string[]): string[] =>
  [...new Set(lines)].filter((line) => line && !HARMLESS.some((pattern) => pattern.test(line)));

/** Drivers, Dawn and our summary spell one name with different capitals and punctuation. */
export const plainName = (name: string): string =>
  name
    .toLowerCase()
    .replace(/ \(webgpu, \w+\)\.?$/, '')
    .replace(/[^a-z0-9]+/g, ' ')
    .trim();

/** The manifests of the Vulkan drivers that the user has chosen. */
const chosenDrivers = (): string | undefined => process.env.VK_DRIVER_FILES ?? process.env.VK_ICD_FILENAMES;

/** A browser's SwiftShader has a Vulkan loader beside it, which serves where the system has none. */
function loadLoaderBeside(manifests: string): void {
  const beside = manifests.split(':').map((path) => resolve(path, '..', LOADER));
  for (const loader of [LOADER, ...beside]) if (loadLibrary(loader) === undefined) return;
}

const NATIVE: Route = {
  name: { darwin: 'Metal', win32: 'Direct3D 12' }[process.platform as string] ?? 'Vulkan',
  flags: [],
  options: { powerPreference: 'high-performance' },
  prepare() {
    const manifests = chosenDrivers();
    if (LINUX && manifests) loadLoaderBeside(manifests);
    return {};
  },
};

const OPENGL: Route = {
  name: 'OpenGL ES',
  flags: ['backend=opengles'],
  options: { featureLevel: 'compatibility' },
  prepare() {
    aliasEgl();
    const { EGL_PLATFORM = 'surfaceless', LP_NUM_THREADS } = process.env;
    const threads = Math.min(threadLimit(), LP_NUM_THREADS ? Number.parseInt(LP_NUM_THREADS) || 0 : Infinity);
    return { EGL_PLATFORM, LP_NUM_THREADS: String(threads) };
  },
};

const CHROMIUM_VULKAN: Route = {
  name: "Chromium's Vulkan",
  flags: ['backend=vulkan'],
  options: {},
  prepare() {
    loadLoaderBeside(SWIFTSHADER);
    return { VK_ICD_FILENAMES: SWIFTSHADER };
  },
};

/** False where there is plainly no GPU that Vulkan could drive. A server's display chip is in /dev/dri too, but has no render node. */
export function mayHaveGpu(host: Host = thisHost): boolean {
  const files = host.list('/dev').filter((name) => /^(nvidia\d+|dxg|mali0)$/.test(name));
  const renderers = host.list('/dev/dri').filter((name) => name.startsWith('renderD'));
  return files.length + renderers.length > instinctNodes(host).length;
}

/** Without a GPU, Vulkan can only offer software, so llvmpipe is asked first. */
function routes(): Route[] {
  if (!LINUX) return [NATIVE];
  if (chosenDrivers() !== undefined) return [NATIVE, OPENGL];
  const usual = mayHaveGpu() ? [NATIVE, OPENGL] : [OPENGL, NATIVE];
  return existsSync(SWIFTSHADER) ? [...usual, CHROMIUM_VULKAN] : usual;
}

function withVariables<T>(variables: Record<string, string>, work: () => T): T {
  const before = Object.keys(variables).map((name) => [name, process.env[name]] as const);
  for (const [name, value] of Object.entries(variables)) setVariable(name, value);
  try {
    return work();
  } finally {
    for (const [name, value] of before) setVariable(name, value);
  }
}

/** Node crashes if an instance is collected before its devices, so even those that are no longer asked are kept. */
const instances = { current: new Map<string, GPU>(), retired: [] as GPU[] };

/** After a device is lost, what Dawn has learnt of the adapters may be stale. */
function retireInstances(): void {
  instances.retired.push(...instances.current.values());
  instances.current.clear();
}

/** `listed` is the name that the adapter was asked for by, as Dawn lists it. */
export function offerOf(route: Route, adapter: GPUAdapter, listed?: string): Offer {
  const own = describeAdapter(adapter.info);
  const isOther = listed !== undefined && plainName(adapter.info.device).startsWith(`${plainName(listed)} `);
  return isOther ? { route, adapter, ...own, name: listed, hiddenBy: own.name } : { route, adapter, ...own };
}

/** One look for adapters. */
export class Search {
  /** What Dawn and the drivers printed on each route. */
  private readonly heard = new Map<Route, string[]>();

  private constructor(private readonly create: (flags: string[]) => GPU) {}

  /** Fails where Dawn's binary cannot load. */
  static async start(): Promise<Search> {
    return new Search((await import('webgpu')).create);
  }

  private linesOf(route: Route): string[] {
    if (!this.heard.has(route)) this.heard.set(route, []);
    return this.heard.get(route)!;
  }

  /** What was printed on one route, or on all. */
  messages(route?: Route): string[] {
    return withoutNoise(route ? this.linesOf(route) : [...this.heard.values()].flat());
  }

  private async request(route: Route, name?: string): Promise<GPUAdapter | null> {
    const flags = name === undefined ? [...route.flags] : [...route.flags, `adapter=${name}`];
    const key = flags.join();
    return overhear(this.linesOf(route), () =>
      withVariables(route.prepare?.() ?? {}, () => {
        if (!instances.current.has(key)) instances.current.set(key, this.create(flags));
        return instances.current.get(key)!.requestAdapter(route.options);
      }),
    );
  }

  /** The route's first adapter, or its first whose name has `name` in it. */
  async offer(route: Route, name?: string): Promise<Offer | undefined> {
    const adapter = await this.request(route, name).catch((error: unknown) => {
      this.linesOf(route).push(`Error: ${messageOf(error).split('\n')[0]}`);
      return null;
    });
    return adapter ? offerOf(route, adapter, name) : undefined;
  }

  /** The drivers' own names of a route's adapters. Dawn lists them only when it refuses a name. */
  private names(route: Route): Promise<string[]> {
    return this.request(route, '\n').then(
      () => [],
      (error: unknown) => [...messageOf(error).matchAll(/\* backend: .*name: '(.*)'/g)].map(([, name]) => name),
    );
  }

  /** Every adapter. Identical cards give the first of them each time. */
  async all(): Promise<Offer[]> {
    const offers: (Offer | undefined)[] = [];
    for (const route of routes()) {
      for (const name of await this.names(route)) offers.push(await this.offer(route, name));
    }
    return offers.filter((offer) => offer !== undefined);
  }

  /** The first adapter of each route, best first. A route is asked only if those before it did not serve. */
  async *inOrder(hardwareOnly: boolean): AsyncGenerator<Offer> {
    const slow: Offer[] = [];
    for (const route of routes()) {
      if (route === CHROMIUM_VULKAN && hardwareOnly) return;
      if (route === CHROMIUM_VULKAN) yield* slow.splice(0);
      const offer = await this.offer(route);
      if (offer?.software && hardwareOnly) continue;
      // llvmpipe is several times as fast as Vulkan's software adapters.
      if (offer?.software && route === NATIVE) slow.push(offer);
      else if (offer) yield offer;
    }
    yield* slow;
  }

  async open({ route, adapter }: Offer): Promise<GPUDevice> {
    const device = await overhear(this.linesOf(route), () => requestDevice(adapter));
    void device.lost.then(({ reason }) => reason === 'destroyed' || retireInstances());
    return device;
  }
}

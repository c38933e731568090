/** Why a system has no WebGPU device or does not use its GPU, and the cure on that system. */
import { type Card, isUsable } from './cards.js';
import type { Distribution, System } from './facts.js';

export interface Obstacle {
  readonly id: string;
  /** Whole sentences, both. */
  readonly problem: string;
  readonly cure: string;
}

/** How the search for an adapter went. */
export interface SearchOutcome {
  /** Why Dawn's binary did not load. */
  readonly loadError?: string;
  readonly best: 'hardware' | 'software' | 'none';
}

/** What Dawn's binaries were built against. macOS 15 has Darwin 24. */
const NEEDS = { glibc: '2.34', libstdcxx: 'GLIBCXX_3.4.30', darwin: '24' };
const BUILT_FOR = /^(linux|darwin|win32)-(x64|arm64)$/;

const GUIDE = 'docs/install.md';
const CONTAINER = `the container, which needs no root under Apptainer (${GUIDE})`;

const INSTALL: Record<Distribution, string> = {
  debian: 'apt-get install',
  ubuntu: 'apt-get install',
  rhel: 'dnf install',
  suse: 'zypper install',
  arch: 'pacman -S',
};

const PACKAGES: Record<'llvmpipe' | 'loader' | Card['vendor'], Record<Distribution, string>> = {
  llvmpipe: {
    debian: 'libegl1 libegl-mesa0 libgl1-mesa-dri',
    ubuntu: 'libegl1 libegl-mesa0 libgl1-mesa-dri',
    rhel: 'mesa-libEGL mesa-dri-drivers',
    suse: 'Mesa-libEGL1 Mesa-dri',
    arch: 'mesa',
  },
  loader: {
    debian: 'libvulkan1',
    ubuntu: 'libvulkan1',
    rhel: 'vulkan-loader',
    suse: 'libvulkan1',
    arch: 'vulkan-icd-loader',
  },
  NVIDIA: {
    debian: 'nvidia-vulkan-icd',
    ubuntu: 'libnvidia-gl-VERSION',
    rhel: 'nvidia-driver-libs',
    suse: 'nvidia-gl-G06',
    arch: 'nvidia-utils',
  },
  AMD: {
    debian: 'mesa-vulkan-drivers',
    ubuntu: 'mesa-vulkan-drivers',
    rhel: 'mesa-vulkan-drivers',
    suse: 'libvulkan_radeon',
    arch: 'vulkan-radeon',
  },
  Intel: {
    debian: 'mesa-vulkan-drivers',
    ubuntu: 'mesa-vulkan-drivers',
    rhel: 'mesa-vulkan-drivers',
    suse: 'libvulkan_intel',
    arch: 'vulkan-intel',
  },
};

const MANIFESTS: Record<Card['vendor'], RegExp> = { NVIDIA: /nvidia|nouveau/, AMD: /radeon|amd/, Intel: /intel/ };

const isOlder = (version: string, than: string): boolean => version.localeCompare(than, 'en', { numeric: true }) < 0;

/** The command in brackets, where the system's package manager is known. */
function command({ family }: System, what: keyof typeof PACKAGES): string {
  return family ? ` (${INSTALL[family]} ${PACKAGES[what][family]})` : '';
}

function whyNoDawn(system: System, error: string): Obstacle {
  const { platform, arch, name, glibc } = system;
  const linux = platform === 'linux';
  if (!BUILT_FOR.test(`${platform}-${arch}`)) {
    return {
      id: 'platform',
      problem: `Dawn, the WebGPU library, is not built for ${platform} on ${arch}.`,
      cure: 'Use Linux, macOS or Windows on x64 or arm64, or stay with the processor: --backend simd.',
    };
  }
  // The loader names only the first version that it misses, which on such a system may be libstdc++'s.
  if (linux && (!glibc || isOlder(glibc, NEEDS.glibc))) {
    return {
      id: 'glibc',
      problem: `Dawn, the WebGPU library, needs glibc ${NEEDS.glibc}, and ${name} has ${glibc ?? 'another C library'}.`,
      cure: `No package mends that. Use ${CONTAINER}.`,
    };
  }
  if (linux && /GLIBCXX_|CXXABI_|libstdc\+\+/.test(error)) {
    return {
      id: 'libstdc++',
      problem: `Dawn, the WebGPU library, needs the libstdc++ of GCC 12 (${NEEDS.libstdcxx}), and ${name} has an older one.`,
      cure:
        'Load a module of GCC 12 or later, or run "conda install -c conda-forge libstdcxx-ng" and set ' +
        `LD_PRELOAD=$CONDA_PREFIX/lib/libstdc++.so.6. Or use ${CONTAINER}.`,
    };
  }
  if (platform === 'darwin' && isOlder(system.release, NEEDS.darwin)) {
    return {
      id: 'macos',
      problem: 'Dawn, the WebGPU library, needs macOS 15, and this is an older one.',
      cure: 'Update macOS. Until then, "wrf-cordex view" can use the GPU through a browser that has WebGPU.',
    };
  }
  // Windows does not say which library it misses, and its words depend on its language.
  const absent = /^Cannot find (module|package)/.test(error);
  if (platform === 'win32' && !absent) {
    return {
      id: 'visual-c++',
      problem: `Dawn, the WebGPU library, did not load (${error}). It needs the Visual C++ runtime.`,
      cure: `Install Microsoft's Visual C++ Redistributable (winget install Microsoft.VCRedist.2015+.${arch}).`,
    };
  }
  return {
    id: 'dawn',
    problem: `Dawn, the WebGPU library, did not load (${error}).`,
    cure: `Install the npm package "webgpu" on this machine${absent ? '' : ', and any library that is named here'}.`,
  };
}

/** A container gets NVIDIA's driver, and any card, from its host. */
function passIn({ container }: System, vendor: Card['vendor']): string {
  if (container === 'apptainer') {
    return vendor === 'NVIDIA'
      ? `Start the container with --nv, on a host that has NVIDIA's Vulkan driver (${GUIDE}).`
      : 'Start the container with --bind /dev/dri.';
  }
  return vendor === 'NVIDIA'
    ? 'Start the container with --gpus all and NVIDIA_DRIVER_CAPABILITIES=graphics,utility.'
    : 'Start the container with --device /dev/dri.';
}

function whyUnused(system: System, { vendor, place, access }: Card): Obstacle[] {
  const card = `The ${vendor} GPU (${place}) is not used`;
  if (access === 'no device file') {
    const cure = system.container ? passIn(system, vendor) : `Install and load its kernel driver.`;
    return [{ id: 'device-file', problem: `${card}: it has no device file.`, cure }];
  }
  if (access === 'forbidden') {
    const cure = `Have yourself added to the group that "ls -l ${place}" shows, and log in again.`;
    return [{ id: 'permission', problem: `${card}: you may not open it.`, cure }];
  }
  const obstacles: Obstacle[] = [];
  if (!system.vulkanLoader) {
    obstacles.push({
      id: 'vulkan-loader',
      problem: `${card}: the Vulkan loader, libvulkan.so.1, is missing.`,
      cure: `Install it${command(system, 'loader')}, or use ${CONTAINER}.`,
    });
  }
  if (!system.vulkanDrivers.some((name) => MANIFESTS[vendor].test(name))) {
    const nvidia = vendor === 'NVIDIA';
    const driver = nvidia ? "the graphics libraries of NVIDIA's driver, in the version that nvidia-smi shows" : 'it';
    obstacles.push({
      id: 'vulkan-driver',
      problem: `${card}: its Vulkan driver is missing${nvidia ? ', and CUDA alone is not enough' : ''}.`,
      cure: nvidia && system.container ? passIn(system, vendor) : `Install ${driver}${command(system, vendor)}.`,
    });
  }
  if (obstacles.length > 0) return obstacles;
  // The image names NVIDIA's driver whether or not the host has passed it in.
  const cure =
    vendor === 'NVIDIA' && system.container
      ? passIn(system, vendor)
      : 'See whether "vulkaninfo --summary" lists it. "wrf-cordex doctor" shows what the driver said.';
  return [{ id: 'vulkan-adapter', problem: `${card}: Vulkan offers no adapter for it that Dawn accepts.`, cure }];
}

function whyNoAdapter(system: System): Obstacle {
  if (system.platform !== 'linux') {
    return { id: 'adapter', problem: 'There is no adapter.', cure: "Install or update the GPU's driver." };
  }
  return {
    id: 'llvmpipe',
    problem: `There is no adapter${system.egl ? '' : ', and no libEGL.so.1'}.`,
    cure: `--backend simd needs none. For one that needs no GPU, install Mesa's llvmpipe${command(system, 'llvmpipe')}, or use ${CONTAINER}.`,
  };
}

/** One card of each vendor. */
function cardsToUse({ cards }: System): Card[] {
  const own = cards.filter(isUsable);
  return own.filter((card) => card === own.find(({ vendor }) => vendor === card.vendor));
}

export function findObstacles(system: System, { loadError, best }: SearchOutcome): Obstacle[] {
  if (loadError !== undefined) {
    const obstacle = whyNoDawn(system, loadError);
    const unused = cardsToUse(system).map(({ vendor, place }) => ` So the ${vendor} GPU (${place}) is not used.`);
    return [{ ...obstacle, problem: obstacle.problem + unused.join('') }];
  }
  if (best === 'hardware') return [];
  const unused = cardsToUse(system).flatMap((card) => whyUnused(system, card));
  return best === 'none' ? [...unused, whyNoAdapter(system)] : unused;
}

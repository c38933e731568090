/** A GPU, and what is known about it. */
export interface Device {
  readonly device: GPUDevice;
  readonly name: string;
  /** It runs on the processor, as llvmpipe and SwiftShader do. */
  readonly software: boolean;
  /** What the user should know of the choice, such as that the machine's GPU is not used. */
  readonly warnings?: readonly string[];
}

/** A device, or why there is none. */
export type DeviceSearch = Device | { readonly reason: string; readonly warnings?: readonly string[] };

export interface DeviceWish {
  /** An adapter's name, or a part of it. */
  readonly name?: string;
  /** A software adapter is no faster than the simd back end. */
  readonly hardwareOnly?: boolean;
}

export function describeAdapter(info: GPUAdapterInfo | undefined): Omit<Device, 'device'> {
  const name =
    info?.device || info?.description || [info?.vendor, info?.architecture].filter(Boolean).join(' ') || 'unnamed GPU';
  // llvmpipe does not call itself a fallback adapter.
  const named = /llvmpipe|lavapipe|softpipe|swiftshader|basic render/i.test(
    `${name} ${info?.architecture} ${info?.description}`,
  );
  // Dawn turns "llvmpipe (LLVM 15.0.6, 256 bits)" into one word with dashes.
  return {
    name: name.replace(/^llvmpipe-llvm-(\d+)-(\d+)-(\d+)-.*/, 'llvmpipe, LLVM $1.$2.$3').replace(/-$/, ''),
    software: named || info?.isFallbackAdapter === true,
  };
}

/** With the largest buffers that the adapter allows, so that a dispatch can fill the card. */
export function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  const { maxStorageBufferBindingSize, maxBufferSize } = adapter.limits;
  return adapter.requestDevice({ requiredLimits: { maxStorageBufferBindingSize, maxBufferSize } });
}

export async function findBrowserDevice({ hardwareOnly }: DeviceWish): Promise<DeviceSearch> {
  const gpu = globalThis.navigator?.gpu;
  if (!gpu) return { reason: 'this environment has no WebGPU' };
  const adapter =
    (await gpu.requestAdapter({ powerPreference: 'high-performance' })) ??
    (await gpu.requestAdapter({ featureLevel: 'compatibility' }));
  if (!adapter) return { reason: 'the browser offers no WebGPU adapter' };
  const described = describeAdapter(adapter.info);
  if (described.software && hardwareOnly) return { reason: 'the browser offers only a software adapter' };
  return { device: await requestDevice(adapter), ...described };
}

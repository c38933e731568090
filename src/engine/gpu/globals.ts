/** TypeGPU takes WebGPU's constants from the global scope, where Node has none. */
const flags = (...names: string[]): Record<string, number> =>
  Object.fromEntries(names.map((name, bit) => [name, 1 << bit]));

const CONSTANTS = {
  GPUShaderStage: flags('VERTEX', 'FRAGMENT', 'COMPUTE'),
  GPUMapMode: flags('READ', 'WRITE'),
  GPUBufferUsage: flags(
    'MAP_READ',
    'MAP_WRITE',
    'COPY_SRC',
    'COPY_DST',
    'INDEX',
    'VERTEX',
    'UNIFORM',
    'STORAGE',
    'INDIRECT',
    'QUERY_RESOLVE',
  ),
};

export function provideGlobals(): void {
  for (const [name, value] of Object.entries(CONSTANTS))
    if (!(name in globalThis)) Object.assign(globalThis, { [name]: value });
}

/** Runs a small WGSL program, which reads `input` and writes `output`, through our compiler and through WebGPU. */
import { compile } from '../../src/engine/simd/compile.js';
import { emit } from '../../src/engine/simd/emit.js';
import { parse } from '../../src/engine/wgsl/parse.js';
import { link } from '../../src/engine/wgsl/shader.js';

const HEAD = `@group(0) @binding(0) var<storage, read> input: array<u32>;
@group(0) @binding(1) var<storage, read_write> output: array<u32>;
`;
export const mainWith = (body) => `@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) id: vec3u) { _ = input[0]; ${body} }`;

/** `count` invocations, which write `length` words. */
export function onSimd(source, input, count, length) {
  const code = compile(link([...parse('head.wgsl', HEAD), ...parse('program.wgsl', source)], () => undefined));
  const memory = new WebAssembly.Memory({ initial: 1 + Math.ceil((input.length + length) / 2 ** 14) });
  const words = new Uint32Array(memory.buffer);
  words.set(input);
  const { main } = new WebAssembly.Instance(new WebAssembly.Module(emit(code, false)), { host: { memory } }).exports;
  main(count, 0, words.length - 1, 0, input.length);
  return words.slice(input.length, input.length + length);
}

export async function onWebGpu(device, source, input, count, length) {
  const module = device.createShaderModule({ code: HEAD + source });
  const errors = (await module.getCompilationInfo()).messages.filter(({ type }) => type === 'error');
  if (errors.length > 0) throw new Error(`${errors[0].lineNum}: ${errors[0].message}\n${source}`);
  const pipeline = await device.createComputePipelineAsync({ layout: 'auto', compute: { module } });
  const [given, made] = [input.length, length].map((size) => device.createBuffer({ size: 4 * size, usage: 128 | 12 }));
  const readback = device.createBuffer({ size: 4 * length, usage: 1 | 8 });
  device.queue.writeBuffer(given, 0, input);
  const entries = [given, made].map((buffer, binding) => ({ binding, resource: { buffer } }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(count);
  pass.end();
  encoder.copyBufferToBuffer(made, 0, readback, 0, 4 * length);
  device.queue.submit([encoder.finish()]);
  await readback.mapAsync(1);
  const result = new Uint32Array(readback.getMappedRange().slice(0));
  for (const buffer of [given, made, readback]) buffer.destroy();
  return result;
}

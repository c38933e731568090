/** Starts the system's Chromium, or the one that CHROMIUM names. */
import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';

const QUIET = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];

/** With `webgpu`, a machine without a GPU gets SwiftShader. Without it, no machine gets an adapter. */
export function launchChromium({ webgpu = true } = {}) {
  const executablePath = process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium']).toString().trim();
  const graphics = webgpu ? ['--enable-unsafe-webgpu'] : ['--disable-gpu', '--disable-features=WebGPU,WebGPUService'];
  return chromium.launch({ executablePath, args: [...QUIET, '--no-first-run', ...graphics] });
}

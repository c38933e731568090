import { defineConfig } from 'vite';

/** Builds the library and the command line. TypeGPU is bundled: loading its modules one by one costs 0.15 s a run. */
export default defineConfig({
  logLevel: 'warn',
  ssr: { noExternal: ['typegpu', 'typed-binary', 'tinyest', 'tsover-runtime'] },
  build: {
    ssr: true,
    target: 'node20',
    emptyOutDir: true,
    license: { fileName: 'THIRD_PARTY_LICENSES.md' },
    rolldownOptions: {
      input: { index: 'src/index.ts', browser: 'src/browser.ts', cli: 'src/cli/main.ts', worker: 'src/node/worker.ts' },
      output: { chunkFileNames: 'chunks/[name]-[hash].js' },
    },
  },
});

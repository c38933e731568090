import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { build, defineConfig, esmExternalRequirePlugin, type Plugin } from 'vite';
import manifest from './package.json' with { type: 'json' };
import { libraryAlias, MACHINES } from './scripts/library-alias.ts';

/** See `aliasEgl` in src/node/system/libraries.ts. */
const eglAlias: Plugin = {
  name: 'egl-alias',
  generateBundle() {
    for (const [arch, machine] of Object.entries(MACHINES)) {
      const source = libraryAlias('libEGL.so', 'libEGL.so.1', machine);
      this.emitFile({ type: 'asset', fileName: `linux-${arch}/libEGL.so`, source });
    }
  },
};

/** RHEL 8's own Node reads no modules. Without its empty export, the command's entry can tell that one too what it needs. */
const plainEntry: Plugin = {
  name: 'plain-entry',
  generateBundle(_, bundle) {
    const entry = bundle['cli.js'];
    if (entry.type === 'chunk') entry.code = entry.code.replace(/^export \{\s*\};?$/m, '');
  },
};

/** npm makes it so only when it links the command, and each build writes it anew. */
const executable: Plugin = {
  name: 'executable',
  writeBundle: ({ dir }) => chmodSync(join(dir!, 'cli.js'), 0o755),
};

/** A slow machine is no cause for a warning. */
const checks = { pluginTimings: false };

/** Builds the app into the folder that this build has emptied. */
const app: Plugin = {
  name: 'app',
  writeBundle: async () =>
    void (await build({ configFile: 'vite.viewer.config.ts', build: { rolldownOptions: { checks } } })),
};

/** Runs load these, and Node is slow to find and load modules one by one: 0.15 s for TypeGPU alone. */
const FOR_START_UP = [
  ...['typegpu', 'typed-binary', 'tinyest', 'tsover-runtime'],
  ...['commander', 'papaparse', 'jsonc-parser'],
];
/** `plot` uses a small part of each. */
const FOR_MAPS = [/^d3-/, 'gifenc', 'internmap', 'inter-ui', 'topojson-client'];

/** Builds the library and the command line. */
export default defineConfig({
  logLevel: 'warn',
  define: { NODE_RANGE: JSON.stringify(manifest.engines.node) },
  plugins: [esmExternalRequirePlugin({ external: [/^node:/] }), eglAlias, plainEntry, executable, app],
  ssr: { noExternal: [...FOR_START_UP, ...FOR_MAPS] },
  build: {
    ssr: true,
    target: 'node20',
    emptyOutDir: true,
    license: { fileName: 'THIRD_PARTY_LICENSES.md' },
    rolldownOptions: {
      checks,
      // For Node, the bundler's own helpers would import node:module, and browsers load them too.
      platform: 'neutral',
      input: {
        index: 'src/index.ts',
        browser: 'src/browser.ts',
        cli: 'src/cli/main.ts',
        'gpu-probe': 'src/cli/gpu-probe.ts',
        worker: 'src/node/threads/worker.ts',
      },
      output: {
        chunkFileNames: 'chunks/[name]-[hash].js',
        // V8 folds a `const` into a hot loop, and not the `var` that Vite would make of it.
        topLevelVar: false,
      },
    },
  },
});

import { defineConfig } from 'vite';

/** Builds the browser app: static files with relative addresses. `vite build` runs this too. */
export default defineConfig({
  logLevel: 'warn',
  root: 'src/viewer',
  base: './',
  worker: { format: 'es' },
  build: {
    outDir: '../../dist/viewer',
    emptyOutDir: true,
    // The page's content security policy refuses data: addresses.
    assetsInlineLimit: 0,
    license: { fileName: 'THIRD_PARTY_LICENSES.md' },
  },
});

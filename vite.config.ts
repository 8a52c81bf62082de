import react from '@vitejs/plugin-react';
import { VitePWA } from 'vite-plugin-pwa';
import { defineConfig, type Plugin } from 'vitest/config';
import { kernels } from './build/kernels.ts';
import { CONTENT_POLICY } from './src/cli/content-policy.ts';

/** In the page itself, since a static host may send no headers. The development server needs inline scripts. */
const contentPolicy = (): Plugin => ({
  name: 'content-policy',
  apply: 'build',
  transformIndexHtml: () => [
    {
      tag: 'meta',
      attrs: { 'http-equiv': 'Content-Security-Policy', content: CONTENT_POLICY },
      injectTo: 'head-prepend',
    },
  ],
});

const offline = (): Plugin[] =>
  VitePWA({
    injectRegister: false,
    manifest: false,
    workbox: {
      globPatterns: ['**/*'],
      maximumFileSizeToCacheInBytes: 8e6,
      inlineWorkboxRuntime: true,
      clientsClaim: true,
      // Any other path under ours is a real file, such as the terms of the example.
      navigateFallback: null,
      ignoreURLParametersMatching: [/./],
    },
  });

// `vite build` makes the page, and `vite build --ssr` the command line.
export default defineConfig(({ isSsrBuild }) => ({
  base: './',
  plugins: isSsrBuild ? [kernels()] : [kernels(), react(), contentPolicy(), offline()],
  worker: { format: 'es', plugins: (): Plugin[] => [kernels()] },
  // Many small modules would take longer to load than a small map does to make.
  ssr: {
    noExternal: isSsrBuild ? [/^@stdlib/, /^ml-/, 'is-any-array', 'zod', '@noble/hashes'] : [],
  },
  preview: { headers: { 'Content-Security-Policy': CONTENT_POLICY } },
  build: isSsrBuild
    ? {
        outDir: 'dist/cli',
        target: 'node20',
        copyPublicDir: false,
        license: { fileName: 'licences.md' },
        rolldownOptions: {
          input: ['src/cli/tailmap.ts', 'src/cli/helper.ts', 'src/cli/build-example.ts'],
          // Flat, so that every chunk finds models/ by the same relative path.
          output: { chunkFileNames: '[name]-[hash].js' },
        },
      }
    : // The HDF5 library is one 4 MB module, loaded only for NetCDF-4 files.
      {
        outDir: 'dist/app',
        chunkSizeWarningLimit: 5000,
        assetsInlineLimit: 0,
        license: { fileName: 'licences.md' },
        rolldownOptions: { input: ['index.html', 'bench.html'] },
      },
  test: { include: ['src/**/*.test.ts'], testTimeout: 120_000 },
}));

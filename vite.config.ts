import react from '@vitejs/plugin-react';
import { defineConfig } from 'vitest/config';

// `vite build` makes the page, and `vite build --ssr` the command line.
export default defineConfig(({ isSsrBuild }) => ({
  base: './',
  plugins: [react()],
  worker: { format: 'es' },
  build: isSsrBuild
    ? {
        outDir: 'dist/cli',
        target: 'node20',
        copyPublicDir: false,
        rolldownOptions: {
          input: ['src/cli/tailmap.ts', 'src/cli/build-example.ts'],
          // Flat, so that every chunk finds models/ by the same relative path.
          output: { chunkFileNames: '[name]-[hash].js' },
        },
      }
    : // The HDF5 library is one 4 MB module, loaded only for NetCDF-4 files.
      { outDir: 'dist/app', chunkSizeWarningLimit: 5000 },
  test: { include: ['src/**/*.test.ts'], testTimeout: 120_000 },
}));

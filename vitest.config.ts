import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const CONFORMANCE = 'e2e/conformance/**/*.test.ts';

const shared = {
  setupFiles: ['e2e/support/loopback-only.ts', 'e2e/support/property-runs.ts'],
  testTimeout: 60_000,
  hookTimeout: 60_000,
};

// The demo and the library's tests import the package by its name, and need no build.
const resolve = { alias: { 'lanyard-wallet': fileURLToPath(new URL('lib/api/index.ts', import.meta.url)) } };

export default defineConfig({
  test: {
    // The default leaves a core free, which on two cores doubles the time.
    maxWorkers: '100%',
    projects: [
      {
        resolve,
        test: { ...shared, name: 'unit', include: ['{lib,components,demo,e2e}/**/*.test.ts'], exclude: [CONFORMANCE] },
      },
      { test: { ...shared, name: 'conformance', include: [CONFORMANCE] } },
    ],
  },
});

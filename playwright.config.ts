import { defineConfig } from '@playwright/test';

/** These start both browsers themselves, and take the worker that Chromium leaves. */
const CROSS_BROWSER_SPECS = ['package.spec.ts', 'backup.spec.ts'];

export default defineConfig({
  testDir: 'e2e',
  workers: 2,
  retries: 0,
  // Each failure costs a long wait and a new browser.
  maxFailures: 5,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  // Time limits only end a test that has failed, so they are sized for a machine under load.
  timeout: 180_000,
  expect: { timeout: 45_000 },
  // One worker for each browser, so that each is started and onboarded once.
  projects: [
    { name: 'chromium', workers: 1, testMatch: '*.spec.ts', testIgnore: ['*.firefox.spec.ts', ...CROSS_BROWSER_SPECS] },
    { name: 'firefox', workers: 1, testMatch: '*.spec.ts', testIgnore: ['*.chromium.spec.ts', ...CROSS_BROWSER_SPECS] },
    { name: 'both', workers: 1, testMatch: CROSS_BROWSER_SPECS },
  ],
});

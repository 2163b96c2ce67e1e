import { defineConfig } from '@playwright/test';

/** Where browsers differ. The other specs run in Firefox too, but all of them twice would not fit CI's time. */
const FIREFOX_SPECS = [
  '{story,consent,lifecycle,background,provider,pages,trust,storage-faults,site-access,redirects,update}.spec.ts',
  '{openid-presentation,eu-reference,credo,mdoc,iso-mdoc,json-ld,vc-api,batches,journeys}.spec.ts',
  '*.firefox.spec.ts',
];

/** These start both browsers themselves, and take the worker that Firefox leaves. */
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
    {
      name: 'firefox',
      workers: 1,
      testMatch: process.env.LANYARD_EVERY_SPEC ? '*.spec.ts' : FIREFOX_SPECS,
      testIgnore: ['*.chromium.spec.ts', ...CROSS_BROWSER_SPECS],
    },
    { name: 'both', workers: 1, testMatch: CROSS_BROWSER_SPECS },
  ],
});

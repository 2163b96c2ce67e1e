import fc from 'fast-check';
import { vi } from 'vitest';

// npm names the script that it runs, and no other way to set a variable works in every shell.
const isLongRun = process.env.npm_lifecycle_event === 'test:properties';
if (isLongRun) vi.setConfig({ testTimeout: 30 * 60_000 });

// Seeded, so that a run repeats itself.
fc.configureGlobal({
  seed: Number(process.env.LANYARD_SEED ?? 20_261_220),
  numRuns: Number(process.env.LANYARD_PROPERTY_RUNS ?? (isLongRun ? 2000 : 100)),
});

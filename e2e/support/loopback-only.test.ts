import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

// A module that is loaded earlier could keep the real `fetch`, or call it as it loads.
it.each(['../bench/main.ts', '../soak/main.ts', './fixtures.ts'])('is the first import of %s', (path) => {
  const source = readFileSync(new URL(path, import.meta.url), 'utf8');
  expect(/^import .*/m.exec(source)?.[0]).toMatch(/\/loopback-only\.ts';$/);
});

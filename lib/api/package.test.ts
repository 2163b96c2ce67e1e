import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import manifest from '../../package.json';
import lock from '../../package-lock.json';

/** The packages that a module imports, itself or through the project's other modules. */
function packagesOf(module: URL, seen = new Set<string>()): string[] {
  if (seen.has(module.href)) return [];
  seen.add(module.href);
  const imports = readFileSync(module, 'utf8').matchAll(/^(?:import|export)\s[^';]*?'([^']+)';/gm);
  return [...imports].flatMap(([statement, target]) => {
    if (!statement.includes(' from ')) return [];
    return target.startsWith('.') ? packagesOf(new URL(target, module), seen) : target.match(/^(@[^/]+\/)?[^/]+/)[0];
  });
}

it('depends on exactly what the library imports, none of it Node’s', () => {
  const imported = new Set(packagesOf(new URL('index.ts', import.meta.url)));
  expect([...imported].sort()).toEqual(Object.keys(manifest.dependencies).sort());
});

it('keeps the install scripts off, as .npmrc explains', () => {
  const withScripts = Object.entries(lock.packages)
    .filter(([, { hasInstallScript }]) => hasInstallScript)
    .map(([folder]) => folder.split('node_modules/').at(-1));
  expect(withScripts).not.toContain('@sphereon/pex');
  expect(withScripts.filter((name) => manifest.allowScripts[name] !== false)).toEqual([]);
});

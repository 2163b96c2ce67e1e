import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { expect, it } from 'vitest';

/** Each may import only itself and those after it. Biome refuses cycles within one. */
const LAYERS = [
  'api',
  'background',
  'provider',
  'protocol',
  'wallet',
  'vault',
  'exchange',
  'formats',
  'credentials',
  'dids',
  'crypto',
  'http',
  'common',
];
const LOWEST_WITH_EXTENSION_APIS = LAYERS.indexOf('protocol');

const root = join(import.meta.dirname, '..');
const IMPORT = /^(?:import|export)\s+(type\s)?(?:[^'";]*?\sfrom\s)?'([^']+)';/gm;

function importsIn(folder) {
  const files = readdirSync(join(root, folder), { recursive: true }).filter(
    (file) => /\.tsx?$/.test(file) && !/\.(test|fixture)\./.test(file),
  );
  return files.flatMap((name) => {
    const file = join(folder, name).replaceAll(sep, '/');
    return [...readFileSync(join(root, file), 'utf8').matchAll(IMPORT)].map(([, typeOnly, specifier]) => ({
      file,
      typeOnly: Boolean(typeOnly),
      own: specifier.startsWith('.'),
      target: specifier.startsWith('.')
        ? relative('.', join(dirname(file), specifier)).replaceAll(sep, '/')
        : specifier,
    }));
  });
}

const layerOf = (path) => (path.startsWith('lib/') ? LAYERS.indexOf(path.split('/')[1]) : -1);
const inLib = importsIn('lib');

it('imports only downwards in lib', () => {
  expect([...new Set(inLib.map(({ file }) => file.split('/')[1]))].sort()).toEqual(LAYERS.toSorted());
  expect(inLib.filter(({ own, file, target }) => own && layerOf(target) < layerOf(file))).toEqual([]);
});

it("keeps the extension's APIs out of the wallet and below, and Node's out of all", () => {
  const usesExtension = ({ target }) => /^(wxt|webextension-polyfill)/.test(target);
  expect(inLib.filter((one) => usesExtension(one) && layerOf(one.file) > LOWEST_WITH_EXTENSION_APIS)).toEqual([]);
  // The one export that is for Node alone: where a site's tests find the built extension.
  expect(inLib.filter(({ target }) => target.startsWith('node:')).map(({ file }) => file)).toEqual([
    'lib/api/extension.ts',
  ]);
});

it('gives the screens nothing but types from the wallet and the vault', () => {
  const fromBackground = importsIn('components').filter(({ target }) =>
    /^lib\/(wallet|vault|background)\//.test(target),
  );
  expect(fromBackground.length).toBeGreaterThan(0);
  expect(fromBackground.filter(({ typeOnly }) => !typeOnly)).toEqual([]);
});

it('keeps the formats out of the screens, which would parse them at each prompt', () => {
  const imports = [...importsIn('components'), ...inLib].filter(({ own, typeOnly }) => own && !typeOnly);
  const reached = new Set(imports.map(({ file }) => file).filter((file) => file.startsWith('components/')));
  for (const from of reached) for (const { file, target } of imports) if (file === from) reached.add(target);
  expect(reached).toContain('lib/exchange/selection.ts');
  expect([...reached].filter((file) => file.startsWith('lib/formats/'))).toEqual([]);
});

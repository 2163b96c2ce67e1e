import { fileURLToPath } from 'node:url';
import { build, type Plugin } from 'vite';

const fromHere = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** The JSONPath parser of @sphereon/pex exports itself only where it sees `require`, which a bundle does not have. */
const exportJsonPathParser: Plugin = {
  name: 'export-json-path-parser',
  transform: (code, id) =>
    id.endsWith('jsonpath/generated/parser.js') ? code.replace("typeof require !== 'undefined'", 'true') : undefined,
};

/** One script of page/ with all that it imports, minified as the extension is. */
export async function bundle(entry: 'library' | 'probes'): Promise<string> {
  const built = await build({
    configFile: false,
    logLevel: 'error',
    plugins: [exportJsonPathParser],
    define: { global: 'globalThis', 'process.env.NODE_ENV': '"production"', 'import.meta.url': 'location.href' },
    // Its makers' own build for browsers, which has the parts of Node that it needs.
    resolve: { alias: { '@web5/credentials': fromHere('../../node_modules/@web5/credentials/dist/browser.mjs') } },
    build: { write: false, lib: { entry: fromHere(`page/${entry}.ts`), formats: ['iife'], name: entry } },
  });
  const [result] = [built].flat();
  if (!result || !('output' in result)) throw new Error(`Vite gave no bundle of ${entry}`);
  return result.output[0].code;
}

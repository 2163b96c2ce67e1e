import { join } from 'node:path';
import type { Plugin } from 'vite';
import { defineConfig } from 'wxt';
import { browserMessageFiles } from './components/i18n/sources.ts';
import { PAGE_MATCHES } from './lib/provider/page-matches.ts';

// The screens load nothing remote: no image in a credential can tell anyone that it was shown.
const CONTENT_SECURITY_POLICY = [
  "default-src 'self'",
  "script-src 'self'",
  "img-src 'self' data:",
  'connect-src https: http://localhost:* http://127.0.0.1:*',
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

/**
 * Starts a content script in place of WXT's own wrapper, which would add 4 KB to every page, a global variable named
 * after the script, and an event that names the extension.
 */
function bareStart(script: string): Plugin {
  const source = `import script from ${JSON.stringify(script)}; script.main();`;
  const load = (id: string): string | null => (id.startsWith('\0virtual:wxt-content-script-') ? source : null);
  return { name: 'bare-start', enforce: 'pre', load };
}

export default defineConfig({
  modules: ['@wxt-dev/module-react'],
  imports: false,
  vite: () => ({
    resolve: {
      alias: { setimmediate: join(import.meta.dirname, 'lib/formats/json-ld/processor/set-immediate.ts') },
    },
    // One letter beyond ASCII makes a browser decode the whole script the slow way, at every start.
    build: { modulePreload: { polyfill: false }, rollupOptions: { output: { charset: 'ascii' } } },
  }),
  hooks: {
    'vite:build:extendConfig': (entrypoints, config) => {
      const contentScript = entrypoints.find(({ type }) => type === 'content-script');
      if (contentScript) config.plugins?.push(bareStart(contentScript.inputPath));
      if (entrypoints.some(({ name }) => name === 'json-ld')) {
        // A package of contexts reads it, and a classic script has none.
        config.define = { ...config.define, 'import.meta.url': 'location.href' };
        return;
      }
      // A single script would take in what the library loads by `import()`. A path here would vary with the folder.
      const resolveId = (id: string): { id: string; external: true } | null =>
        id.endsWith('/processor/processor.ts') ? { id: 'json-ld-processor', external: true } : null;
      config.plugins = [...(config.plugins ?? []), { name: 'json-ld-apart', enforce: 'pre', resolveId }];
    },
    'build:publicAssets': (wxt, files) => {
      files.push(...browserMessageFiles(join(wxt.config.root, 'components/locales')));
    },
  },
  manifestVersion: 3,
  // Mozilla's reviewers build from the source archive. Other hidden files, and the tests, stay out by default.
  zip: { includeSources: ['.gitignore', '.npmrc'], excludeSources: ['dist/**', 'test-results/**', '*.tgz'] },
  manifest: ({ browser }) => ({
    name: '__MSG_extensionName__',
    description: '__MSG_extensionDescription__',
    default_locale: 'en',
    permissions: ['storage', 'unlimitedStorage', 'alarms', 'scripting', 'activeTab', 'webRequest'],
    host_permissions: PAGE_MATCHES,
    content_security_policy: { extension_pages: CONTENT_SECURITY_POLICY },
    // The oldest versions with Ed25519 in WebCrypto and, for Firefox, the declaration of data collection.
    ...(browser === 'firefox'
      ? {
          browser_specific_settings: {
            gecko: {
              id: 'lanyard@lanyard-wallet',
              strict_min_version: '140.0',
              // Mozilla counts all that leaves the browser, whoever gets it: here, the proofs and credentials that a
              // person chooses to send to a site. Nothing goes to Lanyard's makers.
              data_collection_permissions: { required: ['personallyIdentifyingInfo', 'authenticationInfo'] },
            },
          },
        }
      : { minimum_chrome_version: '137' }),
  }),
});

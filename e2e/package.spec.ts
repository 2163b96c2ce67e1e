import { mkdtemp, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import { findBrowser } from './scripts/browsers.ts';
import { expect, test } from './support/fixtures.ts';
import {
  commitCheckout,
  contentsOf,
  createSite,
  guideExamples,
  lendDependencies,
  run,
  startDemoIn,
  toolOf,
} from './support/packages.ts';
import {
  askForMemberPrice,
  askToProveAge,
  getIdentityCard,
  getLicence,
  joinClub,
  type Sites,
  verifiedBy,
} from './support/story.ts';
import { Wallet } from './support/wallet.ts';

test.describe.configure({ mode: 'serial', timeout: 600_000 });

const STORES = { chromium: 'chrome', firefox: 'firefox' };

// Under `strict`, each @ts-expect-error fails where a type has decayed to `any`.
const TYPED_USE = `
import { createDid, type Credential, Verifier } from 'lanyard-wallet';
import { extensionPath } from 'lanyard-wallet/extension';
import { getProvider } from 'lanyard-wallet/site';

const { uri } = await createDid();
export const credential: Credential = await new Verifier().verifyCredential({ credential: '', trustedIssuers: [uri] });
// @ts-expect-error
await new Verifier().verifyCredential({ credential: '' });
// @ts-expect-error
(await getProvider())?.vc.request({});
// @ts-expect-error
extensionPath.safari;
`;

let scratch: string;
let archive: string;
const at = (...steps: string[]) => path.join(scratch, ...steps);
const installedIn = (site: string, ...steps: string[]) => at(site, 'node_modules', 'lanyard-wallet', ...steps);
const readJson = async (file: string) => JSON.parse(await readFile(file, 'utf8'));

test.beforeAll(async () => {
  test.setTimeout(600_000);
  scratch = await mkdtemp(path.join(tmpdir(), 'lanyard-package-'));
  await commitCheckout(at('repository'));
  await lendDependencies(at('repository'));
  await run(at('repository'), ['npm', 'run', 'zip']);
  const { name, version } = await readJson(at('repository', 'package.json'));
  archive = `${name}-${version}`;
  for (const kind of [...Object.values(STORES), 'sources']) {
    await run(scratch, ['unzip', '-q', at('repository', '.output', `${archive}-${kind}.zip`), '-d', kind]);
  }
});

test.afterAll(() => rm(scratch, { recursive: true, force: true, maxRetries: 5 }));

async function checkTypes(site: string, name: string, files: string[], options: object) {
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2022',
    strict: true,
    noEmit: true,
    skipLibCheck: false,
    ...options,
  };
  await writeFile(path.join(site, `${name}.json`), JSON.stringify({ compilerOptions, files }));
  await run(site, [toolOf('tsc'), '-p', `${name}.json`]);
}

async function playStories(wallet: Wallet, demo: Sites) {
  await joinClub(wallet, demo, 'Müller');
  const shop = await askForMemberPrice(wallet, demo);
  await wallet.decide('Share');
  expect(await verifiedBy(shop)).toMatchObject({ status: 'valid', claims: { name: 'Müller' } });

  await getLicence(wallet, demo);
  const bar = await askToProveAge(wallet, demo, 21);
  await wallet.decide('Share');
  expect(await verifiedBy(bar)).toEqual({ age_over_21: true });

  // The club is connected by now, and would not ask again.
  await (await wallet.openSite(demo.club)).call('did.disconnect');
  await getIdentityCard(wallet, demo, 'Müller');
  const party = await askToProveAge(wallet, demo, 18);
  await wallet.decide('Share');
  const { iss, iat, vct, cnf, ...claims } = await verifiedBy(party);
  expect(claims).toEqual({ age_over_18: true });
}

/** Both sides come from the site's install: the extension in the browser, and the library on the demo's server. */
async function withInstalled(site: string, browser: string, network, use: typeof playStories) {
  const extension = installedIn(site, '.output', `${STORES[browser]}-mv3`);
  const wallet = await Wallet.install({ browser, network, extension });
  try {
    const demo = await startDemoIn(at(site));
    await wallet
      .onboard()
      .then(() => use(wallet, demo))
      .finally(demo.close);
  } finally {
    await wallet.close();
  }
}

test("web-ext finds no error in Firefox's zip, and no warning but those understood", async () => {
  const zip = at('repository', '.output', `${archive}-firefox.zip`);
  const lint = [toolOf('web-ext'), 'lint', '--output=json', '--no-config-discovery', '--source-dir', zip];
  const { errors, warnings } = JSON.parse(await run(scratch, lint, { NO_UPDATE_NOTIFIER: '1' }));
  expect(errors).toEqual([]);
  expect(warnings.map(({ code }) => code).sort()).toEqual([
    // The manifest has no `gecko_android`, so the store does not offer the extension there.
    'KEY_FIREFOX_ANDROID_UNSUPPORTED_BY_MIN_VERSION',
    // React's two for `dangerouslySetInnerHTML`, which Biome keeps out of the screens.
    'UNSAFE_VAR_ASSIGNMENT',
    'UNSAFE_VAR_ASSIGNMENT',
  ]);
});

test("Chrome's zip keeps the Web Store's rules for an upload", async () => {
  const manifest = await readJson(at('chrome', 'manifest.json'));
  expect(manifest.manifest_version).toBe(3);
  for (const key of ['key', 'update_url', 'browser_specific_settings']) expect(manifest).not.toHaveProperty(key);

  expect(manifest.icons).toHaveProperty('128');
  for (const [size, file] of Object.entries(manifest.icons)) {
    const png = await readFile(at('chrome', file));
    expect([png.readUInt32BE(16), png.readUInt32BE(20)], file).toEqual([Number(size), Number(size)]);
  }

  const languages = await readdir(at('chrome', '_locales'));
  expect(languages).toContain(manifest.default_locale);
  for (const language of languages) {
    const messages = await readJson(at('chrome', '_locales', language, 'messages.json'));
    const lengthOf = (field: string) => messages[manifest[field].slice('__MSG_'.length, -2)].message.length;
    expect(lengthOf('name'), language).toBeLessThanOrEqual(75);
    expect(lengthOf('description'), language).toBeLessThanOrEqual(132);
  }

  const files = Object.keys(await contentsOf(at('chrome')));
  expect(files.filter((file) => !/^(?:_locales|[^_.]).*\.(?:js|css|html|json|png)$/.test(file))).toEqual([]);
});

test('the source archive builds the same extensions, and npm packs them', async () => {
  await lendDependencies(at('sources'));
  const [{ filename }] = JSON.parse(await run(at('sources'), ['npm', 'pack', '--json']));
  await createSite(at('from-file'), at('sources', filename), ['@playwright/test', '@types/node']);
  for (const store of Object.values(STORES)) {
    expect(await contentsOf(installedIn('from-file', '.output', `${store}-mv3`))).toEqual(await contentsOf(at(store)));
  }
  expect((await stat(installedIn('from-file', 'dist', 'lib', 'api', 'site.js'))).size).toBeLessThan(1000);
});

test("the tarball runs the demo's stories in Chromium, which loads it with no warning", ({ network }) =>
  withInstalled('from-file', 'chromium', network, async (wallet, demo) => {
    const page = await wallet.native.newPage();
    await page.goto('chrome://extensions');
    const loaded = await page.evaluate(async () => {
      // Outside that mode, both lists are empty whatever the manifest says.
      await chrome.developerPrivate.updateProfileConfiguration({ inDeveloperMode: true });
      return chrome.developerPrivate.getExtensionsInfo();
    });
    expect(loaded.find(({ name }) => name === 'Lanyard')).toMatchObject({ installWarnings: [], manifestErrors: [] });
    await page.close();
    await playStories(wallet, demo);
  }));

test('the tarball runs the guide, and has its types', async () => {
  const site = at('from-file');
  const examples = await guideExamples();
  for (const { name, code } of examples) await writeFile(path.join(site, name), code);
  await writeFile(path.join(site, 'use.ts'), TYPED_USE);
  await checkTypes(site, 'browser', ['use.ts'], { lib: ['es2022', 'dom'], types: [] });
  await checkTypes(site, 'node', ['use.ts'], { lib: ['es2022'], types: ['node'] });
  const asScripts = { checkJs: true, noImplicitAny: false, skipLibCheck: true, types: ['node'] };
  await checkTypes(
    site,
    'guide',
    examples.map(({ name }) => name),
    asScripts,
  );

  const printing = examples.filter(({ printed }) => printed.length > 0);
  expect(printing.length).toBeGreaterThan(0);
  for (const { name, printed } of printing)
    expect((await run(site, ['node', name])).trim().split('\n')).toEqual(printed);

  await writeFile(
    path.join(site, 'playwright.config.js'),
    'export default { timeout: 180000, expect: { timeout: 45000 } };',
  );
  const env = { CHROMIUM_PATH: findBrowser('chromium') };
  expect(await run(site, ['npx', '--no', 'playwright', 'test', '--reporter=list'], env)).toContain('1 passed');
});

test('the installed library runs in a page', async ({ site }) => {
  const examples = (await guideExamples()).filter(({ printed }) => printed.length > 0);
  await writeFile(at('from-file', 'all.js'), examples.map(({ name }) => `await import('./${name}');`).join('\n'));
  const [{ output }] = await build({
    root: at('from-file'),
    configFile: false,
    logLevel: 'silent',
    build: {
      write: false,
      lib: { entry: 'all.js', formats: ['es'], fileName: 'all' },
      rolldownOptions: { output: { codeSplitting: false } },
    },
  });
  const lines = await site.evaluate(async (code) => {
    const printed = [];
    console.log = (value) => printed.push(String(value));
    await import(URL.createObjectURL(new Blob([code], { type: 'text/javascript' })));
    return printed;
  }, output[0].code);
  expect(lines).toEqual(examples.flatMap(({ printed }) => printed));
});

test("an install from git has the tarball's files, and runs the demo's stories in Firefox", async ({ network }) => {
  await createSite(at('from-git'), `git+${pathToFileURL(at('repository'))}`);
  expect(await contentsOf(installedIn('from-git'))).toEqual(await contentsOf(installedIn('from-file')));
  await withInstalled('from-git', 'firefox', network, playStories);
});

import { mkdtemp, readFile, rm, stat, writeFile } from 'node:fs/promises';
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
  toolOf,
} from './support/packages.ts';
import { askForMemberPrice, joinClub, verifiedBy } from './support/story.ts';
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

test.beforeAll(async () => {
  test.setTimeout(600_000);
  scratch = await mkdtemp(path.join(tmpdir(), 'lanyard-package-'));
  await commitCheckout(at('repository'));
  await lendDependencies(at('repository'));
  await run(at('repository'), ['npm', 'run', 'zip']);
  const { name, version } = JSON.parse(await readFile(at('repository', 'package.json'), 'utf8'));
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

async function checkInstalled(site: string) {
  const installed = path.join(site, 'node_modules', 'lanyard-wallet');
  for (const store of Object.values(STORES)) {
    expect(await contentsOf(path.join(installed, '.output', `${store}-mv3`))).toEqual(await contentsOf(at(store)));
  }
  expect((await stat(path.join(installed, 'dist', 'lib', 'api', 'site.js'))).size).toBeLessThan(1000);

  const examples = await guideExamples();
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
}

test('web-ext finds no error in the package for Firefox', async () => {
  const zip = at('repository', '.output', `${archive}-firefox.zip`);
  const lint = [toolOf('web-ext'), 'lint', '--output=json', '--no-config-discovery', '--source-dir', zip];
  expect(JSON.parse(await run(scratch, lint, { NO_UPDATE_NOTIFIER: '1' })).errors).toEqual([]);
});

for (const [browser, store] of Object.entries(STORES)) {
  test(`the unpacked zip passes the story in ${browser}`, async ({ network, demo }) => {
    const wallet = await Wallet.install({ browser, network, extension: at(store) });
    try {
      await wallet.onboard();
      await joinClub(wallet, demo, 'Müller');
      const shop = await askForMemberPrice(wallet, demo);
      await wallet.decide('Share');
      expect(await verifiedBy(shop)).toMatchObject({ status: 'valid', claims: { name: 'Müller' } });
    } finally {
      await wallet.close();
    }
  });
}

test('the source archive builds the same extension, and its npm pack file runs the guide', async () => {
  await lendDependencies(at('sources'));
  const [{ filename }] = JSON.parse(await run(at('sources'), ['npm', 'pack', '--json']));
  await createSite(at('from-file'), at('sources', filename));
  await checkInstalled(at('from-file'));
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

test('an install from git builds the same extension, and runs the guide', async () => {
  await createSite(at('from-git'), `git+${pathToFileURL(at('repository'))}`);
  await checkInstalled(at('from-git'));
});

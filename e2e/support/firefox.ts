import { readFile } from 'node:fs/promises';
import path from 'node:path';
import puppeteer, { type Browser } from 'puppeteer-core';
import type { BrowserDriver, Key, LaunchOptions, PageDriver } from './driver.ts';
import { PATIENCE_MS } from './eventually.ts';
import { killProcessGroup } from './process-group.ts';

const EXTENSION_UUID = '6c616e79-6172-4064-8000-000000000001';

const KEY_CODES: Record<Key, string> = {
  Tab: '\uE004',
  Enter: '\uE006',
  Shift: '\uE008',
  Escape: '\uE00C',
  Space: '\uE00D',
  ArrowLeft: '\uE012',
  ArrowUp: '\uE013',
  ArrowRight: '\uE014',
  ArrowDown: '\uE015',
};

/** Without a graphics card, frames, new processes and Firefox's own features are much of what a test costs. */
const THRIFT = {
  'layout.frame_rate': 20,
  'ui.prefersReducedMotion': 1,
  'dom.ipc.processPrelaunch.enabled': false,
  'dom.ipc.processCount': 2,
  'dom.ipc.keepProcessesAlive.web': 2,
  'places.history.enabled': false,
  'browser.chrome.site_icons': false,
  'browser.sessionstore.interval': 3_600_000,
  'browser.sessionstore.max_tabs_undo': 0,
  'browser.sessionstore.max_windows_undo': 0,
  'browser.translations.enable': false,
  'browser.ml.enable': false,
  'reader.parse-on-load.enabled': false,
  'sidebar.revamp': false,
  'extensions.formautofill.addresses.supported': 'off',
  'extensions.formautofill.creditCards.supported': 'off',
};

/** Sends one WebDriver BiDi command. */
type Send = <Result>(method: string, params: object) => Promise<Result>;

// Firefox sends no lifecycle events for extension pages, so Puppeteer's own pages never see one load or close.
function commandsOf(browser: Browser): Send {
  const connection = Reflect.get(browser, 'connection');
  return async (method, params) => (await connection.send(method, params)).result;
}

async function contextIds(send: Send, scope: 'content' | 'chrome' = 'content'): Promise<string[]> {
  const params = { maxDepth: 0, 'moz:scope': scope };
  const { contexts } = await send<{ contexts: { context: string }[] }>('browsingContext.getTree', params);
  return contexts.map(({ context }) => context);
}

async function evaluateIn(send: Send, context: string, expression: string): Promise<string> {
  const { result, exceptionDetails } = await send<{ result?: { value: string }; exceptionDetails?: { text: string } }>(
    'script.evaluate',
    { expression, target: { context }, awaitPromise: true, userActivation: true },
  );
  if (!result) throw new Error(exceptionDetails?.text);
  return result.value;
}

function drivePage(send: Send, context: string): PageDriver {
  const perform = (type: string, actions: object[]): Promise<void> =>
    send('input.performActions', { context, actions: [{ type, id: type, actions }] });
  return {
    goto: (url) => send('browsingContext.navigate', { context, url, wait: 'complete' }),
    evaluate: (expression) => evaluateIn(send, context, expression),
    click: (x, y) =>
      perform('pointer', [
        { type: 'pointerMove', x, y },
        { type: 'pointerDown', button: 0 },
        { type: 'pointerUp', button: 0 },
      ]),
    pressKeys: (keys) =>
      perform('key', [
        ...keys.map((key) => ({ type: 'keyDown', value: KEY_CODES[key] })),
        ...keys.toReversed().map((key) => ({ type: 'keyUp', value: KEY_CODES[key] })),
      ]),
    bringToFront: () => send('browsingContext.activate', { context }),
    resize: (width, height) => send('browsingContext.setViewport', { context, viewport: { width, height } }),
    async screenshot() {
      const params = { context, origin: 'document' };
      return Buffer.from((await send<{ data: string }>('browsingContext.captureScreenshot', params)).data, 'base64');
    },
    close: () => send('browsingContext.close', { context }),
    isClosed: async () => !(await contextIds(send)).includes(context),
  };
}

/** What the "Terminate background script" button of about:debugging does. */
const TERMINATE = 'terminateBackground({ ignoreDevToolsAttached: true, disableResetIdleForTest: true })';

/** Evaluates a member of Firefox's own object for the extension. */
async function askExtension(send: Send, id: string, member: string): Promise<string> {
  const [browserWindow = ''] = await contextIds(send, 'chrome');
  const extension = `WebExtensionPolicy.getByID(${JSON.stringify(id)}).extension`;
  return evaluateIn(send, browserWindow, `Promise.resolve(${extension}.${member}).then(String)`);
}

function confinedTo(proxyPort: number): Record<string, unknown> {
  return {
    'network.proxy.type': 1,
    'network.proxy.http': '127.0.0.1',
    'network.proxy.http_port': proxyPort,
    'network.proxy.ssl': '127.0.0.1',
    'network.proxy.ssl_port': proxyPort,
    // Firefox's own services would otherwise go around a proxy that refuses them, or look names up themselves.
    'network.proxy.allow_bypass': false,
    'network.proxy.failover_direct': false,
    'network.dns.forceResolve': '127.0.0.1',
    'network.dns.native_https_query': false,
    'network.trr.mode': 5,
    'network.http.http3.enable': false,
    'network.connectivity-service.enabled': false,
    'network.captive-portal-service.enabled': false,
  };
}

export async function launchFirefox(options: LaunchOptions): Promise<BrowserDriver> {
  const manifest = JSON.parse(await readFile(path.join(options.extension, 'manifest.json'), 'utf8'));
  const id: string = manifest.browser_specific_settings.gecko.id;
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: options.executable,
    userDataDir: options.profile,
    headless: options.headless,
    defaultViewport: null,
    networkEnabled: false,
    handleSIGINT: false,
    timeout: 2 * PATIENCE_MS,
    acceptInsecureCerts: options.proxyPort !== undefined,
    // Extension pages and the background's off switch are closed to WebDriver without this.
    args: ['--remote-allow-system-access'],
    extraPrefsFirefox: {
      'extensions.webextensions.uuids': JSON.stringify({ [id]: EXTENSION_UUID }),
      // A temporary add-on is uninstalled at exit. A signed one would keep its data, so this one does too.
      'extensions.webextensions.keepStorageOnUninstall': true,
      'extensions.webextensions.keepUuidOnUninstall': true,
      'browser.privatebrowsing.autostart': options.alwaysPrivate ?? false,
      ...(options.headless && THRIFT),
      'intl.locale.requested': 'en-US',
      'browser.download.folderList': 2,
      'browser.download.dir': options.downloads,
      'browser.download.alwaysOpenPanel': false,
      ...(options.everyFrame && { 'layout.frame_rate': 60 }),
      ...(options.proxyPort === undefined ? {} : confinedTo(options.proxyPort)),
    },
  });
  const send = commandsOf(browser);
  // Only Puppeteer's own pages use the events, and Firefox works hard to send them.
  await send('session.unsubscribe', { events: ['browsingContext', 'log', 'script', 'input'] });
  const install = (): Promise<void> =>
    send('webExtension.install', {
      extensionData: { type: 'path', path: options.extension },
      'moz:allowPrivateBrowsing': options.alwaysPrivate ?? false,
    });
  await install().catch(async (error: unknown) => {
    await browser.close();
    throw error;
  });
  return {
    extensionOrigin: `moz-extension://${EXTENSION_UUID}`,
    async newPage() {
      // Beside the oldest tab. Otherwise it goes to the window in front, which may be a prompt that is just opening.
      const [referenceContext] = await contextIds(send);
      const { context } = await send<{ context: string }>('browsingContext.create', { type: 'tab', referenceContext });
      return drivePage(send, context);
    },
    pages: async () => (await contextIds(send)).map((context) => drivePage(send, context)),
    killBackground: async () => void (await askExtension(send, id, TERMINATE)),
    isBackgroundRunning: async () => (await askExtension(send, id, 'backgroundState')) !== 'stopped',
    grantActiveTab: async () => void (await askExtension(send, id, 'tabManager.addActiveTabPermission()')),
    reinstall: install,
    kill: () => killProcessGroup(browser.process()?.pid),
    close: () => browser.close(),
  };
}

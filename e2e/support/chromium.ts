import { rename } from 'node:fs/promises';
import path from 'node:path';
import { type BrowserContext, chromium, type Download, type Page } from '@playwright/test';
import type { BrowserDriver, LaunchOptions, PageDriver } from './driver.ts';
import { eventually, PATIENCE_MS } from './eventually.ts';
import { killProcessGroup } from './process-group.ts';

/**
 * The first five start processes for each window that no test needs. The switch replaces Playwright's own, so the rest
 * are those of its list that tests rely on.
 */
const UNUSED_FEATURES = [
  'PreloadTopChromeWebUI',
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'InitialWebUI',
  'SpareRendererForSitePerProcess',
  'AimEnabled',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
];

function drivePage(page: Page): PageDriver {
  return {
    native: page,
    goto: async (url) => void (await page.goto(url, { timeout: PATIENCE_MS })),
    evaluate: (expression) => page.evaluate(expression),
    click: (x, y) => page.mouse.click(x, y),
    pressKeys: (keys) => page.keyboard.press(keys.join('+')),
    bringToFront: () => page.bringToFront(),
    resize: (width, height) => page.setViewportSize({ width, height }),
    screenshot: () => page.screenshot({ fullPage: true }),
    close: () => page.close(),
    isClosed: async () => page.isClosed(),
  };
}

export function confinedTo(proxyPort: number): string[] {
  return [
    `--proxy-server=127.0.0.1:${proxyPort}`,
    // The built-in list would also let link-local addresses past the proxy.
    '--proxy-bypass-list=<-loopback>;localhost;127.0.0.1',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
    '--ignore-certificate-errors',
    '--disable-quic',
  ];
}

async function stopWorker(context: BrowserContext, extensionOrigin: string): Promise<void> {
  const session = await context.newCDPSession(context.pages()[0] ?? (await context.newPage()));
  let stopped = false;
  session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
    stopped ||= versions.some((it) => it.scriptURL.startsWith(extensionOrigin) && it.runningStatus === 'stopped');
  });
  await session.send('ServiceWorker.enable');
  await eventually('for the background to stop', async () => {
    await session.send('ServiceWorker.stopAllWorkers');
    if (!stopped) throw new Error('it still runs');
  });
  await session.detach();
}

async function isWorkerRunning(context: BrowserContext, extensionOrigin: string): Promise<boolean> {
  const session = await context.newCDPSession(context.pages()[0] ?? (await context.newPage()));
  const status = new Promise<string>((resolve) => {
    session.on('ServiceWorker.workerVersionUpdated', ({ versions }) => {
      const worker = versions.findLast(({ scriptURL }) => scriptURL.startsWith(extensionOrigin));
      if (worker) resolve(worker.runningStatus);
    });
  });
  await session.send('ServiceWorker.enable');
  return (await status.finally(() => session.detach())) !== 'stopped';
}

export async function launchChromium(options: LaunchOptions): Promise<BrowserDriver> {
  const { language = 'en-US' } = options;
  const context = await chromium.launchPersistentContext(options.profile, {
    executablePath: options.executable,
    headless: options.headless,
    // Chromium cannot use its sandbox as root. A browser on the real network keeps it wherever it can.
    chromiumSandbox: options.proxyPort === undefined && process.getuid?.() !== 0,
    viewport: null,
    locale: language,
    env: { ...process.env, LANGUAGE: language },
    handleSIGINT: false,
    ignoreDefaultArgs: ['--disable-extensions', '--disable-back-forward-cache'],
    args: [
      '--enable-unsafe-extension-debugging',
      `--lang=${language}`,
      ...(options.headless
        ? ['--disable-gpu', '--screen-info={1366x1024}', `--disable-features=${UNUSED_FEATURES}`]
        : []),
      ...(options.proxyPort === undefined ? [] : confinedTo(options.proxyPort)),
    ],
  });
  const keep = async (download: Download): Promise<void> => {
    const file = path.join(options.downloads, download.suggestedFilename());
    await download.saveAs(`${file}.part`);
    await rename(`${file}.part`, file);
  };
  context.on('page', (page) => page.on('download', keep));
  try {
    // Branded Chrome ignores --load-extension. This way in works there and in Chromium alike.
    const session = await context.browser()?.newBrowserCDPSession();
    if (!session) throw new Error('Playwright gave no session with the browser');
    const { id } = await session.send('Extensions.loadUnpacked', { path: options.extension });
    const extensionOrigin = `chrome-extension://${id}`;
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    return {
      native: context,
      extensionOrigin,
      newPage: async () => drivePage(await context.newPage()),
      pages: async () => context.pages().map(drivePage),
      killBackground: () => stopWorker(context, extensionOrigin),
      isBackgroundRunning: () => isWorkerRunning(context, extensionOrigin),
      async grantActiveTab(url) {
        const { targetInfos } = await session.send('Target.getTargets', { filter: [{ type: 'tab' }] });
        const targetId = targetInfos.find((tab) => tab.url === url)?.targetId ?? '';
        await session.send('Extensions.triggerAction', { id, targetId });
      },
      reinstall: async () => void (await session.send('Extensions.loadUnpacked', { path: options.extension })),
      kill: () => killProcessGroup(processInfo.find(({ type }) => type === 'browser')?.id),
      close: () => context.close(),
    };
  } catch (error) {
    await context.close();
    throw error;
  }
}

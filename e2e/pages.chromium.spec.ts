import { fileURLToPath } from 'node:url';
import puppeteer from 'puppeteer-core';
import type { Browser } from 'webextension-polyfill';
import { findBrowser } from './scripts/browsers.ts';
import { confinedTo } from './support/chromium.ts';
import { expect, test } from './support/fixtures.ts';
import { html } from './support/network.ts';

declare const chrome: Browser;

test('a prerendered page gets its answer once it is shown', async ({ network }) => {
  const rules = JSON.stringify({ prerender: [{ urls: ['/next'] }] });
  const calling = `
    const report = (what) => fetch('/report/' + what);
    web5.did.current().then((answer) => report('answer-' + answer + '-prerendering-' + document.prerendering));
    report('called-prerendering-' + document.prerendering);`;
  const origin = network.mountFresh('eager', ({ url }) =>
    url.endsWith('/next')
      ? html(`<script>${calling}</script>`)
      : html(url.includes('/report/') ? '' : `<script type="speculationrules">${rules}</script>`),
  );
  const reports = () => network.requests.flatMap((url) => url.split('/report/').slice(1));

  // Chromium does not prerender in a tab that Playwright is attached to. It does under Puppeteer.
  const browser = await puppeteer.launch({
    executablePath: findBrowser('chromium'),
    pipe: true,
    enableExtensions: true,
    args: ['--no-sandbox', '--disable-gpu', ...confinedTo(network.port)],
  });
  try {
    await browser.installExtension(fileURLToPath(new URL('../.output/chrome-mv3', import.meta.url)));
    await browser.waitForTarget((target) => target.url().endsWith('/wallet.html'));
    const page = await browser.newPage();
    await page.goto(origin);
    await expect.poll(reports).toEqual(['called-prerendering-true']);
    await page.evaluate(() => void setTimeout(() => location.assign('/next')));
    await expect.poll(reports).toEqual(['called-prerendering-true', 'answer-null-prerendering-false']);
  } finally {
    await browser.close();
  }
});

test('the prompt opens although the window hangs off the screen', async ({ wallet, site }) => {
  const screen = await wallet.openPage('popup.html');
  const place = (bounds: object) =>
    screen.evaluate(async (to) => {
      const { id = 0, left, top, width, height } = await chrome.windows.getCurrent();
      await chrome.windows.update(id, to);
      return { left, top, width, height };
    }, bounds);
  const screenWidth = await screen.evaluate(() => window.screen.width);
  const before = await place({ left: screenWidth - 560, top: 0, width: 1000, height: 600 });
  await expect.poll(() => screen.evaluate(() => screenX + outerWidth)).toBeGreaterThan(screenWidth + 400);

  const connecting = await site.start('did.request');
  const prompt = await wallet.promptWith('Connect');
  expect(await prompt.evaluate(() => screenX + outerWidth)).toBeLessThanOrEqual(screenWidth);
  await wallet.decide('Connect');
  expect(await connecting.result()).toHaveProperty('did');
  await place(before);
});

import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { type BrowserName, findBrowser } from '../scripts/browsers.ts';
import { launchChromium } from './chromium.ts';
import type { BrowserDriver, LaunchOptions } from './driver.ts';
import { launchFirefox } from './firefox.ts';

const BROWSERS = {
  chromium: { build: 'chrome-mv3', start: launchChromium },
  firefox: { build: 'firefox-mv3', start: launchFirefox },
};

interface Options extends Pick<LaunchOptions, 'headless' | 'proxyPort' | 'alwaysPrivate' | 'language' | 'everyFrame'> {
  /** Holds the profile and the downloads. */
  folder: string;
  extension?: string | undefined;
}

export async function launch(name: BrowserName, { folder, ...options }: Options): Promise<BrowserDriver> {
  const { build, start } = BROWSERS[name];
  const executable = findBrowser(name);
  if (!executable) throw new Error(`Could not find ${name}. Run: npm run browsers`);
  const extension = options.extension ?? fileURLToPath(new URL(`../../.output/${build}`, import.meta.url));
  if (!existsSync(path.join(extension, 'manifest.json')))
    throw new Error(`There is no extension in ${extension}. Run: npm run build`);
  const profile = path.join(folder, 'profile');
  await mkdir(profile, { recursive: true });
  return start({ ...options, executable, extension, profile, downloads: path.join(folder, 'downloads') });
}

import { fileURLToPath } from 'node:url';

// This module runs from dist/lib/api/.
const folderOf = (build: string): string => fileURLToPath(new URL(`../../../.output/${build}`, import.meta.url));

/** The folders of the built, unpacked extension, for a site's own browser tests. */
export const extensionPath: Readonly<Record<'chromium' | 'firefox', string>> = Object.freeze({
  chromium: folderOf('chrome-mv3'),
  firefox: folderOf('firefox-mv3'),
});

import { BROWSER_NAMES, ensureBrowsers, findBrowser } from './browsers.ts';

try {
  ensureBrowsers(BROWSER_NAMES);
  for (const name of BROWSER_NAMES) console.log(`${name}: ${findBrowser(name)}`);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}

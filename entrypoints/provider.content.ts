import { defineContentScript } from 'wxt/utils/define-content-script';
import { connectToBridge } from '../lib/provider/bridge-client.ts';
import { serveDigitalCredentials } from '../lib/provider/digital-credentials.ts';
import { PAGE_MATCHES } from '../lib/provider/page-matches.ts';
import { installProvider } from '../lib/provider/provider.ts';

export default defineContentScript({
  matches: PAGE_MATCHES,
  runAt: 'document_start',
  globalName: false,
  world: 'MAIN',
  main() {
    // Firefox runs this again in open tabs when the extension is updated.
    if (Object.hasOwn(window, 'web5')) return;
    const bridge = connectToBridge();
    installProvider(bridge);
    serveDigitalCredentials(bridge);
  },
});

import { defineContentScript } from 'wxt/utils/define-content-script';
import { startBridge } from '../lib/provider/bridge.ts';
import { PAGE_MATCHES } from '../lib/provider/page-matches.ts';

export default defineContentScript({
  matches: PAGE_MATCHES,
  runAt: 'document_start',
  globalName: false,
  main: startBridge,
});

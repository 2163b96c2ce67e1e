import browser from 'webextension-polyfill';
import { defineBackground } from 'wxt/utils/define-background';
import { hideProviderFromBlockedSites } from '../lib/background/blocked-sites.ts';
import { broadcastChanges } from '../lib/background/broadcasts.ts';
import { manageConsentWindow } from '../lib/background/consent-window.ts';
import { keepDeadlines } from '../lib/background/deadlines.ts';
import { collectDeferred } from '../lib/background/deferred-issuance.ts';
import { loadJsonLdAtNeed } from '../lib/background/json-ld-script.ts';
import { createKeepAlive } from '../lib/background/keep-alive.ts';
import { keepIdentitiesPublished } from '../lib/background/republishing.ts';
import { refreshStatuses } from '../lib/background/status-refresh.ts';
import { fetchShowingRedirects } from '../lib/background/visible-redirects.ts';
import { openVisits } from '../lib/background/visits.ts';
import { PageServer } from '../lib/protocol/page-server.ts';
import { answerScreen } from '../lib/protocol/screen-server.ts';
import { failureOf } from '../lib/wallet/requests/outcome.ts';
import { RequestQueue } from '../lib/wallet/requests/request-queue.ts';
import { recordsForSites } from '../lib/wallet/sites/deferred-disconnects.ts';
import { bringBackUnsaved } from '../lib/wallet/vc-api/bring-back.ts';
import { openWallet } from '../lib/wallet/wallet.ts';

// Every listener is added before the first await: a browser wakes the background only for those.
export default defineBackground(() => {
  const wallet = openWallet({
    session: browser.storage.session,
    fetch: fetchShowingRedirects,
    now: () => Date.now(),
    keepAlive: createKeepAlive(),
  });
  // Whatever woke the background will need the database, which opens meanwhile.
  void wallet.settings.get();
  const queue = new RequestQueue(wallet);
  const pages = new PageServer(wallet, queue);

  browser.runtime.onConnect.addListener((port) => pages.accept(port));
  browser.runtime.onMessage.addListener((message: unknown, sender: browser.Runtime.MessageSender) =>
    answerScreen(message, sender, browser.runtime.getURL('/'), { wallet, queue }),
  );
  browser.runtime.onInstalled.addListener(({ reason }) => {
    if (reason === 'install') browser.tabs.create({ url: browser.runtime.getURL('/wallet.html') });
  });
  wallet.onChange((topic) => topic === 'vault' && recordsForSites(wallet).catch(failureOf));
  wallet.onChange((topic) => topic === 'vault' && wallet.keepAlive(bringBackUnsaved(wallet, queue)).catch(failureOf));

  loadJsonLdAtNeed();
  manageConsentWindow(wallet, queue);
  keepDeadlines(wallet, queue);
  broadcastChanges(wallet);
  hideProviderFromBlockedSites(wallet);
  collectDeferred(wallet);
  openVisits(wallet);
  keepIdentitiesPublished(wallet);
  refreshStatuses(wallet, queue);
});

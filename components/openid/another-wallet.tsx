import './openid.css';
import { Smartphone } from 'lucide-react';
import type { ReactNode } from 'react';
import browser from 'webextension-polyfill';
import { call } from '../../lib/protocol/screen-client.ts';
import type { Prompt } from '../../lib/wallet/requests/waiting-list.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { useAction } from '../kit/use-action.ts';

const BROWSER_KINDS: Prompt['kind'][] = ['digitalRequest', 'linkRequest', 'offerLink', 'interaction'];

/**
 * The browser wants user activation, and the page's ran out while the person read the prompt. Chromium lends
 * that of this press to a frame in which the extension runs a script, even an empty one.
 */
async function lendActivation(tabId: number): Promise<void> {
  await browser.scripting.executeScript({ target: { tabId }, func: () => undefined }).catch(() => undefined);
}

/** Draws nothing for a request that the browser could not take over. */
export function AnotherWallet({ prompt: { id, kind, tabId } }: { prompt: Omit<Prompt, 'createdAt'> }): ReactNode {
  const handOver = useAction(async () => {
    if (tabId !== undefined) await lendActivation(tabId);
    await call('requests.handOver', { id });
  });
  if (tabId === undefined || !BROWSER_KINDS.includes(kind)) return null;
  return (
    <div className="another-wallet">
      <ErrorNotice error={handOver.error} />
      <Button variant="quiet" compact icon={Smartphone} busy={handOver.busy} onClick={() => handOver.run()}>
        {t('openid.anotherWallet')}
      </Button>
    </div>
  );
}

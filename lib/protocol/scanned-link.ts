import { Web5Error } from '../common/errors.ts';
import { linkKindOf } from '../common/link-kind.ts';
import { LINK_METHODS } from './page-messages.ts';
import { PAGE_METHODS } from './page-methods.ts';
import type { ScreenContext } from './screen-calls/define.ts';

interface Scanned {
  link: string;
  /** Of the tab that showed the code, as the browser reported it. */
  origin: string;
  tabId: number;
}

/** Goes on as if the link had been clicked on that page. Even a web address: the code was made for a phone's wallet. */
export async function openScannedLink({ link, ...page }: Scanned, { wallet, queue }: ScreenContext): Promise<void> {
  const { blockedHosts } = await wallet.settings.get();
  if (blockedHosts.includes(new URL(page.origin).hostname)) throw new Web5Error('denied', 'This site is blocked');
  const linkKind = URL.canParse(link) && linkKindOf(new URL(link));
  const kind = linkKind && PAGE_METHODS.get(LINK_METHODS[linkKind]);
  if (typeof kind !== 'string') {
    throw new Web5Error('invalidRequest', 'The code is neither a request nor an offer', { reason: 'notALink' });
  }
  return queue.addScanned({ ...page, kind, params: link });
}

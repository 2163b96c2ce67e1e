import { Web5Error } from '../../common/errors.ts';
import { linkKindOf } from '../../common/link-kind.ts';
import { readCompactInput, readOneJsonInput, readTextInput } from '../../common/text-input.ts';
import type { RequestQueue } from '../requests/request-queue.ts';
import { firstStage } from '../vc-api/stage.ts';
import type { Wallet } from '../wallet.ts';
import { readOfferLink, readOpenidLink } from './any-link.ts';

const WHAT = 'The link';

/** Opens the prompt for a link that the person pasted. It throws where there is nothing to put before them. */
export async function openPastedLink(text: string, wallet: Wallet, queue: RequestQueue): Promise<void> {
  const link = readCompactInput(text, WHAT);
  const isJson = readTextInput(text, WHAT).startsWith('{');
  // Even a web address: a code that was made for a phone may name some wallet's site.
  const kind = isJson ? 'offer' : URL.canParse(link) && linkKindOf(new URL(link));
  if (!kind) {
    throw new Web5Error('invalidRequest', 'The text is neither a request nor an offer', { reason: 'notALink' });
  }
  const network = await wallet.network.forWallet();
  if (kind === 'interaction') {
    const stage = await firstStage(link, { network, policy: {}, database: wallet.database });
    if ('openid' in stage) return queue.addPasted(stage.openid.kind, stage.openid.origin, stage.openid.request);
    return queue.addPasted('interaction', 'asked' in stage ? stage.asked.party : stage.party, stage);
  }
  const read = await (isJson
    ? readOfferLink(readOneJsonInput(text, 'The offer'), network)
    : readOpenidLink(link, network, {}));
  return queue.addPasted(read.kind, read.origin, read.request);
}

import { typeIndex } from '../cards/indexes.ts';
import { credentials } from '../cards/stored.ts';
import type { KindName } from '../requests/kinds.ts';
import { failureOf } from '../requests/outcome.ts';
import type { RequestQueue } from '../requests/request-queue.ts';
import type { Wallet } from '../wallet.ts';

const SHARING_KINDS: readonly KindName[] = ['share', 'digitalRequest', 'linkRequest'];

/** Opens the index of types while the consent window is still opening. Nothing is matched until the window asks. */
export function readAheadForSharing(wallet: Wallet, queue: RequestQueue): void {
  const readAhead = async (): Promise<void> => {
    if (!(await queue.prompts()).some(({ kind }) => SHARING_KINDS.includes(kind))) return;
    const records = await wallet.vault.recordsIfUnlocked();
    await records?.rows(credentials, typeIndex);
  };
  wallet.onChange((topic) => topic === 'requests' && readAhead().catch(failureOf));
}

import { ALTERNATIVES_AT_FIRST } from '../../common/limits.ts';
import { typeIndex } from '../cards/indexes.ts';
import { credentials } from '../cards/stored.ts';
import type { Wallet } from '../wallet.ts';
import type { KindName, PreparedPrompt } from './kinds.ts';
import type { RequestQueue } from './request-queue.ts';
import type { Prompt } from './waiting-list.ts';

type View = Promise<PreparedPrompt | null>;

const SHARING_KINDS: readonly KindName[] = ['share', 'digitalRequest', 'linkRequest'];

const prepared = new WeakMap<RequestQueue, { id: string; view: View }>();

/**
 * Gives a function that starts on a request's view, for while the window that will ask for it is still opening.
 * The view is handed out once, and only if nothing in the wallet has changed since it was begun.
 */
export function prepareViewsAhead(wallet: Wallet, queue: RequestQueue): (prompt: Prompt) => void {
  const forget = (): void => void prepared.delete(queue);
  wallet.onChange(forget);
  const readTypes = async (): Promise<unknown> => (await wallet.vault.records()).rows(credentials, typeIndex);
  return ({ id, kind }) => {
    // The view first waits for the session, which a browser does not serve while it makes a window.
    if (SHARING_KINDS.includes(kind)) readTypes().catch(() => undefined);
    const view = queue.view(id, ALTERNATIVES_AT_FIRST);
    prepared.set(queue, { id, view });
    // The window will ask again, and show the error.
    view.catch(forget);
  };
}

export async function viewOf(wallet: Wallet, queue: RequestQueue, id: string, limit: number): View {
  // The auto-lock time may have passed, which is noticed only by asking.
  await wallet.vault.locksAt();
  const ahead = prepared.get(queue);
  prepared.delete(queue);
  return ahead?.id === id && limit === ALTERNATIVES_AT_FIRST ? ahead.view : queue.view(id, limit);
}

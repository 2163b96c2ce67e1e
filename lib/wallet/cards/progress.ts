import type { Wallet } from '../wallet.ts';

export interface Progress {
  done: number;
  total: number;
}

/** Each announcement makes the screens ask again. */
const ANNOUNCE_EVERY_MS = 200;

const underWay = new WeakMap<Wallet, Progress>();

/** How far the checking of a batch has come. Null while none is being checked. */
export const batchProgress = (wallet: Wallet): Progress | null => underWay.get(wallet) ?? null;

/** Gives the rest of a batch whose first member is done. */
export async function* showingProgress<Item>(wallet: Wallet, rest: readonly Item[]): AsyncGenerator<Item> {
  let announcedAt = Number.NEGATIVE_INFINITY;
  try {
    for (const [index, item] of rest.entries()) {
      underWay.set(wallet, { done: index + 1, total: rest.length + 1 });
      if (wallet.now() - announcedAt >= ANNOUNCE_EVERY_MS) {
        announcedAt = wallet.now();
        wallet.announce('batchProgress');
        // Checking may never wait for anything, and the screens' question must get its turn.
        await new Promise((resolve) => setTimeout(resolve));
      }
      yield item;
    }
  } finally {
    if (underWay.delete(wallet)) wallet.announce('batchProgress');
  }
}

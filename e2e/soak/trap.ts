// Runs in the background, from its source. It holds the wallet still at a chosen moment until the kill arrives.

/** `nth` counts from 1: the operation's writes for `inside`, and its write transactions otherwise. */
export interface Aim {
  moment: 'inside' | 'before' | 'committed';
  nth: number;
}

interface Trap {
  /** How many writes each transaction that has committed made. */
  committed: number[];
  sprung: Promise<void>;
}

declare global {
  var trap: Trap;
}

/** The key of `meta` that a held transaction writes. That it is not on the disk proves that it never committed. */
export const WITNESS = 'witness';

/** Without an aim it only counts. */
export function setTrap(scope: typeof globalThis, witness: string, aim: Aim | null): void {
  const [database, store] = [scope.IDBDatabase.prototype, scope.IDBObjectStore.prototype];
  const [{ transaction: begin }, { put }] = [database, store];
  const writesOf = new Map<IDBTransaction, number>();
  let [writes, isHeld, spring] = [0, false, (): void => undefined];
  scope.trap = { committed: [], sprung: new Promise((resolve) => (spring = resolve)) };

  const isDue = (moment: Aim['moment'], count: number): boolean =>
    !isHeld && aim?.moment === moment && aim.nth === count;
  const hold = (): void => {
    isHeld = true;
    spring();
  };
  const holdOpen = (meta: IDBObjectStore): void => {
    isHeld = true;
    const linger = (): void => meta.count().addEventListener('success', linger);
    put.call(meta, true, witness).addEventListener('success', () => {
      linger();
      spring();
    });
  };

  database.transaction = function (...options) {
    const transaction = begin.apply(this, options);
    if (transaction.mode !== 'readwrite') return transaction;
    writesOf.set(transaction, 0);
    if (isDue('before', writesOf.size)) hold();
    transaction.addEventListener('complete', (event) => {
      if (isDue('committed', scope.trap.committed.push(writesOf.get(transaction) ?? 0))) hold();
      if (isHeld) event.stopImmediatePropagation();
    });
    return transaction;
  };

  for (const method of ['put', 'add', 'delete', 'clear'] as const) {
    const write = store[method];
    Reflect.set(store, method, function (this: IDBObjectStore, ...written: unknown[]) {
      if (isHeld) {
        // A request that changes nothing, and of which the wallet never hears.
        const silent = this.count('');
        silent.addEventListener('success', (event) => event.stopImmediatePropagation());
        return silent;
      }
      const request = Reflect.apply(write, this, written);
      writesOf.set(this.transaction, (writesOf.get(this.transaction) ?? 0) + 1);
      if (isDue('inside', ++writes)) holdOpen(this.transaction.objectStore('meta'));
      return request;
    });
  }
}

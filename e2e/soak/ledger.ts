import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { PASSWORD } from '../support/wallet.ts';
import type { Batches } from './batch.ts';
import type { Disk } from './disk.ts';
import type { Subject } from './subject.ts';
import { type Contents, VaultCopy } from './vault-copy.ts';

/** What the wallet should be. It is worked out here, from what was asked of it. */
export interface State extends Contents {
  password: string;
  /** Counts the vault's keys. */
  keyNumber: number;
}

const stateOf = ({ contents }: VaultCopy): State => ({ ...contents, password: PASSWORD, keyNumber: 0 });

/** Follows the wallet from one checked state to the next. */
export class Ledger {
  readonly #subject: Subject;
  readonly #batches: Batches;
  copy: VaultCopy;
  state: State;

  constructor(subject: Subject, batches: Batches, first: VaultCopy) {
    this.#subject = subject;
    this.#batches = batches;
    this.copy = first;
    this.state = stateOf(first);
  }

  /** Goes on from a copy of a wallet that still had its first password. */
  async putBack(copy: VaultCopy, { locked = false } = {}): Promise<void> {
    await this.#subject.putBack(copy.disk, locked ? undefined : copy.key);
    this.copy = copy;
    this.state = stateOf(copy);
  }

  /**
   * Fails unless the disk holds one of these states. Ways in that are the same bytes as before open as before. Others
   * must open with the password of the last state.
   */
  async expect(allowed: State[], { disk, locked = false }: { disk?: Disk; locked?: boolean } = {}): Promise<void> {
    disk ??= await this.#subject.readDisk();
    const [{ header }, known] = [disk.meta, this.copy.disk.meta.header];
    const isReopened = !isDeepStrictEqual(header.slots, known.slots);
    const { password } = (isReopened && allowed.at(-1)) || this.state;
    if (isReopened || locked) await this.#subject.insist('vault.unlock', { password });
    const isRekeyed = header.keyId !== known.keyId;
    this.copy = await VaultCopy.open(disk, isRekeyed ? await this.#subject.vaultKey() : this.copy.key);
    this.#batches.assertSentAreSpent(this.copy);
    const found = { ...this.copy.contents, password, keyNumber: this.state.keyNumber + Number(isRekeyed) };
    const state = allowed.find((one) => isDeepStrictEqual(one, found));
    if (!state) assert.deepEqual(found, allowed.at(-1));
    this.state = state ?? found;
  }
}

import * as v from 'valibot';
import { Serial } from '../../common/serial.ts';
import { defineCollection, put } from '../../vault/collection.ts';
import { readSession, type SessionStore } from '../../vault/session-store.ts';
import type { Vault } from '../../vault/vault.ts';

type Seen = [did: string, sequence: number][];

export interface SequenceNumbers {
  get(did: string): Promise<number | undefined>;
  set(did: string, sequence: number): Promise<void>;
}

/** One record, oldest entry first. */
const sequences = defineCollection<Seen>('sequences', v.array(v.tuple([v.string(), v.number()])));
const RECORD_NAME = 'seen';
const SESSION_KEY = 'sequences';
const MAX_REMEMBERED = 1000;

function highestOf(seen: Seen): Map<string, number> {
  const highest = new Map<string, number>();
  for (const [did, sequence] of seen) {
    const known = highest.get(did) ?? sequence;
    highest.delete(did);
    highest.set(did, Math.max(known, sequence));
  }
  return highest;
}

/**
 * The highest did:dht sequence numbers seen, so that a relay cannot bring an old document back. They name the
 * person's issuers, so on the disk they are in the vault. The session has a copy for while that is locked.
 */
export function sequenceNumbersOf(vault: Vault, session: SessionStore): SequenceNumbers {
  const turns = new Serial();
  const read = async (): Promise<Seen> => {
    const stored = await (await vault.recordsIfUnlocked())?.get(sequences, RECORD_NAME);
    return [...(stored ?? []), ...((await readSession<Seen>(session, SESSION_KEY)) ?? [])];
  };
  return {
    get: (did) => turns.run(async () => highestOf(await read()).get(did)),
    set: (did, sequence) =>
      turns.run(async () => {
        const records = await vault.recordsIfUnlocked();
        const seen = [...highestOf([...(await read()), [did, sequence]])].slice(-MAX_REMEMBERED);
        await session.set({ [SESSION_KEY]: seen });
        await records?.commit([put(sequences, RECORD_NAME, seen)]);
      }),
  };
}

import { Web5Error } from '../../common/errors.ts';
import { Serial } from '../../common/serial.ts';
import { noRelayWorked, REPUBLISH_INTERVAL_MS, relaysOf, type TakenAt } from '../../dids/methods/dht/relays.ts';
import { update } from '../../vault/collection.ts';
import { readSession } from '../../vault/session-store.ts';
import type { Wallet } from '../wallet.ts';
import { sendPaced } from './paced-sending.ts';
import { publicationStateOf } from './publication-state.ts';
import { publishStored } from './publish.ts';
import { type IdentityContext, inTurnOf } from './registry.ts';
import { type Identity, identities, methodOf } from './stored.ts';

/** A did:dht packet that is signed already. It is public, but it names the person, so it stays off the disk. */
interface HeldPacket {
  did: string;
  payload: string;
  takenAt: TakenAt;
  /** When any relay last took it. Zero after a failure, which makes it due at every relay. */
  publishedAt: number;
}

const SESSION_KEY = 'packets';
const sessionTurns = new Serial();

const heldPackets = async ({ session }: Wallet): Promise<HeldPacket[]> =>
  (await readSession<HeldPacket[]>(session, SESSION_KEY)) ?? [];

export function signedPacketOf({ did, registration }: Identity): string | undefined {
  const payload = registration?.state?.payload;
  return methodOf(did) === 'dht' && typeof payload === 'string' ? payload : undefined;
}

/** A deactivated did:dht too: once its last packet lapses, anyone could publish an earlier one again. */
const isOnDht = ({ did, registration }: Identity): boolean => methodOf(did) === 'dht' && Boolean(registration?.state);

const awaitsPublishing = (identity: Identity, now: number): boolean =>
  identity.problem !== undefined || publicationStateOf(identity, now) !== 'ready';

const lastOf = (takenAt: TakenAt): number => Math.max(0, ...Object.values(takenAt));

/** The later time for each relay. */
function merged(one: TakenAt, other: TakenAt): TakenAt {
  const entries = [...Object.entries(one), ...Object.entries(other)];
  return Object.fromEntries(entries.sort(([, first], [, second]) => first - second));
}

const storedTimes = ({ registration }: Identity): TakenAt => (registration?.state?.takenAt ?? {}) as TakenAt;

/** Copies the packets into the session, for while the wallet is locked. Says whether anything needs upkeep. */
export function holdPackets(wallet: Wallet): Promise<boolean> {
  return sessionTurns.run(async () => {
    const records = await wallet.vault.recordsIfUnlocked();
    if (!records && (await wallet.vault.state()) === 'new') await wallet.session.remove(SESSION_KEY);
    const before = await heldPackets(wallet);
    if (!records) return before.length > 0;
    const all = (await records.all(identities)).map(({ value }) => value);
    const packets = all.flatMap((identity): HeldPacket[] => {
      const payload = signedPacketOf(identity);
      if (payload === undefined) return [];
      const whileLocked = before.find((held) => held.payload === payload)?.takenAt ?? {};
      const takenAt = merged(storedTimes(identity), whileLocked);
      return [{ did: identity.did, payload, takenAt, publishedAt: identity.problem ? 0 : lastOf(takenAt) }];
    });
    await wallet.session.set({ [SESSION_KEY]: packets });
    return all.some((identity) => isOnDht(identity) || awaitsPublishing(identity, wallet.now()));
  });
}

function noteTaken({ payload, takenAt, publishedAt }: HeldPacket, wallet: Wallet): Promise<void> {
  return sessionTurns.run(async () => {
    const noted = (held: HeldPacket): HeldPacket =>
      held.payload === payload ? { ...held, takenAt, publishedAt } : held;
    await wallet.session.set({ [SESSION_KEY]: (await heldPackets(wallet)).map(noted) });
  });
}

/** Writes into the vault what the relays have taken, also while it was locked, or why none has. */
function catchUp(packet: HeldPacket, failure: Web5Error | undefined, context: IdentityContext): Promise<void> {
  const noted = (identity: Identity | undefined): Identity | undefined => {
    if (!identity?.registration || signedPacketOf(identity) !== packet.payload) return identity;
    const { registration, problem } = identity;
    if (failure) {
      const { code, reason = code, message } = failure;
      return problem?.message === message ? identity : { ...identity, problem: { reason, message } };
    }
    const stored = storedTimes(identity);
    const isNews = ([relay, time]: [string, number]): boolean => problem !== undefined || time > (stored[relay] ?? 0);
    if (!Object.entries(packet.takenAt).some(isNews)) return identity;
    const takenAt = merged(stored, packet.takenAt);
    const progress = { state: { ...registration.state, takenAt }, published: true, publishedAt: lastOf(takenAt) };
    if (!registration.published) context.wallet.network.forgetDocuments();
    return { ...identity, problem: undefined, registration: { ...registration, ...progress } };
  };
  return inTurnOf(packet.did, () => context.records.commit([update(identities, packet.did, noted)]));
}

/** One identity's failure holds up no other. It is tried again next time. */
async function eachApart<Item>(items: Item[], work: (item: Item) => Promise<void>): Promise<void> {
  for (const outcome of await Promise.allSettled(items.map(work))) {
    if (outcome.status === 'rejected' && !(outcome.reason instanceof Web5Error)) throw outcome.reason;
  }
}

/** Gives each relay the did:dht packets that it has not taken lately, and tries again whatever is not published. */
export async function republish(wallet: Wallet): Promise<void> {
  const isOld = (time: number): boolean => wallet.now() - time >= REPUBLISH_INTERVAL_MS;
  await holdPackets(wallet);
  const packets = (await heldPackets(wallet)).map((held) => ({ ...held, failures: [] as Web5Error[] }));
  await eachApart([...relaysOf(await wallet.network.forWallet())], async (relay) => {
    const timeOf = ({ takenAt, publishedAt }: HeldPacket): number => Math.min(takenAt[relay] ?? 0, publishedAt);
    // The oldest first, so that a relay that takes only a few at a time comes to have them all.
    const due = packets.filter((held) => isOld(timeOf(held))).sort((one, other) => timeOf(one) - timeOf(other));
    for await (const [packet, failure] of sendPaced(relay, due, wallet)) {
      if (failure) {
        packet.failures.push(failure);
      } else {
        packet.publishedAt = wallet.now();
        packet.takenAt = { ...packet.takenAt, [relay]: packet.publishedAt };
        await noteTaken(packet, wallet);
      }
    }
  });

  const records = await wallet.vault.recordsIfUnlocked();
  if (!records) return;
  const context = { wallet, records };
  await eachApart(packets, ({ failures, ...packet }) => {
    const conflict = failures.find(({ reason }) => reason === 'changedElsewhere');
    const isLeftOut = failures.length > 0 && isOld(packet.publishedAt);
    return catchUp(packet, conflict ?? (isLeftOut ? noRelayWorked(failures) : undefined), context);
  });
  const others = (await records.all(identities)).filter(
    ({ value }) => !signedPacketOf(value) && (isOnDht(value) || awaitsPublishing(value, wallet.now())),
  );
  await eachApart(others, ({ name }) => publishStored(name, context));
}

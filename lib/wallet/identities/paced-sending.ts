import { fromBase64Url } from '../../common/bytes.ts';
import { Web5Error } from '../../common/errors.ts';
import { refusal, sendPacket } from '../../dids/methods/dht/relays.ts';
import { readSession } from '../../vault/session-store.ts';
import type { Wallet } from '../wallet.ts';

/** A Pkarr relay's usual quota is ten requests at once and then two a second, which look-ups share. */
const BURST = 5;
export const GAP_MS = 600;

const TOO_MANY_REQUESTS = 429;
const SHORTEST_PAUSE_MS = 60_000;
/** Any longer, and a packet could lapse meanwhile. */
const LONGEST_PAUSE_MS = 60 * 60_000;

/** `Retry-After` is a number of seconds or a date. */
function pauseMs(headers: Headers, now: number): number {
  const asked = headers.get('retry-after') ?? '';
  const wanted = /^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - now;
  return Math.min(Math.max(wanted || 0, SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS);
}

/** Sends packets to one relay in turn, and gives each with its failure, if any. One that is down or busy gets no more. */
export async function* sendPaced<Packet extends { did: string; payload: string }>(
  relay: string,
  packets: readonly Packet[],
  { network, session, now }: Wallet,
): AsyncGenerator<[Packet, Web5Error | undefined]> {
  const pauseKey = `relayPause ${relay}`;
  const isPaused = now() < ((await readSession<number>(session, pauseKey)) ?? 0);
  let outage = isPaused ? refusal(relay, TOO_MANY_REQUESTS) : undefined;

  async function send({ did, payload }: Packet): Promise<Web5Error | undefined> {
    try {
      const bytes = fromBase64Url(payload, 'The signed packet');
      const { ok, status, headers } = await sendPacket(relay, did, bytes, await network.forWallet());
      if (status !== TOO_MANY_REQUESTS) return ok ? undefined : refusal(relay, status);
      await session.set({ [pauseKey]: now() + pauseMs(headers, now()) });
      outage = refusal(relay, status);
      return outage;
    } catch (error) {
      if (!(error instanceof Web5Error)) throw error;
      if (error.code === 'unavailable') outage = error;
      return error;
    }
  }

  for (const [index, packet] of packets.entries()) {
    if (!outage && index >= BURST) await new Promise((resolve) => setTimeout(resolve, GAP_MS));
    yield [packet, outage ?? (await send(packet))];
  }
}

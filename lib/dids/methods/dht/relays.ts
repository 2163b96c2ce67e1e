import type { Bytes } from '../../../common/bytes.ts';
import { quote, Web5Error } from '../../../common/errors.ts';
import { freshnessMs, type HttpResponse } from '../../../http/guarded-fetch.ts';
import { type MethodContext, serverHttp, urlAt } from '../../method.ts';
import { identityKeyOf, suffixOf } from './identifier.ts';
import { MAX_PAYLOAD_BYTES, openPacket, type SignedPacket } from './signed-packet.ts';

export const DEFAULT_PKARR_RELAYS: readonly string[] = ['https://pkarr.pubky.app', 'https://pkarr.pubky.org'];

/** The DHT drops a record after about two hours, so this leaves room for two attempts that fail. */
export const REPUBLISH_INTERVAL_MS = 30 * 60_000;

/** Room for an error page, which is larger than any record. */
const MAX_ANSWER_BYTES = 64 * MAX_PAYLOAD_BYTES;

/** When each relay last took a packet, by its address. */
export type TakenAt = Record<string, number>;

export interface FetchedPacket extends SignedPacket {
  payload: Bytes;
  freshnessMs: number | undefined;
}

export function relaysOf({ servers }: MethodContext): readonly string[] {
  return servers.pkarrRelays?.length ? servers.pkarrRelays : DEFAULT_PKARR_RELAYS;
}

export function refusal(server: string, status: number): Web5Error {
  if (status === 409) {
    return new Web5Error('invalidRequest', `${quote(server)} has a newer version of the DID`, {
      reason: 'changedElsewhere',
    });
  }
  return new Web5Error('unavailable', `${quote(server)} answered with status ${status}`, { reason: 'serverError' });
}

/** Notes a sequence number, and gives the highest one known. */
async function noteSequence(did: string, sequence: number, { sequenceNumbers }: MethodContext): Promise<number> {
  const seen = (await sequenceNumbers?.get(did)) ?? -1;
  if (sequence > seen) await sequenceNumbers?.set(did, sequence);
  return Math.max(seen, sequence);
}

async function fetchFrom(relay: string, did: string, context: MethodContext): Promise<FetchedPacket | undefined> {
  const { status, ok, body, headers } = await serverHttp(context)(urlAt(relay, suffixOf(did)), {
    maxBytes: MAX_ANSWER_BYTES,
  });
  if (status === 404) return undefined;
  if (!ok) throw refusal(relay, status);
  return { ...(await openPacket(body, identityKeyOf(did))), payload: body, freshnessMs: freshnessMs(headers) };
}

const isOutage = (error: Web5Error): boolean => error.code === 'unavailable' || error.reason === 'refusedUrl';

/** Asks all relays at once, and waits for each. */
async function atEveryRelay<Answer>(
  context: MethodContext,
  ask: (relay: string) => Promise<Answer>,
): Promise<{ answers: Answer[]; failures: Web5Error[] }> {
  const answers: Answer[] = [];
  const failures: Web5Error[] = [];
  for (const outcome of await Promise.allSettled(relaysOf(context).map(ask))) {
    if (outcome.status === 'fulfilled') answers.push(outcome.value);
    else if (outcome.reason instanceof Web5Error) failures.push(outcome.reason);
    else throw outcome.reason;
  }
  return { answers, failures };
}

/**
 * The signed packet with the highest sequence number, since any one relay may be behind. Where there is none,
 * a bad packet is reported before "not found" (undefined), and that before an outage.
 */
export async function fetchPacket(did: string, context: MethodContext): Promise<FetchedPacket | undefined> {
  const { answers, failures } = await atEveryRelay(context, (relay) => fetchFrom(relay, did, context));
  const [newest] = answers.filter((packet) => packet !== undefined).sort((one, other) => other.sequence - one.sequence);
  if (newest) {
    const highest = await noteSequence(did, newest.sequence, context);
    if (newest.sequence === highest) return newest;
    const message = `The relays gave sequence number ${newest.sequence} at most, but ${highest} was already seen`;
    throw new Web5Error('invalidCredential', message, { reason: 'staleSequence' });
  }
  const badPacket = failures.find((failure) => !isOutage(failure));
  if (badPacket) throw badPacket;
  if (answers.length > 0) return undefined;
  throw noRelayWorked(failures);
}

export function noRelayWorked(failures: Web5Error[]): Web5Error {
  const causes = failures.map(({ message }) => message).join('; ');
  return new Web5Error('unavailable', `No did:dht relay worked: ${causes}`, { reason: failures[0]?.reason });
}

/** Sends a payload to one relay and gives its answer, unless a newer one was already seen. It needs no key. */
export async function sendPacket(
  relay: string,
  did: string,
  payload: Bytes,
  context: MethodContext,
): Promise<HttpResponse> {
  const { sequence } = await openPacket(payload, identityKeyOf(did));
  if (((await context.sequenceNumbers?.get(did)) ?? -1) > sequence) {
    throw new Web5Error('invalidRequest', 'A newer version of the DID was already seen', {
      reason: 'changedElsewhere',
    });
  }
  const response = await serverHttp(context)(urlAt(relay, suffixOf(did)), {
    method: 'PUT',
    headers: { 'content-type': 'application/octet-stream' },
    body: payload,
    maxBytes: MAX_ANSWER_BYTES,
  });
  if (response.ok) await noteSequence(did, sequence, context);
  return response;
}

/** Sends a payload to every relay. One that takes it is enough, unless another knows a newer one. */
export async function publishPacket(did: string, payload: Bytes, context: MethodContext): Promise<TakenAt> {
  const { answers, failures } = await atEveryRelay(context, async (relay) => {
    const { ok, status } = await sendPacket(relay, did, payload, context);
    if (!ok) throw refusal(relay, status);
    return [relay, context.now()] as const;
  });
  const conflict = failures.find(({ reason }) => reason === 'changedElsewhere');
  if (conflict) throw conflict;
  if (answers.length === 0) throw noRelayWorked(failures);
  return Object.fromEntries(answers);
}

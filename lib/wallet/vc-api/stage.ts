import { Web5Error } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import { curvesFor } from '../../exchange/vc-api/present.ts';
import { type Asked, type Delivered, openLink, type Step } from '../../exchange/vc-api/steps.ts';
import { readCredentialInput } from '../../formats/input.ts';
import { assertAllowedUrl, type UrlPolicy } from '../../http/url-policy.ts';
import type { Database } from '../../vault/database.ts';
import { dressed } from '../cards/dress.ts';
import { type IncomingCard, verifyIncoming } from '../cards/intake.ts';
import type { NetworkAccess } from '../network/network.ts';
import { type OpenidLink, readOpenidLink } from '../openid/any-link.ts';
import type { Unusable } from '../openid/presenting.ts';
import { type Failure, outcomeOf } from '../requests/outcome.ts';
import { keepUnsaved } from './unsaved.ts';

// Where an exchange stands while it waits for the person.

interface Progress {
  /** How many presses have taken effect. A call that the screen repeats has an earlier number. */
  turn: number;
  /** Why the last press failed. */
  failure?: Failure | undefined;
}

export interface Answering extends Progress {
  asked: Asked;
  /** The turn at which the question came. */
  askedAt: number;
  /** An answer has left. With no `failure`, the background died and nobody knows if it arrived. */
  sent?: boolean;
}

export interface Receiving extends Progress {
  /** Of its copy on the disk. */
  id: string;
  delivered: Delivered;
  party: string;
  /** Its first prompt ended with no decision. */
  isBack?: boolean;
  /** Absent until all of them have passed. */
  verified?: IncomingCard[];
}

/** With a `party`, it broke down after a step that took effect. */
export type Broken = Unusable & { party?: string };

export type Stage = Answering | Receiving | Broken | { openid: OpenidLink };

export interface Reach {
  network: NetworkAccess;
  policy: UrlPolicy;
  database: Database;
}

/** A disk that fails must not keep the person from the prompt, which has the credentials too. */
export async function keepDelivery(database: Database, { id, party, delivered, verified }: Receiving): Promise<void> {
  const credentials = verified?.map(({ token }) => token) ?? delivered.credentials;
  await keepUnsaved(database, { id, party, url: delivered.exchange.url, credentials }).catch(() => undefined);
}

export async function verifyDelivery(stage: Receiving, network: NetworkAccess): Promise<Receiving> {
  const outcome = await outcomeOf(async () => {
    const tokens = readCredentialInput(JSON.stringify({ credentials: stage.delivered.credentials }));
    if (tokens.length <= LIMITS.credentialsPerCall) {
      return dressed(await verifyIncoming(tokens, network, stage.party), network);
    }
    throw new Web5Error('tooLarge', `The answer holds more than ${LIMITS.credentialsPerCall} credentials`);
  });
  if ('failure' in outcome) return { ...stage, failure: outcome.failure };
  return { ...stage, delivered: { ...stage.delivered, credentials: [] }, verified: outcome.result, failure: undefined };
}

/** `party` is whom the person has dealt with so far. Delivered credentials are not verified yet. */
export async function stageOf(
  step: Exclude<Step, { type: 'ended' }>,
  { network, policy, database }: Reach,
  { turn, party }: { turn: number; party?: string },
): Promise<Exclude<Stage, Broken>> {
  if (step.type === 'openid') return { openid: await readOpenidLink(step.link, network, policy) };
  const { origin } = assertAllowedUrl(step.exchange.url, policy);
  if (step.type === 'asked') {
    curvesFor(step);
    return { turn, asked: step, askedAt: turn };
  }
  const isKnown = party !== undefined && step.exchange.referrers.includes(party);
  const stage = { id: crypto.randomUUID(), turn, delivered: step, party: isKnown ? party : origin };
  await keepDelivery(database, stage);
  return stage;
}

/** Throws where there is nothing to put before the person. */
export async function firstStage(link: string, reach: Reach): Promise<Exclude<Stage, Broken>> {
  const step = await openLink(link, reach.network.http);
  if (step.type === 'ended') {
    throw new Web5Error('invalidRequest', 'The exchange neither offers nor asks for anything. It may be over');
  }
  const stage = await stageOf(step, reach, { turn: 0 });
  return 'delivered' in stage ? verifyDelivery(stage, reach.network) : stage;
}

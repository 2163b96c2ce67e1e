import { Web5Error } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';
import { exampleTypeTests, matchExamples } from '../../exchange/vc-api/match.ts';
import { authenticate, curvesFor, presentExamples } from '../../exchange/vc-api/present.ts';
import type { Asked } from '../../exchange/vc-api/steps.ts';
import type { Change } from '../../vault/collection.ts';
import { logActivity } from '../activity/log.ts';
import type { Accepted } from '../identities/derived.ts';
import { connectionChanges, identityOptions, takeOption } from '../identities/options.ts';
import { bearerOf, IDENTITY_METHODS } from '../identities/stored.ts';
import type { ConnectView } from '../requests/connect.ts';
import type { Unlocked } from '../requests/kind.ts';
import { approveSharing } from '../sharing/choice.ts';
import { type Matcher, prepareSharing } from '../sharing/prepare.ts';
import type { Selection, SharingView } from '../sharing/view.ts';
import { connectedIdentity } from '../sites/connections.ts';

// A request for a presentation, as a Connect prompt or a Share prompt. The identity is the party's, not the page's.

export type Question = { connect: ConnectView } | { sharing: SharingView };

export interface Reply {
  did?: string | undefined;
  selections?: Selection[] | undefined;
}

/** did:key comes first, and stands for "any": it is the one method that every such service resolves. */
function methodsFor({ request: { methods = ['key'] } }: Asked): string[] {
  return [...new Set(['key', ...IDENTITY_METHODS])].filter((method) => methods.includes(method));
}

function towards(asked: Asked, context: Unlocked): Unlocked & Accepted & { accepted: Accepted } {
  const accepted = { methods: methodsFor(asked), curves: curvesFor(asked) };
  return { ...context, ...accepted, origin: asked.party, accepted };
}

function matcherFor({ request }: Asked): Matcher {
  return (credentials) => matchExamples(request, credentials);
}

export async function questionOf(asked: Asked, unlocked: Unlocked, limit: number): Promise<Question> {
  const context = towards(asked, unlocked);
  const { request } = asked;
  if (request.groups.length > 0) {
    return { sharing: await prepareSharing(matcherFor(asked), context, limit, exampleTypeTests(request)) };
  }
  const options = await identityOptions(context.methods, context);
  return { connect: { signsIn: true, methods: request.methods ?? [...context.methods], options } };
}

/** The signed presentation, and what is to be recorded before it leaves. */
export async function answerOf(
  asked: Asked,
  { did, selections = [] }: Reply,
  unlocked: Unlocked,
): Promise<{ presentation: JsonObject; changes: Change[] }> {
  const context = towards(asked, unlocked);
  const { wallet, records, origin } = context;
  const { origin: sentTo } = new URL(asked.exchange.url);
  const where = { origin, ...(sentTo !== origin && { recipient: sentTo }) };
  if (asked.request.groups.length > 0) {
    const { answers, holderOf, logged } = await approveSharing(matcherFor(asked), selections, context);
    const purpose = asked.request.groups.flat().find(({ reason }) => reason)?.reason;
    return {
      presentation: await presentExamples(asked, answers, holderOf, wallet.now),
      changes: [logActivity(wallet, { kind: 'shared', ...where, purpose, credentials: logged })],
    };
  }
  if (did === undefined) throw new Web5Error('invalidRequest', 'No identity was chosen');
  const identity = await takeOption(did, context.methods, context);
  // A site that is connected keeps its identity: a switch would sign the person out of their account there.
  const isConnected = (await connectedIdentity(records, origin)) !== undefined;
  return {
    presentation: await authenticate(asked, bearerOf(records, identity), wallet.now),
    changes: isConnected
      ? [logActivity(wallet, { kind: 'connected', ...where, did })]
      : connectionChanges(did, context),
  };
}

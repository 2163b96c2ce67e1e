import * as v from 'valibot';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { type Exchange, readMessage, sendPresentation } from '../../exchange/vc-api/steps.ts';
import { assertAllowedUrl } from '../../http/url-policy.ts';
import type { IncomingCard } from '../cards/intake.ts';
import { policyFor } from '../openid/link-request.ts';
import { toUnusable } from '../openid/presenting.ts';
import { planVisit } from '../openid/visits.ts';
import type { Deciding, Performed, RequestKind } from '../requests/kind.ts';
import { type Failure, outcomeOf } from '../requests/outcome.ts';
import { readReceipt, writeReceipt } from '../requests/receipts.ts';
import { type SaveView, save } from '../requests/save.ts';
import { sharingChoiceSchema } from '../sharing/choice.ts';
import { answerOf, type Question, questionOf, type Reply } from './answer.ts';
import { type Answering, firstStage, type Receiving, type Stage, stageOf, verifyDelivery } from './stage.ts';
import { forgetUnsaved } from './unsaved.ts';

interface StepView {
  /** Whom the person deals with. */
  party: string;
  turn: number;
  failure?: Failure | undefined;
}

export type QuestionView = StepView & Question & { recipient: string; askedAt: number; sent: boolean };
/** With no `save`, the credentials have not passed. */
export type DeliveryView = StepView & { save: SaveView | undefined; isBack: boolean };
export type InteractionView = QuestionView | DeliveryView | { problem: Failure; party?: string | undefined };

type Context = Deciding<Stage>;
type Ending = Performed<undefined> | undefined;

const choiceSchema = v.union([
  v.intersect([sharingChoiceSchema, v.object({ turn: v.number() })]),
  v.object({ turn: v.number(), did: v.optional(v.string()) }),
]);

/** Goes on from the server's message. What it delivers is kept before it is verified: it would not come again. */
async function proceed(message: unknown, exchange: Exchange, past: StepView, context: Context): Promise<Ending> {
  const { wallet, network, origin, tabId, revise } = context;
  const policy = policyFor(origin);
  try {
    const step = await readMessage(message, exchange, network.http);
    if (step.type === 'ended') {
      const allowed = await outcomeOf(() => assertAllowedUrl(step.redirectUrl ?? '', policy).href);
      if ('result' in allowed) await planVisit(wallet, { url: allowed.result, tabId });
      return { result: undefined, changes: [] };
    }
    const stage = await stageOf(step, { network, policy, database: wallet.database }, past);
    await revise(stage);
    if ('delivered' in stage) await revise(await verifyDelivery(stage, network));
  } catch (error) {
    await revise({ ...toUnusable(error), party: past.party });
  }
  return undefined;
}

async function send(
  { asked, askedAt, turn: shown, sent, failure }: Answering,
  reply: Reply,
  context: Context,
): Promise<Ending> {
  // Credentials that may have arrived are not sent twice. Connecting again is the only way to an answer that was lost.
  if (sent && !failure && asked.request.groups.length > 0) return undefined;
  const { presentation, changes } = await answerOf(asked, reply, context);
  const sending = { asked, askedAt, turn: shown + 1, sent: true };
  await context.revise(sending);
  await context.records.commit(changes);
  const answered = await outcomeOf(() => sendPresentation(asked, presentation, context.network.http));
  if ('result' in answered) {
    const ending = await proceed(answered.result, asked.exchange, { party: asked.party, turn: sending.turn }, context);
    return ending && { ...ending, done: 'shared' };
  }
  await context.revise({ ...sending, failure: answered.failure });
  return undefined;
}

async function keep(stage: Receiving, context: Context): Promise<Ending> {
  const { delivered, verified, party } = stage;
  const { wallet, records, network, id } = context;
  const turn = stage.turn + 1;
  if (!verified) {
    await context.revise(await verifyDelivery({ ...stage, turn }, network));
    return undefined;
  }
  // The exchange may go on, so this step has a receipt of its own.
  const receipt = `${id}/${turn}`;
  if (!(await readReceipt(records, receipt))) {
    const revise = (again: IncomingCard[]): Promise<void> => context.revise({ ...stage, verified: again });
    const saved = await save.perform(verified, {}, { ...context, origin: party, revise });
    if (!saved) return undefined;
    await records.commit([...saved.changes, writeReceipt(receipt, null, wallet.now())]);
  }
  await forgetUnsaved(wallet.database, stage.id);
  const ending = await proceed(delivered.rest, delivered.exchange, { party, turn }, context);
  return ending && { ...ending, done: 'saved' };
}

/** A link that starts a VC API exchange. One prompt leads the person through all its steps. */
export const interaction: RequestKind<Stage, InteractionView, Reply & { turn: number }, undefined> = {
  openedByPerson: true,

  parse(params, { wallet: { database }, network, origin }) {
    const link = validate(nonEmptyString, params, 'link');
    return firstStage(link, { network, policy: policyFor(origin), database }).catch(toUnusable);
  },

  goesOnAs: (stage) => ('openid' in stage ? stage.openid : undefined),

  // A site that sees its exchange complete moves on to its next page.
  outlivesPage: (stage) => 'delivered' in stage || ('turn' in stage && stage.turn > 0),

  holdsIssued: (stage) => 'delivered' in stage,

  async prepare(stage, context, limit) {
    if ('openid' in stage) throw new Error('The request should have gone on as another kind');
    if ('problem' in stage) return { problem: stage.problem, party: stage.party };
    const { turn, failure } = stage;
    if ('delivered' in stage) {
      const { party, verified, isBack = false } = stage;
      const view = verified && (await save.prepare(verified, { ...context, origin: party }, limit));
      return { party, turn, failure, save: view, isBack };
    }
    const { asked, askedAt, sent = false } = stage;
    const recipient = new URL(asked.exchange.url).origin;
    return {
      party: asked.party,
      turn,
      failure,
      recipient,
      askedAt,
      sent,
      ...(await questionOf(asked, context, limit)),
    };
  },

  choice: choiceSchema,

  async perform(stage, { turn, ...reply }, context) {
    if (!('turn' in stage) || stage.turn !== turn) return undefined;
    return 'asked' in stage ? send(stage, reply, context) : keep(stage, context);
  },

  async afterRefusal(stage, { wallet }) {
    if ('delivered' in stage) await forgetUnsaved(wallet.database, stage.id);
  },
};

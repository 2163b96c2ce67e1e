import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import { jsonObject, validate } from '../../common/validate.ts';
import { needsZeroKnowledge, readReaderRequest } from '../../exchange/iso-18013-7/request.ts';
import { ISO_MDOC } from '../../exchange/iso-18013-7/session.ts';
import { canServe, type DcApiRequest, readDcApiRequest } from '../../exchange/openid4vp/dc-api.ts';
import { buildErrorResponse } from '../../exchange/openid4vp/response.ts';
import { type Asking, defineKind } from '../requests/kind.ts';
import { HANDED_OVER } from '../requests/outcome.ts';
import { sharingChoiceSchema } from '../sharing/choice.ts';
import {
  answerRequest,
  type PresentationRequest,
  type PresentingView,
  presentingView,
  toUnusable,
  type Unusable,
} from './presenting.ts';

type DigitalRequest = { protocol: string } & ({ request: PresentationRequest } | Unusable);

const requestsSchema = v.array(v.object({ protocol: v.string(), data: jsonObject }));

/** A page offers alternatives, such as a signed and an unsigned request. Each may cost a resolution. */
const MAX_ALTERNATIVES = 4;

const isServed = (one: DcApiRequest): boolean =>
  one.protocol === ISO_MDOC ? !needsZeroKnowledge(one.data) : canServe(one);

function read(one: DcApiRequest, { origin, network }: Asking): Promise<PresentationRequest> {
  return one.protocol === ISO_MDOC
    ? readReaderRequest(one.data, origin, network)
    : readDcApiRequest(one, origin, network);
}

/** The first that can be honoured, or else why the first cannot. */
async function readFirstUsable(offered: DcApiRequest[], asking: Asking): Promise<DigitalRequest | undefined> {
  let unusable: DigitalRequest | undefined;
  for (const { protocol, data } of offered.filter(isServed).slice(0, MAX_ALTERNATIVES)) {
    try {
      return { protocol, request: await read({ protocol, data }, asking) };
    } catch (error) {
      unusable ??= { protocol, ...toUnusable(error) };
    }
  }
  return unusable;
}

/** `navigator.credentials.get({ digital })`. The result is the `protocol` and `data` of the credential. */
export const digitalRequest = defineKind({
  async parse(params, asking): Promise<DigitalRequest> {
    const { digitalCredentials } = await asking.wallet.settings.get();
    const usable = digitalCredentials && (await readFirstUsable(validate(requestsSchema, params, 'requests'), asking));
    if (!usable) throw new Web5Error(HANDED_OVER.code, HANDED_OVER.message);
    return usable;
  },

  async prepare(asked, context, limit): Promise<PresentingView | Pick<Unusable, 'problem'>> {
    return 'problem' in asked ? { problem: asked.problem } : presentingView(asked.request, context, limit);
  },

  choice: sharingChoiceSchema,

  async perform(asked, { selections }, context) {
    if ('problem' in asked) return undefined;
    const { response, logEntry } = await answerRequest(asked.request, selections, context);
    return { result: { protocol: asked.protocol, data: response }, changes: [logEntry], done: 'shared' };
  },

  // OpenID4VP 1.0, appendix A.4: a protocol error fulfils the promise.
  async refusedWith(asked) {
    if (!('problem' in asked && asked.refusal)) return undefined;
    return { result: { protocol: asked.protocol, data: await buildErrorResponse(asked.refusal) } };
  },
});

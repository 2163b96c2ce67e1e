import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import { validate } from '../../common/validate.ts';
import { tokenSchema } from '../../credentials/data-model.ts';
import { isDid } from '../../dids/syntax.ts';
import { decodeCredential, formatReading } from '../../formats/table.ts';
import { dressed } from '../cards/dress.ts';
import { freshNetwork } from '../cards/fresh-network.ts';
import {
  type IncomingCard,
  type IncomingView,
  incomingViews,
  saveIncoming,
  verifyIncoming,
  verifyOne,
} from '../cards/intake.ts';
import { defineKind, type Unlocked } from './kind.ts';

const paramsSchema = v.object({
  credentials: v.pipe(
    v.array(v.union([v.string(), tokenSchema], 'must be text or an object')),
    v.nonEmpty('must not be empty'),
  ),
});

export interface SaveView {
  /** All or none are saved, so one that is `foreign` leaves nothing to approve. */
  items: IncomingView[];
}

/** Its own certificate, or that of a status list which could not be believed, may be on the person's list. */
function mayRestOnTrust({ token, status, unlistedCertificate }: IncomingCard): boolean {
  return unlistedCertificate === true || (status === 'unknown' && !isDid(decodeCredential(token).issuer));
}

/** Verifies again under the trusted certificates. With no cache, what a server is asked is the same for any list. */
function judged(verified: IncomingCard[], { network, origin }: Unlocked): Promise<IncomingCard[]> {
  const uncached = freshNetwork(network);
  return Promise.all(
    verified.map(async (one) =>
      mayRestOnTrust(one) ? { ...one, ...(await verifyOne(one.token, uncached, origin)) } : one,
    ),
  );
}

export const save = defineKind({
  async parse(params, { network, origin }): Promise<IncomingCard[]> {
    const { credentials } = validate(paramsSchema, params ?? {}, 'options');
    if (credentials.length > LIMITS.credentialsPerCall) {
      throw new Web5Error('tooLarge', `options.credentials holds more than ${LIMITS.credentialsPerCall} credentials`);
    }
    const tokens = credentials.map((token) => (formatReading(token).wire.asJson ? token : token.trim()));
    return dressed(await verifyIncoming(tokens, network, origin), network);
  },

  prepare: async (verified, context): Promise<SaveView> => ({
    items: await incomingViews(await judged(verified, context), context),
  }),

  choice: v.object({}),

  perform: async (verified, _, context) => ({
    result: undefined,
    changes: await saveIncoming(await judged(verified, context), context),
    done: 'saved',
  }),
});

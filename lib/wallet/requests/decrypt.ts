import * as v from 'valibot';
import { fromUtf8 } from '../../common/bytes.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { decryptAsDid } from '../../credentials/did-jwe.ts';
import { logActivity } from '../activity/log.ts';
import type { IdentityView } from '../view-models.ts';
import { actingIdentity, actingView, shownIdentitySchema } from './acting-identity.ts';
import { defineKind, type Unlocked } from './kind.ts';

const paramsSchema = v.object({ jwe: nonEmptyString });

export interface DecryptView {
  identity: IdentityView;
  /** What the site will get. */
  message: string;
}

async function openMessage(jwe: string, context: Unlocked, shownDid?: string): Promise<Uint8Array> {
  return decryptAsDid(jwe, await actingIdentity(context, shownDid));
}

export const decrypt = defineKind({
  parse: (params): string => validate(paramsSchema, params ?? {}, 'options').jwe,

  needsConnection: true,
  // Whether it opens at all says nothing of the message. Whether that is text does, so it waits for the person.
  admit: openMessage,

  async prepare(jwe, context): Promise<DecryptView> {
    return { identity: await actingView(context), message: fromUtf8(await openMessage(jwe, context), 'The message') };
  },

  choice: shownIdentitySchema,

  async perform(jwe, { did }, context) {
    const { wallet, origin } = context;
    const message = fromUtf8(await openMessage(jwe, context, did), 'The message');
    return { result: { message }, changes: [logActivity(wallet, { kind: 'decrypted', origin, did })] };
  },
});

import * as v from 'valibot';
import { validate } from '../../common/validate.ts';
import { assertSignableMessage, type MessagePurpose, signMessage } from '../../credentials/signed-message.ts';
import { logActivity } from '../activity/log.ts';
import type { IdentityView } from '../view-models.ts';
import { actingIdentity, actingView, shownIdentitySchema } from './acting-identity.ts';
import { defineKind } from './kind.ts';

const paramsSchema = v.object({
  message: v.string(),
  purpose: v.optional(v.picklist(['authentication', 'assertionMethod']), 'assertionMethod'),
  detached: v.optional(v.boolean()),
});

export interface SignView {
  identity: IdentityView;
  message: string;
  purpose: MessagePurpose;
}

export const sign = defineKind({
  parse(params): v.InferOutput<typeof paramsSchema> {
    const request = validate(paramsSchema, params ?? {}, 'options');
    assertSignableMessage(request.message);
    return request;
  },

  needsConnection: true,
  admit: async ({ purpose }, context) => (await actingIdentity(context)).getSigner({ purpose }),

  async prepare({ message, purpose }, context): Promise<SignView> {
    return { identity: await actingView(context), message, purpose };
  },

  choice: shownIdentitySchema,

  async perform(request, { did }, context) {
    const { wallet, origin } = context;
    const jws = await signMessage({ ...request, did: await actingIdentity(context, did), origin });
    return { result: { jws }, changes: [logActivity(wallet, { kind: 'signed', origin, did })] };
  },
});

import * as v from 'valibot';
import { jsonObject, nonEmptyString, validate } from '../../common/validate.ts';
import { type Definition, parseDefinition } from '../../exchange/presentation-exchange/definition.ts';
import { matchDefinition } from '../../exchange/presentation-exchange/match.ts';
import { presentAnswers } from '../../exchange/presentation-exchange/present.ts';
import { definitionTypeTests } from '../../exchange/presentation-exchange/type-tests.ts';
import { logActivity } from '../activity/log.ts';
import { approveSharing, sharingChoiceSchema } from '../sharing/choice.ts';
import { type Matcher, prepareSharing } from '../sharing/prepare.ts';
import type { SharingView } from '../sharing/view.ts';
import { defineKind, reasonSchema } from './kind.ts';

const paramsSchema = v.object({ presentationDefinition: jsonObject, challenge: nonEmptyString, reason: reasonSchema });

function matcherFor(definition: Definition): Matcher {
  return (credentials, statusOf) => matchDefinition(definition, credentials, { statusOf });
}

export const share = defineKind({
  parse(params): v.InferOutput<typeof paramsSchema> {
    const request = validate(paramsSchema, params ?? {}, 'options');
    parseDefinition(request.presentationDefinition);
    return request;
  },

  async prepare({ presentationDefinition, reason }, context, limit): Promise<SharingView> {
    const definition = parseDefinition(presentationDefinition);
    return {
      ...(await prepareSharing(matcherFor(definition), context, limit, definitionTypeTests(definition))),
      reason,
    };
  },

  choice: sharingChoiceSchema,

  async perform({ presentationDefinition, challenge, reason }, { selections }, context) {
    const { wallet, origin } = context;
    const definition = parseDefinition(presentationDefinition);
    const { answers, holderOf, logged } = await approveSharing(matcherFor(definition), selections, context);
    const purpose = reason ?? definition.purpose;
    return {
      result: await presentAnswers({ definition, answers, holderOf, audience: origin, challenge, now: wallet.now }),
      changes: [logActivity(wallet, { kind: 'shared', origin, purpose, credentials: logged })],
      done: 'shared',
    };
  },
});

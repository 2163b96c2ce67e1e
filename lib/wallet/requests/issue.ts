import * as v from 'valibot';
import { utf8 } from '../../common/bytes.ts';
import { Web5Error } from '../../common/errors.ts';
import { asList, type JsonObject } from '../../common/json.ts';
import { describeBytes, LIMITS } from '../../common/limits.ts';
import { jsonObject, nonEmptyString, validate } from '../../common/validate.ts';
import { leavesOf } from '../../credentials/claims.ts';
import type { ClaimPath } from '../../credentials/credential.ts';
import { parseDateTime } from '../../credentials/data-model.ts';
import { createCredential, signCredential } from '../../credentials/issue.ts';
import { logActivity } from '../activity/log.ts';
import type { IdentityView } from '../view-models.ts';
import { actingIdentity, actingView, shownIdentitySchema } from './acting-identity.ts';
import { defineKind } from './kind.ts';

const paramsSchema = v.object({
  type: v.union([nonEmptyString, v.pipe(v.array(nonEmptyString), v.nonEmpty())], 'must be a name or a list of names'),
  subject: nonEmptyString,
  claims: jsonObject,
  expirationDate: v.optional(v.string()),
});

export interface IssueView {
  identity: IdentityView;
  types: string[];
  subject: string;
  validUntil?: number | undefined;
  /** Each value that the site wants said of the subject, under its exact name, as JSON. */
  statements: { name: string; value: string }[];
  /** All that is signed. */
  document: JsonObject;
}

/** The id and the date are fixed when the request arrives, so that the very credential that was shown is signed. */
interface IssueRequest {
  draft: JsonObject;
  subject: string;
}

const issuedBy = ({ draft }: IssueRequest, issuer: string): JsonObject => ({ ...draft, issuer });
const typesOf = ({ draft }: IssueRequest): string[] => asList(draft.type).map(String);

/** The header, the signature and the claims that repeat the issuer's DID. */
const ENVELOPE_BYTES = 8 * 1024;

/** Written so that two paths never look the same: `address.street`, `tags[0]`, `["a.b"]`. */
function pathName(path: ClaimPath): string {
  const isPlain = (step: string | number): boolean => typeof step === 'string' && /^[\p{L}\p{N}_-]+$/u.test(step);
  return path
    .map((step, depth) => (isPlain(step) ? `${depth > 0 ? '.' : ''}${step}` : `[${JSON.stringify(step)}]`))
    .join('');
}

function statementsOf({ credentialSubject }: JsonObject): IssueView['statements'] {
  return [...leavesOf(credentialSubject, [])]
    .filter(([[member]]) => member !== 'id')
    .map(([path, value]) => ({ name: pathName(path), value: JSON.stringify(value) }));
}

export const issue = defineKind({
  parse(params, { wallet, origin }): IssueRequest {
    const options = validate(paramsSchema, params ?? {}, 'options');
    // The issuer is known only once the wallet is unlocked. Any URI serves to check the rest.
    const draft = createCredential({ ...options, issuer: origin, now: wallet.now });
    const payloadBytes = utf8(JSON.stringify(draft) + options.subject).length;
    if ((payloadBytes * 4) / 3 + ENVELOPE_BYTES > LIMITS.credentialBytes) {
      throw new Web5Error('tooLarge', `The credential would be larger than ${describeBytes(LIMITS.credentialBytes)}`);
    }
    return { draft, subject: options.subject };
  },

  needsConnection: true,
  admit: async (_, context) => (await actingIdentity(context)).getSigner(),

  async prepare(request, context): Promise<IssueView> {
    const identity = await actingView(context);
    const document = issuedBy(request, identity.did);
    return {
      identity,
      types: typesOf(request),
      subject: request.subject,
      validUntil: parseDateTime(document.expirationDate),
      statements: statementsOf(document),
      document,
    };
  },

  choice: shownIdentitySchema,

  async perform(request, { did }, context) {
    const { wallet, origin } = context;
    const issuer = await actingIdentity(context, did);
    const credential = await signCredential(issuedBy(request, did), issuer, { now: wallet.now });
    const credentials = [{ types: typesOf(request), issuer: { id: did } }];
    return { result: { credential }, changes: [logActivity(wallet, { kind: 'issued', origin, did, credentials })] };
  },
});

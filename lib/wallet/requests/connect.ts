import * as v from 'valibot';
import { quote, Web5Error } from '../../common/errors.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { signSignInProof } from '../../credentials/sign-in.ts';
import type { DidDocument } from '../../dids/document.ts';
import { connectionChanges, type IdentityOption, identityOptions, takeOption } from '../identities/options.ts';
import { bearerOf, IDENTITY_METHODS, type Identity, isOfMethod } from '../identities/stored.ts';
import { connectedIdentity } from '../sites/connections.ts';
import { defineKind, reasonSchema, type Unlocked } from './kind.ts';

const paramsSchema = v.object({
  challenge: v.optional(nonEmptyString),
  methods: v.optional(v.pipe(v.array(nonEmptyString), v.nonEmpty('must not be empty'))),
  reason: reasonSchema,
});

interface ConnectRequest {
  challenge?: string | undefined;
  methods: string[];
  reason?: string | undefined;
}

export interface ConnectView {
  reason?: string | undefined;
  /** The site also gets a signed proof that the person holds the identity. */
  signsIn: boolean;
  /** The methods that the site accepts, to explain an empty list of options. */
  methods: string[];
  /** The first is the default. */
  options: IdentityOption[];
}

interface Connection {
  did: string;
  document: DidDocument;
  proof?: string;
}

async function connection(identity: Identity, { challenge }: ConnectRequest, context: Unlocked): Promise<Connection> {
  const { did, document } = identity;
  if (challenge === undefined) return { did, document };
  const { records, origin, wallet } = context;
  const proof = await signSignInProof({ did: bearerOf(records, identity), origin, challenge, now: wallet.now });
  return { did, document, proof };
}

export const connect = defineKind({
  parse(params): ConnectRequest {
    const { methods: asked = [...IDENTITY_METHODS], ...rest } = validate(paramsSchema, params ?? {}, 'options');
    const methods = IDENTITY_METHODS.filter((method) => asked.includes(method) || asked.includes(`did:${method}`));
    if (methods.length === 0) {
      throw new Web5Error('unsupported', `options.methods names no supported DID method: ${quote(asked.join(', '))}`);
    }
    return { ...rest, methods };
  },

  async answerAtOnce(request, context): Promise<Connection | undefined> {
    const identity = await connectedIdentity(context.records, context.origin);
    return identity && isOfMethod(identity.did, request.methods) ? connection(identity, request, context) : undefined;
  },

  async prepare({ methods, reason, challenge }, context): Promise<ConnectView> {
    return { reason, methods, signsIn: challenge !== undefined, options: await identityOptions(methods, context) };
  },

  choice: v.object({ did: v.string() }),

  async perform(request, { did }, context) {
    const identity = await takeOption(did, request.methods, context);
    return {
      result: await connection(identity, request, context),
      changes: connectionChanges(did, context, request.reason),
    };
  },
});

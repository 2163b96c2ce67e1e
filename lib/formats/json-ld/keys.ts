import * as v from 'valibot';
import { FetchedDocumentError, quote, Web5Error } from '../../common/errors.ts';
import { parseJson } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { validate } from '../../common/validate.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import { invalid } from '../../credentials/errors.ts';
import { FetchCache, type Fetched } from '../../credentials/fetch-cache.ts';
import { receivedJwkSchema } from '../../crypto/jwk.ts';
import { keysNamedBy, type ListedKey } from '../../dids/did-signature.ts';
import { freshnessMs, responseText } from '../../http/guarded-fetch.ts';

export type Purpose = 'assertionMethod' | 'authentication';

/** A BLS12-381 key in G2, which only BBS uses. */
const BLS_DID = /^did:key:(zUC[67]\w+)$/;

const text = v.exactOptional(v.string());
const methodSchema = v.object({
  id: v.string(),
  type: v.string(),
  publicKeyJwk: v.exactOptional(receivedJwkSchema),
  publicKeyMultibase: text,
  publicKeyBase58: text,
});
const entries = v.optional(v.array(v.union([v.string(), methodSchema])), []);
const controllerSchema = v.object({
  id: v.string(),
  verificationMethod: entries,
  assertionMethod: entries,
  authentication: entries,
});

type Controller = v.InferOutput<typeof controllerSchema>;

const controllers = new FetchCache<Controller>();

/** An issuer with a web address lists its keys there (Controlled Identifiers 1.0). */
async function fetchController(url: string, { http }: VerificationContext): Promise<Fetched<Controller>> {
  const headers = { accept: 'application/cid, application/ld+json, application/json' };
  const response = await http(url, { maxBytes: LIMITS.didDocumentBytes, headers });
  try {
    if (!response.ok) throw new Web5Error('unavailable', `Its server answered ${response.status}`);
    const value = validate(controllerSchema, parseJson(responseText(response), 'It'), 'document');
    // An open redirect must not let another server speak for the issuer.
    if (value.id !== url || new URL(response.url).origin !== new URL(url).origin) {
      throw invalid('wrongKey', 'The document is of another address');
    }
    return { value, bytes: response.body.length, freshnessMs: freshnessMs(response.headers) };
  } catch (cause) {
    if (!(cause instanceof Web5Error)) throw cause;
    throw new FetchedDocumentError(`The keys of ${quote(url)} cannot be read`, cause, 'unresolvable');
  }
}

/** The keys that `methodId` may mean, among those that `owner` lists for the purpose. It rejects where there is none. */
export async function keysOf(
  owner: string,
  methodId: string,
  purpose: Purpose,
  context: VerificationContext,
): Promise<ListedKey[]> {
  const publicKeyMultibase = BLS_DID.exec(owner)?.[1];
  if (publicKeyMultibase && methodId.split('#')[0] === owner) {
    return [{ method: { id: methodId, type: 'Multikey', publicKeyMultibase } }];
  }
  if (owner.startsWith('did:')) return keysNamedBy(methodId, owner, purpose, context.resolver);
  if (/^https?:/.test(owner) && !methodId.startsWith('did:')) {
    const controller = await controllers.get(context, owner, () => fetchController(owner, context));
    const isNamed = (entry: string | { id: string }): boolean => {
      const id = typeof entry === 'string' ? entry : entry.id;
      return (id.startsWith('#') ? owner + id : id) === methodId;
    };
    const listed = controller[purpose].find(isNamed);
    const method = typeof listed === 'string' ? controller.verificationMethod.find(isNamed) : listed;
    if (typeof method === 'object') return [{ method }];
  }
  throw invalid('wrongKey', `The key ${quote(methodId)} is not listed by ${quote(owner)} under ${purpose}`);
}

import * as v from 'valibot';
import { Web5Error } from '../common/errors.ts';
import { isJsonObject, type JsonObject } from '../common/json.ts';
import { nonEmptyString, validate } from '../common/validate.ts';
import { type Jwk, receivedJwkSchema } from '../crypto/jwk.ts';

const confirmationSchema = v.object({ jwk: v.nullish(receivedJwkSchema), kid: v.nullish(nonEmptyString) });

/** The key, or the DID URL of the key, that `cnf` names (RFC 7800). */
export function holderKeyOf({ cnf }: JsonObject): Jwk | string | undefined {
  if (cnf === undefined || cnf === null) return undefined;
  // Some issuers write the key's members straight into `cnf`.
  const confirmation = isJsonObject(cnf) && 'kty' in cnf && !cnf.jwk ? { jwk: cnf } : cnf;
  const { jwk, kid } = validate(confirmationSchema, confirmation, 'credential.cnf', 'invalidCredential');
  const key = jwk ?? (kid?.startsWith('did:') ? kid : undefined);
  // Passing over a binding that is not understood would turn the credential into a bearer token.
  if (!key) throw new Web5Error('unsupported', 'cnf holds neither a jwk nor the DID URL of a key');
  return key;
}

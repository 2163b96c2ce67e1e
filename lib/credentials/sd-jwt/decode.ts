import * as v from 'valibot';
import { quote, Web5Error } from '../../common/errors.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { mediaTypeOf } from '../../crypto/jws.ts';
import { decodeJwt, timeClaim } from '../../crypto/jwt.ts';
import { holderKeyOf } from '../confirmation.ts';
import type { Credential } from '../credential.ts';
import { unsupportedFormat } from '../foreign-formats.ts';
import { issuerOf } from './issuer-signature.ts';
import { malformedToken, splitSdJwt } from './serialization.ts';
import { disclosuresWithin, unpack } from './unpack.ts';

const MEDIA_TYPES = ['dc+sd-jwt', 'vc+sd-jwt'];

/** A holder who could withhold one of these could shed an expiry, a revocation or the key binding. */
export const ALWAYS_VISIBLE = ['iss', 'nbf', 'exp', 'cnf', 'vct', 'vct#integrity', 'aka_vcts', 'status'];

const claimsSchema = v.object({
  vct: nonEmptyString,
  aka_vcts: v.nullish(v.array(nonEmptyString), []),
  iss: v.nullish(nonEmptyString),
  sub: v.nullish(v.string()),
});

/** Reads an SD-JWT VC that has no key-binding JWT. It checks the disclosures, but neither signature nor dates. */
export function decodeSdJwtVc(token: string): Credential {
  const { issuerJwt, disclosures, keyBindingJwt } = splitSdJwt(token);
  if (keyBindingJwt)
    throw malformedToken('The token ends in a key-binding JWT: it is a presentation, not a credential');
  const { header, claims: signed } = decodeJwt(issuerJwt);
  if (!MEDIA_TYPES.includes(mediaTypeOf(header))) {
    throw new Web5Error('unsupported', `An SD-JWT VC has typ "dc+sd-jwt", not ${quote(header.typ)}`);
  }
  const { value: payload, children } = unpack(signed, disclosures);
  if (payload.vct === undefined && ('@context' in payload || 'vc' in payload)) {
    throw unsupportedFormat('W3C credential with selective disclosure (vc+sd-jwt without vct)');
  }
  for (const name of ALWAYS_VISIBLE) {
    const claim = children?.get(name);
    if (claim && disclosuresWithin(claim).length > 0)
      throw malformedToken(`${name} must not be selectively disclosable`);
  }
  const claims = validate(claimsSchema, payload, 'credential', 'invalidCredential');
  const issuedAt = timeClaim(payload, 'iat');
  const signer = issuerOf(claims.iss ?? undefined, header);
  return {
    format: 'dc+sd-jwt',
    token,
    algorithm: header.alg,
    ...signer,
    subject: claims.sub ?? undefined,
    holderKey: holderKeyOf(payload),
    types: [claims.vct, ...claims.aka_vcts],
    validFrom: timeClaim(payload, 'nbf') ?? issuedAt,
    validUntil: timeClaim(payload, 'exp'),
    payload,
    document: signer.claimedIssuer === undefined ? payload : { ...payload, iss: signer.issuer },
  };
}

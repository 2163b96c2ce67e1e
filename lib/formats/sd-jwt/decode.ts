import * as v from 'valibot';
import { quote, Web5Error } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { type CredentialChecks, settled } from '../../credentials/checks.ts';
import { holderKeyOf } from '../../credentials/confirmation.ts';
import type { Credential } from '../../credentials/credential.ts';
import { unsupportedFormat } from '../../credentials/foreign-formats.ts';
import { issuerOf, jwtChecks } from '../../credentials/issuer-signature.ts';
import { decodeSignedPart } from '../../credentials/token-kind.ts';
import { mediaTypeOf } from '../../crypto/jws.ts';
import { type Jwt, timeClaim } from '../../crypto/jwt.ts';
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

function decode(token: string, { header, claims: signed }: Jwt): Credential {
  const { disclosures, keyBindingJwt } = splitSdJwt(token);
  if (keyBindingJwt)
    throw malformedToken('The token ends in a key-binding JWT: it is a presentation, not a credential');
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
    selective: true,
    token,
    algorithm: header.alg,
    ...signer,
    header,
    subject: claims.sub ?? undefined,
    holderKey: holderKeyOf(payload),
    types: [claims.vct, ...claims.aka_vcts],
    validFrom: timeClaim(payload, 'nbf') ?? issuedAt,
    validUntil: timeClaim(payload, 'exp'),
    payload,
    document: signer.claimedIssuer === undefined ? payload : { ...payload, iss: signer.issuer },
  };
}

/** Reads an SD-JWT VC that has no key-binding JWT. It checks the disclosures, but neither signature nor dates. */
export function decodeSdJwtVc(token: string): Credential {
  return decode(token, decodeSignedPart(token, LIMITS.credentialBytes));
}

/** It cannot be decoded without checking its structure, and it states nothing twice. */
export function sdJwtChecks(token: string, maxBytes: number): CredentialChecks {
  const jwt = decodeSignedPart(token, maxBytes);
  const credential = decode(token, jwt);
  return { ...jwtChecks(jwt, credential), credential, stated: credential.payload, structure: settled, claims: settled };
}

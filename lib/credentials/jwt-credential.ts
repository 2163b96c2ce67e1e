import { toTimestamp } from '../common/clock.ts';
import { quote, type Web5Error } from '../common/errors.ts';
import { asList, isJsonObject, type JsonObject } from '../common/json.ts';
import { validate } from '../common/validate.ts';
import type { Jwt } from '../crypto/jwt.ts';
import { holderKeyOf } from './confirmation.ts';
import type { Credential } from './credential.ts';
import { dataModelOf, idOf, namesDid, RECEIVED_SCHEMAS, readDateTime } from './data-model.ts';
import { invalid, unlessRefused } from './errors.ts';
import type { FormatModule } from './format.ts';
import { issuerOf, verifyIssuerSignature } from './sd-jwt/issuer-signature.ts';
import { kindOf } from './token-kind.ts';
import { assertDatesReadable, readTime, validityOf } from './validity.ts';

// Data model 1.1 puts the credential in the claim `vc` (its section 6.3.1). In 2.0 it is the payload (VC-JOSE-COSE).

/** Some issuers read the clock once for the JWT and once for the credential. */
const DATE_TOLERANCE_MS = 60_000;

/** Puts back what the issuer moved out of `vc` into the JWT's claims. */
function complete(vc: JsonObject, claims: JsonObject): JsonObject {
  const { iss, sub, jti, nbf, iat, exp } = claims;
  const document = { ...vc };
  // did-jwt-vc leaves the issuer's name beside `vc`.
  const { issuer = claims.issuer, credentialSubject } = vc;
  document.issuer =
    isJsonObject(issuer) && (issuer.id ?? issuer['@id']) === undefined ? { id: iss, ...issuer } : (issuer ?? iss);
  if (jti !== undefined) document.id ??= jti;
  // Passing over a status beside `vc` would take a revoked credential for one that has no list.
  if (claims.credentialStatus !== undefined) document.credentialStatus ??= claims.credentialStatus;
  if (
    sub !== undefined &&
    isJsonObject(credentialSubject) &&
    (credentialSubject.id ?? credentialSubject['@id']) === undefined
  ) {
    document.credentialSubject = { id: sub, ...credentialSubject };
  }
  const [issued, expires] = [readTime(nbf ?? iat), readTime(exp)];
  if (issued !== undefined && dataModelOf(vc) === '1.1') document.issuanceDate ??= toTimestamp(issued);
  if (expires !== undefined && dataModelOf(vc) === '1.1') document.expirationDate ??= toTimestamp(expires);
  return document;
}

/** In data model 2.0 a name may come with its language, or in several. */
function nameOf(issuer: unknown): string | undefined {
  const name = isJsonObject(issuer) ? asList(issuer.name)[0] : undefined;
  const text = isJsonObject(name) ? name['@value'] : name;
  return typeof text === 'string' ? text : undefined;
}

function subjectIdsOf(document: JsonObject): string[] {
  return asList(document.credentialSubject)
    .map(idOf)
    .filter((id) => id !== undefined);
}

/** The credential as its issuer wrote it, even where the name that it gives itself is not proven. */
export function statedDocument(claims: JsonObject): JsonObject {
  return isJsonObject(claims.vc) ? complete(claims.vc, claims) : claims;
}

function decode(token: string, { header, claims }: Jwt): Credential {
  const { vc } = claims;
  if (vc !== undefined && !isJsonObject(vc)) throw invalid('malformed', 'The claim vc must be an object');
  const document = statedDocument(claims);
  const named = typeof claims.iss === 'string' ? claims.iss : idOf(document.issuer);
  if (!named) throw invalid('malformed', 'The credential names no issuer');
  const { issuer, issuerName = nameOf(document.issuer), claimedIssuer } = issuerOf(named, header);
  const subjects = subjectIdsOf(document);
  const types = asList(document.type).filter((type) => typeof type === 'string');
  if (types.length === 0) throw invalid('malformed', 'The credential has no type');
  return {
    format: vc ? 'jwt_vc' : 'vc+jwt',
    token,
    algorithm: header.alg,
    issuer,
    issuerName,
    claimedIssuer,
    subject: typeof claims.sub === 'string' ? claims.sub : (subjects.find(namesDid) ?? subjects[0]),
    // One that is not understood is refused where the binding is needed, by `boundTo`.
    holderKey: unlessRefused(() => holderKeyOf(claims)),
    types,
    ...validityOf(claims, document),
    payload: claims,
    document:
      claimedIssuer === undefined ? document : { ...document, issuer, ...('iss' in document && { iss: issuer }) },
  };
}

function checkStructure({ payload }: Credential): void {
  const document = statedDocument(payload);
  validate(RECEIVED_SCHEMAS[dataModelOf(document)], document, 'credential', 'invalidCredential');
}

function checkClaims({ format, payload }: Credential): void {
  const document = statedDocument(payload);
  const mismatch = (claim: string, member: string): Web5Error =>
    invalid('claimMismatch', `The claim ${claim} (${quote(payload[claim])}) differs from the credential's ${member}`);
  const { iss, sub, jti } = payload;
  if (iss !== undefined && iss !== idOf(document.issuer)) throw mismatch('iss', 'issuer');
  if (jti !== undefined && jti !== (document.id ?? jti)) throw mismatch('jti', 'id');
  const subjects = subjectIdsOf(document);
  if (sub !== undefined && (typeof sub !== 'string' || (subjects.length > 0 && !subjects.includes(sub)))) {
    throw mismatch('sub', 'subject');
  }
  // In 2.0 the JWT's times are those of the signature, and may differ from the credential's.
  if (format !== 'jwt_vc') return;
  for (const [claim, member] of [
    ['nbf', 'issuanceDate'],
    ['exp', 'expirationDate'],
  ] as const) {
    const [signed, stated] = [readTime(payload[claim]), readDateTime(document[member])];
    if (signed === undefined || stated === undefined) continue;
    if (Math.abs(signed - stated) > DATE_TOLERANCE_MS) throw mismatch(claim, member);
  }
}

/** All but the status: a status list is itself such a credential, and is checked with this. */
export const jwtCredential: Omit<FormatModule, 'readStatuses'> = {
  recognises: (token, jwt) => !token.includes('~') && kindOf(jwt) === 'credential',
  decode,
  checkStructure,
  checkSignature: ({ issuer }, jwt, context) => verifyIssuerSignature(jwt, issuer, context),
  checkDates: ({ payload, document }) => assertDatesReadable(payload, document, 'credential'),
  checkClaims,
};

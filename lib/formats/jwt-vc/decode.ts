import { toTimestamp } from '../../common/clock.ts';
import { quote, type Web5Error } from '../../common/errors.ts';
import { asList, isJsonObject, type JsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { validate } from '../../common/validate.ts';
import type { CredentialChecks } from '../../credentials/checks.ts';
import { holderKeyOf } from '../../credentials/confirmation.ts';
import type { Credential } from '../../credentials/credential.ts';
import {
  dataModelOf,
  idOf,
  nameOf,
  namesDid,
  RECEIVED_SCHEMAS,
  readDateTime,
  subjectIdsOf,
} from '../../credentials/data-model.ts';
import { invalid, unlessRefused } from '../../credentials/errors.ts';
import { issuerOf, jwtChecks } from '../../credentials/issuer-signature.ts';
import { decodeTokenOfKind } from '../../credentials/token-kind.ts';
import { assertDatesReadable, readTime, validityOf } from '../../credentials/validity.ts';
import type { Jwt } from '../../crypto/jwt.ts';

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

/** The credential as its issuer wrote it, even where the name that it gives itself is not proven. */
function statedDocument(claims: JsonObject): JsonObject {
  return isJsonObject(claims.vc) ? complete(claims.vc, claims) : claims;
}

function decode(token: string, { header, claims }: Jwt): Credential {
  const { vc } = claims;
  if (vc !== undefined && !isJsonObject(vc)) throw invalid('malformed', 'The claim vc must be an object');
  const document = statedDocument(claims);
  const named = typeof claims.iss === 'string' ? claims.iss : idOf(document.issuer);
  if (!named) throw invalid('malformed', 'The credential names no issuer');
  const { issuer, issuerName = nameOf(document.issuer), claimedIssuer, x5c } = issuerOf(named, header);
  const subjects = subjectIdsOf(document);
  const types = asList(document.type).filter((type) => typeof type === 'string');
  if (types.length === 0) throw invalid('malformed', 'The credential has no type');
  return {
    format: vc ? 'jwt_vc' : 'vc+jwt',
    dataModel: dataModelOf(document),
    token,
    algorithm: header.alg,
    issuer,
    issuerName,
    claimedIssuer,
    x5c,
    header,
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

function checkClaims({ format, payload }: Credential, document: JsonObject): void {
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

export function decodeJwtVc(token: string): Credential {
  return decode(token, decodeTokenOfKind(token, 'credential', LIMITS.credentialBytes));
}

export function jwtVcChecks(token: string, maxBytes: number): CredentialChecks {
  const jwt = decodeTokenOfKind(token, 'credential', maxBytes);
  const credential = decode(token, jwt);
  const stated = credential.claimedIssuer === undefined ? credential.document : statedDocument(jwt.claims);
  return {
    ...jwtChecks(jwt, credential),
    credential,
    stated,
    structure: () => validate(RECEIVED_SCHEMAS[dataModelOf(stated)], stated, 'credential', 'invalidCredential'),
    readableDates: () => assertDatesReadable(jwt.claims, stated, 'credential'),
    claims: () => checkClaims(credential, stated),
  };
}

import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import { mapDisclosures } from '../../credentials/sd-jwt/disclose.ts';
import type { Candidate, RequestedClaim } from '../../exchange/matching.ts';
import { subjectOf } from '../../exchange/rules.ts';
import { claimNameOf, claimsOf } from '../credentials/claims.ts';
import type { ClaimFate, Offer } from './view.ts';

const keyOf = (path: ClaimPath): string => JSON.stringify(path.map(String));

/** Only an SD-JWT can leave a claim out. */
export function switchableClaims({ credential, requested }: Candidate): RequestedClaim[] {
  return credential.format === 'dc+sd-jwt' ? requested.filter(({ optional }) => optional) : [];
}

/** Works from the very disclosures that would be sent, so that the view cannot differ from the token. */
function sendingOf(credential: Credential, candidate: Candidate): (path: ClaimPath | undefined) => ClaimFate['sent'] {
  if (credential.format !== 'dc+sd-jwt') return () => 'always';
  const disclosures = mapDisclosures(credential);
  const required = candidate.requested.filter(({ optional }) => !optional).map(({ path }) => path);
  const always = new Set(disclosures.neededFor(required));
  const bySwitch = switchableClaims(candidate).map(({ path }) => new Set(disclosures.neededFor([path])));
  const needsByPath = new Map(disclosures.leaves().map(({ path, needs }) => [keyOf(path), needs]));
  return (path) => {
    const missing = (needsByPath.get(keyOf(path ?? [])) ?? []).filter((needed) => !always.has(needed));
    if (missing.length === 0) return 'always';
    return bySwitch.flatMap((sent, index) => (missing.every((needed) => sent.has(needed)) ? [index] : []));
  };
}

export function offerOf(credentialId: string, candidate: Candidate): Offer {
  const { credential, requested } = candidate;
  const sending = sendingOf(credential, candidate);
  const requestedByPath = new Map(requested.map((claim) => [keyOf(claim.path), claim]));
  const askedAs = (path: ClaimPath): RequestedClaim | undefined =>
    requestedByPath.get(keyOf(path)) ?? (path.length > 0 ? askedAs(path.slice(0, -1)) : undefined);
  const fates = [...claimsOf(credential)].map(({ path, standsFor = [] }): ClaimFate => {
    const asked = (path ? [path, ...standsFor] : standsFor).map(askedAs).find((claim) => claim !== undefined);
    return { asked: asked !== undefined, sent: sending(path), purpose: asked?.purpose, retained: asked?.retained };
  });
  const optional = switchableClaims(candidate).map(({ path, purpose }) => ({
    name: claimNameOf(path, credential),
    purpose,
  }));
  // A credential that names nobody is its own subject, for which its id will do as well as the whole token.
  const subject = subjectOf(credential);
  return { credentialId, fates, optional, subject: subject === credential.token ? credentialId : subject };
}

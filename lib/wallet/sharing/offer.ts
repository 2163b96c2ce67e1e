import { pathKey } from '../../credentials/claims.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import type { Candidate, RequestedClaim } from '../../exchange/matching.ts';
import { subjectOf } from '../../exchange/rules.ts';
import { claimsOf, formatOf } from '../../formats/table.ts';
import type { Card } from '../cards/stored.ts';
import { tracesOf } from '../cards/traces.ts';
import { needsSiteIdentity } from './presenter.ts';
import type { ClaimFate, Offer } from './view.ts';

export function switchableClaims({ credential, requested }: Candidate): RequestedClaim[] {
  return credential.selective ? requested.filter(({ optional }) => optional) : [];
}

/** By the format's own word on what leaves, so that the view cannot differ from the presentation. */
function sendingOf(credential: Credential, candidate: Candidate): (path: ClaimPath | undefined) => ClaimFate['sent'] {
  const { revealedBy } = formatOf(credential).reveals(credential);
  const isAlwaysSent = revealedBy(candidate.requested.filter(({ optional }) => !optional).map(({ path }) => path));
  const bySwitch = switchableClaims(candidate).map(({ path }) => revealedBy([path]));
  return (path) =>
    !path || isAlwaysSent(path) ? 'always' : bySwitch.flatMap((isSent, index) => (isSent(path) ? index : []));
}

export function offerOf(card: Card, candidate: Candidate): Offer {
  const { id: credentialId, stored } = card;
  const { credential, requested } = candidate;
  const sending = sendingOf(credential, candidate);
  const requestedByPath = new Map(requested.map((claim) => [pathKey(claim.path), claim]));
  const askedAs = (path: ClaimPath): RequestedClaim | undefined =>
    requestedByPath.get(pathKey(path)) ?? (path.length > 0 ? askedAs(path.slice(0, -1)) : undefined);
  const fates = [...claimsOf(credential)].map(({ path, standsFor = [] }): ClaimFate => {
    const asked = (path ? [path, ...standsFor] : standsFor).map(askedAs).find((claim) => claim !== undefined);
    const { purpose, retained, unprovable } = asked ?? {};
    return { asked: asked !== undefined, sent: sending(path), purpose, retained, unprovable };
  });
  const optional = switchableClaims(candidate).map(({ path, purpose }) => ({
    name: formatOf(credential).placeOf(path).name,
    purpose,
  }));
  // A credential that names nobody is its own subject, for which its id will do as well as the whole token.
  const subject = subjectOf(credential);
  const traces = tracesOf(card, stored.holder !== undefined || needsSiteIdentity(card));
  return {
    credentialId,
    fates,
    optional,
    ages: formatOf(credential)
      .agePathsOf?.(credential)
      .map((path) => ({ path, sent: sending(path) })),
    subject: subject === credential.token ? credentialId : subject,
    traces,
    changed: stored.changed?.names,
  };
}

import { isHolderBound } from '../../credentials/holder.ts';
import type { Records } from '../../vault/records.ts';
import { identities, identityView, methodOf } from '../identities/stored.ts';
import type {
  ClaimView,
  CredentialState,
  CredentialSummary,
  CredentialView,
  IdentityView,
  IssuerView,
} from '../view-models.ts';
import { claimViewsOf, subjectClaimsOf } from './claims.ts';
import { stateFactsOf, stateFrom } from './status.ts';
import type { Card, Instance } from './stored.ts';

const PREVIEW_CLAIMS = 3;
const PREVIEW_VALUE_LENGTH = 60;

export function stateOf({ credential, check }: Card, now: number): CredentialState {
  return stateFrom(stateFactsOf(credential), check, now);
}

export function issuerView({ stored, credential }: Card): IssuerView {
  return {
    id: credential.issuer,
    name: credential.issuerName ?? stored.display?.issuerName,
    domain: stored.issuerDomain,
    unlistedCertificate: stored.unlistedCertificate,
    claimed: credential.claimedIssuer,
  };
}

const isUnbound = ({ credential, stored }: Card): boolean =>
  credential.subject !== undefined && stored.holder === undefined && !isHolderBound(credential);

function previewOf({ credential }: Card): ClaimView[] {
  const preview: ClaimView[] = [];
  for (const claim of subjectClaimsOf(credential)) {
    if (JSON.stringify(claim.value).length > PREVIEW_VALUE_LENGTH) continue;
    if (preview.push(claim) === PREVIEW_CLAIMS) break;
  }
  return preview;
}

export function credentialSummary(held: Card, now: number): CredentialSummary {
  const { format, types, validFrom, validUntil } = held.credential;
  return {
    id: held.id,
    format,
    types,
    issuer: issuerView(held),
    state: stateOf(held, now),
    validFrom,
    validUntil,
    display: held.stored.display,
    unbound: isUnbound(held) || undefined,
    preview: previewOf(held),
  };
}

async function holderView(records: Records, { holder, keyUri }: Instance): Promise<IdentityView | undefined> {
  if (holder === undefined) return undefined;
  if (keyUri) return { did: holder, method: methodOf(holder), singleUse: true };
  const identity = await records.get(identities, holder);
  return identity && identityView(identity);
}

export async function credentialView(records: Records, held: Card, now: number): Promise<CredentialView> {
  return {
    ...credentialSummary(held, now),
    claims: claimViewsOf(held.credential),
    holder: await holderView(records, held.stored),
  };
}

import { isHolderBound } from '../../credentials/holder.ts';
import type { Records } from '../../vault/records.ts';
import { identities, identityView, methodOf } from '../identities.ts';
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
import type { HeldCredential, Instance } from './stored.ts';

const PREVIEW_CLAIMS = 3;
const PREVIEW_VALUE_LENGTH = 60;

export function stateOf({ credential, check }: HeldCredential, now: number): CredentialState {
  return stateFrom(stateFactsOf(credential), check, now);
}

export function issuerView({ stored, credential }: HeldCredential): IssuerView {
  return {
    id: credential.issuer,
    name: credential.issuerName ?? stored.display?.issuerName,
    domain: stored.issuerDomain,
    unlistedCertificate: stored.unlistedCertificate,
    claimed: credential.claimedIssuer,
  };
}

const isUnbound = ({ credential, stored }: HeldCredential): boolean =>
  credential.subject !== undefined && stored.holder === undefined && !isHolderBound(credential);

function previewOf({ credential }: HeldCredential): ClaimView[] {
  const preview: ClaimView[] = [];
  for (const claim of subjectClaimsOf(credential)) {
    if (JSON.stringify(claim.value).length > PREVIEW_VALUE_LENGTH) continue;
    if (preview.push(claim) === PREVIEW_CLAIMS) break;
  }
  return preview;
}

export function credentialSummary(held: HeldCredential, now: number): CredentialSummary {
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

export async function credentialView(records: Records, held: HeldCredential, now: number): Promise<CredentialView> {
  return {
    ...credentialSummary(held, now),
    claims: claimViewsOf(held.credential),
    holder: await holderView(records, held.stored),
  };
}

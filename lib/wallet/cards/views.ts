import { isBadge } from '../../credentials/data-model.ts';
import { isHolderBound } from '../../credentials/holder.ts';
import { parseX5c } from '../../credentials/x509/certificate.ts';
import type { Records } from '../../vault/records.ts';
import type { LoggedCredential } from '../activity/log.ts';
import { identities, identityView, methodOf } from '../identities/stored.ts';
import type { CredentialState, CredentialSummary, CredentialView, IdentityView, IssuerView } from '../view-models.ts';
import { claimViewsOf } from './claims.ts';
import { faceOf } from './face.ts';
import { displayOf, labelsOf } from './language.ts';
import { stateFactsOf, stateFrom } from './status.ts';
import type { Card, Instance } from './stored.ts';

export function stateOf({ credential, check }: Card, now: number): CredentialState {
  return stateFrom(stateFactsOf(credential), check, now);
}

export function issuerView({ stored, credential }: Card): IssuerView {
  return {
    id: credential.issuer,
    name: credential.issuerName ?? displayOf(stored)?.issuerName,
    domain: stored.issuerDomain,
    certified: credential.x5c && stored.unlistedCertificate === false ? parseX5c(credential.x5c)[0].name : undefined,
    unlistedCertificate: stored.unlistedCertificate,
    claimed: credential.claimedIssuer,
  };
}

/** A badge is always about someone, though it may name them only by the hash of an e-mail address. */
function isUnbound({ credential, stored }: Card): boolean {
  const isAboutSomeone = credential.subject !== undefined || isBadge(credential);
  return stored.elsewhere ?? (isAboutSomeone && stored.holder === undefined && !isHolderBound(credential));
}

export function credentialSummary(held: Card, now: number, where: 'list' | 'alone' = 'list'): CredentialSummary {
  const { format, types, validFrom, validUntil } = held.credential;
  return {
    id: held.id,
    format,
    types,
    issuer: issuerView(held),
    state: stateOf(held, now),
    validFrom,
    validUntil,
    display: displayOf(held.stored),
    unbound: isUnbound(held) || undefined,
    name: held.stored.name,
    ...faceOf(held.credential, held.stored, where),
  };
}

/** As it is called at this moment: the log outlives the card. */
export function loggedCard(held: Card): LoggedCredential {
  const { id, stored, credential } = held;
  return {
    id,
    name: stored.name,
    title: faceOf(credential, stored, 'list').title,
    types: credential.types,
    issuer: issuerView(held),
  };
}

async function holderView(records: Records, { holder, keyUri }: Instance): Promise<IdentityView | undefined> {
  if (holder === undefined) return undefined;
  if (keyUri) return { did: holder, method: methodOf(holder), ownKey: true };
  const identity = await records.get(identities, holder);
  return identity && identityView(identity);
}

export async function credentialView(records: Records, held: Card, now: number): Promise<CredentialView> {
  return {
    ...credentialSummary(held, now, 'alone'),
    claims: claimViewsOf(held.credential, labelsOf(held.stored)),
    holder: await holderView(records, held.stored),
  };
}

import { isBadge } from '../../credentials/data-model.ts';
import { isHolderBound } from '../../credentials/holder.ts';
import { parseX5c } from '../../credentials/x509/certificate.ts';
import type { Entry } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import type { LoggedCredential } from '../activity/log.ts';
import { type Identity, identities, identityView, methodOf } from '../identities/stored.ts';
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

function holderView({ holder, keyUri }: Instance, holders: readonly Entry<Identity>[]): IdentityView | undefined {
  if (holder === undefined) return undefined;
  if (keyUri) return { did: holder, method: methodOf(holder), ownKey: true };
  const identity = holders.find(({ name }) => name === holder);
  return identity && identityView(identity.value);
}

/** Gives the way to view any of `cards`, having read all their holders at once. */
export async function viewerOf(
  records: Records,
  cards: readonly Card[],
  now: number,
): Promise<(card: Card) => CredentialView> {
  const dids = cards.flatMap(({ stored: { holder, keyUri } }) => (holder === undefined || keyUri ? [] : holder));
  const holders = await records.getMany(identities, [...new Set(dids)]);
  return (card) => ({
    ...credentialSummary(card, now, 'alone'),
    claims: claimViewsOf(card.credential, labelsOf(card.stored)),
    holder: holderView(card.stored, holders),
  });
}

export async function credentialView(records: Records, held: Card, now: number): Promise<CredentialView> {
  return (await viewerOf(records, [held], now))(held);
}

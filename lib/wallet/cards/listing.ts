import { type CommonKind, commonKindAmong } from '../../credentials/common-types.ts';
import type { Credential } from '../../credentials/credential.ts';
import { subjectClaimsOf } from './claims.ts';
import { decodeStored } from './decode.ts';
import { ownTitleOf } from './face.ts';
import type { StoredCard } from './schema.ts';
import { type StateFacts, stateFactsOf } from './status.ts';

/** What the list's search and filter ask of a card. */
export interface Listing extends Pick<StoredCard, 'status' | 'statusCheckedAt'> {
  text: string;
  /** Only a screen has the word for it. */
  kind?: CommonKind | undefined;
  /** None for a card that cannot be decoded. */
  facts: StateFacts | undefined;
}

/** Longer values are images and keys, which nobody searches for. */
const SEARCHED_VALUE_LENGTH = 200;

export const fold = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

function* searchedIn(credential: Credential): Generator<unknown> {
  yield* credential.types.filter((type) => type !== 'VerifiableCredential');
  yield* [ownTitleOf(credential), credential.issuerName];
  for (const { name, value } of subjectClaimsOf(credential)) {
    if (String(value).length <= SEARCHED_VALUE_LENGTH) yield* [...name, String(value)];
  }
}

export function listingOf(stored: StoredCard): Listing {
  const { name, issuerDomain, origin, display, status, statusCheckedAt } = stored;
  const credential = decodeStored(stored);
  const said = credential ? searchedIn(credential) : [];
  const translated = Object.values(display?.names ?? {}).concat(Object.values(display?.issuerNames ?? {}));
  // Each once: a name is repeated for all that is nested below it.
  const parts = new Set([name, issuerDomain, origin, display?.name, display?.issuerName, ...translated, ...said]);
  const kind = commonKindAmong(credential?.types ?? []);
  return {
    text: fold([...parts].join(' ')),
    kind,
    facts: credential && stateFactsOf(credential),
    status,
    statusCheckedAt,
  };
}

import type { ClaimPath } from '../../credentials/credential.ts';
import type { Traces } from '../../exchange/linkability.ts';
import type { Query, Rule, WithheldReason } from '../../exchange/matching.ts';
import type { Mismatch } from '../../exchange/mismatch.ts';
import type { CredentialSummary, CredentialView, IdentityView } from '../view-models.ts';

// What the consent window shows of a request to share, whichever protocol brought it.

/** What happens to one claim. */
export interface ClaimFate {
  /** False where it goes along although nobody asked for it. */
  asked: boolean;
  /** It leaves always, or when any of these optional claims is switched on. With none, it stays hidden. */
  sent: 'always' | number[];
  /** The verifier's own words on this claim. */
  purpose?: string | undefined;
  retained?: boolean | undefined;
  /** As in `RequestedClaim`. */
  unprovable?: boolean | undefined;
}

export function isSent({ sent }: Pick<ClaimFate, 'sent'>, switchedOn: readonly number[]): boolean {
  return sent === 'always' || sent.some((index) => switchedOn.includes(index));
}

/** Every instance of the card has been sent. */
export interface Reuse {
  /** Who has seen the one that is offered: this site alone, others too, or whoever another copy of the wallet met. */
  seen: 'here' | 'elsewhere' | 'unknown';
  canFetch: boolean;
}

/** One credential that can answer one query. */
export interface Offer {
  credentialId: string;
  /** One for each of the credential's `claims`, in their order. */
  fates: ClaimFate[];
  /** The claims that the person can switch on. They start off. */
  optional: { name: ClaimPath; purpose?: string | undefined }[];
  /** Its claims about the person's age, where only so many of them may leave together. */
  ages?: { path: ClaimPath; sent: ClaimFate['sent'] }[] | undefined;
  /** Offers with equal values are about one subject. */
  subject: string;
  /** The DID that presents it: its holder, or else the `siteIdentity`. None where it goes unsigned. */
  signer?: string | undefined;
  /** Which of the card's instances is shown. */
  instance?: string | undefined;
  reuse?: Reuse | undefined;
  /** The claims that a refill has changed, until the person has seen that. */
  changed?: ClaimPath[] | undefined;
  /** For `linkabilityOf`. A place is an index into `fates`. */
  traces: Traces;
}

export interface QueryView extends Pick<Query, 'id' | 'name' | 'purpose' | 'wanted' | 'multiple'> {
  /** Valid ones first, then those that reveal least, then the newest. */
  offers: Offer[];
  /** How many more there are. A higher `limit` lists them. */
  more: number;
  /** There may be more still, among older cards that were not opened. */
  uncounted: boolean;
  /** `holderGone`: the identity that it is bound to has been deleted or deactivated. */
  withheld: ({ credential: CredentialSummary } & (
    | Mismatch
    | { reason: WithheldReason | 'holderGone'; claims?: never }
  ))[];
}

export interface Selection {
  queryId: string;
  credentialId: string;
  /** Indexes into the offer's `optional`. */
  optional: number[];
  /** The DID that the person was shown as presenting it. No other signs. */
  signer?: string | undefined;
  /** The offer's. No other leaves. */
  instance?: string | undefined;
  /** The person has agreed to send an instance again. */
  reuse?: boolean | undefined;
}

export interface SharingView {
  /** The verifier's own words. */
  name?: string | undefined;
  purpose?: string | undefined;
  reason?: string | undefined;
  queries: QueryView[];
  /** A choice is complete when `isRuleMet` holds and the picks of each `sameSubject` set have one subject. */
  rule: Rule;
  sameSubject: string[][];
  credentials: Record<string, CredentialView>;
  /** Empty where no usable credentials meet the request. One that is expired, suspended or revoked is never in it. */
  defaults: Selection[];
  /** Who signs for an offered credential that has no holder. */
  siteIdentity?: IdentityView | undefined;
}

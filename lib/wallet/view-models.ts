import type { JsonObject } from '../common/json.ts';
import type { Claim } from '../credentials/claims.ts';
import type { CommonKind } from '../credentials/common-types.ts';

// What the screens see of the wallet. Times are milliseconds. Every string may be someone else's text.

export interface IdentityView {
  did: string;
  method: string;
  /** The person's own name for it. */
  label?: string | undefined;
  /** Set where the recovery phrase gave it for one site. */
  derivedFor?: { origin: string; counter: number } | undefined;
  /** Made for one credential alone. */
  singleUse?: boolean | undefined;
  /** No identity at all, but the key that one card keeps for itself. */
  ownKey?: boolean | undefined;
}

export interface IssuerView {
  id: string;
  /** The issuer's own claim. */
  name?: string | undefined;
  /** Only where it is proven. */
  domain?: string | undefined;
  /** Its name in a certificate that the person trusts. */
  certified?: string | undefined;
  /** Where an offer comes from. It says nothing of who will sign. */
  offeredAt?: string | undefined;
  /** Signed under a certificate that is not on the person's list. */
  unlistedCertificate?: boolean | undefined;
  /** The issuer that the token names, where only its certificate's subject, the `id`, is proven. */
  claimed?: string | undefined;
}

/** `unknown`: its status could not be checked, which is never shown as valid. `unreadable`: it cannot be decoded. */
export type CredentialState = 'valid' | 'expired' | 'notYetValid' | 'suspended' | 'revoked' | 'unknown' | 'unreadable';

/** How the issuer dresses the card. The logo is a `data:` URL. */
export interface CardDisplay {
  name?: string | undefined;
  issuerName?: string | undefined;
  backgroundColor?: string | undefined;
  textColor?: string | undefined;
  logo?: string | undefined;
}

export interface ClaimView extends Pick<Claim, 'section' | 'name' | 'value'> {
  /** Its place on screen among the credential's claims. */
  rank?: number | undefined;
  /** For a code that means nothing by itself: the kind of credential, whose standard may define it. */
  definedBy?: CommonKind | undefined;
  /** The issuer's words for the steps of its name. */
  labels?: ({ text: string; language?: string | undefined } | null)[] | undefined;
}

/** What a card says of itself at a glance. */
export interface CardFace {
  /** Its issuer's name for it. */
  title?: string | undefined;
  /** A portrait or a badge, as a `data:` URL. */
  picture?: string | undefined;
  /** As in `2031-05-30`, where a claim says when the document ends. The signature may end at another time. */
  lastDay?: string | undefined;
  /** Whose it is, then a few short claims, to tell like cards apart. */
  preview: ClaimView[];
}

export interface CredentialSummary extends CardFace {
  id: string;
  /** The person's own name for it. */
  name?: string | undefined;
  /** None where it is unreadable. */
  format?: string | undefined;
  types: string[];
  issuer: IssuerView;
  state: CredentialState;
  validFrom?: number | undefined;
  validUntil?: number | undefined;
  display?: CardDisplay | undefined;
  /** It names a subject, but nothing in it proves that this is whoever presents it. */
  unbound?: boolean | undefined;
}

export interface CredentialView extends CredentialSummary {
  /** Everything in it. */
  claims: ClaimView[];
  /** The identity that it is bound to, if any. */
  holder?: IdentityView | undefined;
}

export interface CredentialDetails extends CredentialView {
  savedAt: number;
  /** The site that handed it over; none for an import. */
  origin?: string | undefined;
  /** None where it names no status list. */
  statusCheckedAt?: number | undefined;
  /** None where it cannot be read. */
  formatLabel?: string | undefined;
  fileExtension: string;
  payload: JsonObject;
  token: string;
}

export interface SiteView {
  origin: string;
  connectedAt: number;
  identity: IdentityView;
}

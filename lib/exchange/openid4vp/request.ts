import type { JsonObject } from '../../common/json.ts';
import type { Jwk } from '../../crypto/jwk.ts';
import type { DcqlQuery } from '../dcql/query.ts';

// All of this is plain JSON, so that it can wait in storage while the person decides.

/**
 * Whose rules the answer follows. `draft21` stands for drafts 18 to 21, and `draft24` for 22 to 24. They differ from
 * 1.0 in the shape of `vp_token`, in the audience over the Digital Credentials API, and in an mdoc's handover.
 */
export type Version = 'draft21' | 'draft24' | '1.0';

export interface Verifier {
  /**
   * `proven`: by the browser, by a DID's key, or by a certificate on the person's list.
   * `notOnList`: signed under a certificate that anyone could have made, with any name in it.
   * `unproven`: not signed by a key that the wallet can find. All that is known is where the answer goes.
   */
  trust: 'proven' | 'notOnList' | 'unproven';
  kind: 'origin' | 'did' | 'certificate' | 'address';
  /** An origin, a DID, or a name from the certificate. */
  name: string;
  /** The certificate on the person's list that vouches for the name. */
  authority?: string;
  /** The chain of one that is `notOnList`, for `judgeVerifier`. */
  x5c?: unknown;
  /** The other sound signatures of a request that has several, for `judgeVerifier`. */
  cosigners?: Verifier[];
}

export interface ResponseEncryption {
  key: Jwk;
  enc: string;
}

/** Back to the page that called the Digital Credentials API. */
export interface PageDestination {
  via: 'page';
  origin: string;
  encryption?: ResponseEncryption;
}

/** To the `response_uri`. */
export interface PostDestination {
  via: 'post';
  url: string;
  state?: string;
  encryption?: ResponseEncryption;
}

export type Destination = PageDestination | PostDestination;

/** The signature algorithms that the verifier can check. Where a list is absent it has not said. */
export interface AcceptedAlgorithms {
  issuer?: string[] | undefined;
  holder?: string[] | undefined;
}

/** A request that has been read, authenticated as far as it can be, and found answerable. */
export interface VpRequest<To extends Destination = Destination> {
  version: Version;
  verifier: Verifier;
  destination: To;
  audience: string;
  nonce: string;
  query: { dcql: DcqlQuery } | { definition: JsonObject };
  /** By the name of a format. */
  algorithms: Partial<Record<string, AcceptedAlgorithms>>;
}

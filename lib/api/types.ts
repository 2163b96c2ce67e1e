import type { JsonObject } from '../common/json.ts';
import type { FormatName } from '../formats/table.ts';

export interface ClockOption {
  /** Milliseconds since the epoch. `Date.now` unless given. */
  now?: (() => number) | undefined;
}

export interface NetworkOptions extends ClockOption {
  /** Makes every request, once its address has been judged. The global `fetch` unless given. */
  fetch?: typeof fetch | undefined;
  /** For development: lets DIDs and credentials point at `localhost`, `127.0.0.1` and `[::1]`, over HTTP too. */
  allowLoopback?: boolean | undefined;
  /** Base URLs, which may be local. Naming one does not let a DID or a credential point at it. */
  servers?:
    | {
        pkarrRelays?: readonly string[] | undefined;
        ionNode?: string | undefined;
        universalResolver?: string | undefined;
      }
    | undefined;
  /** Keeps the highest sequence number seen of each did:dht beyond the process. A `Map` has the shape. */
  sequenceNumbers?:
    | {
        get(did: string): number | undefined | Promise<number | undefined>;
        set(did: string, sequence: number): unknown;
      }
    | undefined;
}

/** What ties an answer to one request of one site. */
export interface Binding {
  /** The site's origin, such as `https://shop.example`. */
  audience: string;
  /** Random, from the server, and good once. */
  challenge: string;
}

/** A credential of any format. */
export interface Credential {
  format: FormatName;
  token: string;
  issuer: string;
  subject: string | undefined;
  /** `type`, or an SD-JWT's `vct`. */
  types: string[];
  /** `credentialSubject`, or all that an SD-JWT discloses. */
  claims: JsonObject;
  /** The whole credential in its data model. */
  document: JsonObject;
}

export interface VerifiedCredential extends Credential {
  /** `valid`, unless `allowStatus` let another through. */
  status: 'valid' | 'suspended' | 'unknown';
}

export interface Presentation {
  token: string;
  holder: string;
  /** The whole presentation in its data model. */
  document: JsonObject;
  credentials: Credential[];
}

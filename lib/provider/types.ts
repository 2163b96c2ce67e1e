import type { ErrorCode } from '../common/errors.ts';
import type { DidDocument } from '../dids/document.ts';
import type { DidDereferencingResult, DidResolutionResult } from '../dids/resolution.ts';
import type { PresentationResponse } from '../exchange/presentation-exchange/submission.ts';

/** What every call of the provider rejects with. */
export interface Web5ProviderError extends Error {
  name: 'Web5Error';
  code: ErrorCode;
}

export type DidChangedListener = (did: string | null) => void;

export interface Web5Provider {
  readonly version: '1';
  did: {
    /** Connects the site. There is no prompt where it is connected and the wallet is unlocked. */
    request(options?: {
      challenge?: string;
      methods?: string[];
      reason?: string;
    }): Promise<{ did: string; document: DidDocument; proof?: string }>;
    /** Never prompts. Null where the site is not connected or the wallet is locked. */
    current(): Promise<{ did: string } | null>;
    disconnect(): Promise<void>;
    supportedMethods(): Promise<string[]>;
    resolve(did: string): Promise<DidResolutionResult>;
    dereference(didUrl: string): Promise<DidDereferencingResult>;
  };
  vc: {
    /** Verifies, asks, then saves all or none. */
    store(options: { credentials: (string | object)[] }): Promise<void>;
    request(options: {
      presentationDefinition: object;
      challenge: string;
      reason?: string;
    }): Promise<PresentationResponse>;
    /** The person issues a credential from the identity connected to this site. */
    issue(options: {
      type: string | string[];
      subject: string;
      claims: object;
      expirationDate?: string;
    }): Promise<{ credential: string }>;
    /** An OpenID4VCI offer, as a URL or an object. It resolves too where the issuer will deliver later. */
    acceptOffer(options: { offer: string | object }): Promise<void>;
  };
  sign(options: {
    message: string;
    purpose?: 'authentication' | 'assertionMethod';
    detached?: boolean;
  }): Promise<{ jws: string }>;
  /** Opens a compact JWE addressed to the key-agreement key of this site's identity. */
  decrypt(options: { jwe: string }): Promise<{ message: string }>;
  on(event: 'didChanged', listener: DidChangedListener): void;
  off(event: 'didChanged', listener: DidChangedListener): void;
}

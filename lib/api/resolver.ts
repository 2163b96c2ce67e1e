import * as v from 'valibot';
import * as work from '../dids/methods/work.ts';
import type { DidDereferencingResult, DidResolutionResult } from '../dids/resolution.ts';
import * as proofs from '../dids/resolution-proof.ts';
import { DidResolver } from '../dids/resolver.ts';
import { networkEntries, toMethodContext } from './network.ts';
import { callback, checkOptions, optionalText, passedOn, text } from './options.ts';
import type { ClockOption, NetworkOptions } from './types.ts';

export interface ResolveOptions {
  did: string;
  /** An earlier version, where the method keeps them. */
  versionId?: string;
  versionTime?: string;
  versionNumber?: string;
}

const resolveEntries = {
  did: v.string(),
  versionId: optionalText,
  versionTime: optionalText,
  versionNumber: optionalText,
};

/** Keeps results for up to five minutes. They are shared, and so frozen. */
export class Resolver {
  readonly #resolver: DidResolver;

  constructor(options: NetworkOptions = {}) {
    checkOptions(options, networkEntries);
    this.#resolver = new DidResolver(toMethodContext(options));
  }

  /** A DID that fails does not reject: see `didResolutionMetadata.error`. */
  async resolve(options: ResolveOptions): Promise<DidResolutionResult> {
    checkOptions(options, resolveEntries);
    const { did, ...version } = options;
    return this.#resolver.resolve(did, version);
  }

  /** A DID URL that fails does not reject: see `dereferencingMetadata.error`. */
  async dereference(options: { didUrl: string }): Promise<DidDereferencingResult> {
    checkOptions(options, { didUrl: v.string() });
    return this.#resolver.dereference(options.didUrl);
  }

  /** For after an update: the next look-up of the DID starts afresh. */
  invalidate(options: { did: string }): void {
    checkOptions(options, { did: text });
    this.#resolver.invalidate(options.did);
  }
}

/**
 * Checks, with no network, that a result from any resolver follows from the proof in its metadata. It shows that the
 * controller published this state, not that no newer one exists.
 */
export async function verifyResolutionProof(
  options: ResolveOptions & ClockOption & { result: unknown },
): Promise<void> {
  checkOptions(options, { ...resolveEntries, ...passedOn('result'), now: callback });
  const { did, result, now = Date.now, ...version } = options;
  return proofs.verifyResolutionProof(did, result, { now, version });
}

/** Checks that the key behind a did:work signed its document. A deactivation needs the `previous` document. */
export async function verifyWorkDocument(options: { document: unknown; previous?: unknown }): Promise<void> {
  checkOptions(options, passedOn('document', 'previous'));
  return work.verifyWorkDocument(options.document, options.previous);
}

import { BoundedCache } from '../../common/bounded-cache.ts';
import type { Clock } from '../../common/clock.ts';
import { LIMITS } from '../../common/limits.ts';
import { contextFetcher } from '../../credentials/contexts.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import type { DidServers, MethodContext } from '../../dids/method.ts';
import { DidResolver } from '../../dids/resolver.ts';
import { createHttp, type Http } from '../../http/guarded-fetch.ts';
import { isLoopback } from '../../http/url-policy.ts';
import type { SequenceNumbers } from '../identities/sequence-numbers.ts';
import type { Settings, SettingsStore } from '../settings/settings.ts';
import { perMinute } from './rate-limit.ts';

/** The way out to the network on behalf of one asker. */
export interface NetworkAccess extends VerificationContext, MethodContext {
  resolver: DidResolver;
  countResolution(): void;
}

/** Enough for a full call of credentials, each with its own issuer, status list and schema. */
const FETCHES_PER_MINUTE = 600;

/** Each answer has a cap, but that many at once would fill the memory. */
const BYTES_PER_MINUTE = 128 * 1024 * 1024;

const MAX_ASKERS = 50;

/** Each site has caches of its own: the speed of a shared one would tell it whose credentials the wallet holds. */
export class Network {
  readonly #settings: SettingsStore;
  readonly #fetch: typeof fetch;
  readonly #now: Clock;
  readonly #sequenceNumbers: SequenceNumbers;
  readonly #certificates: () => Promise<readonly string[]>;
  #byAsker = new BoundedCache<{ settings: Settings; access: NetworkAccess }>(MAX_ASKERS);

  constructor(
    settings: SettingsStore,
    fetcher: typeof fetch,
    now: Clock,
    sequenceNumbers: SequenceNumbers,
    certificates: () => Promise<readonly string[]>,
  ) {
    this.#certificates = certificates;
    this.#settings = settings;
    this.#fetch = fetcher;
    this.#now = now;
    this.#sequenceNumbers = sequenceNumbers;
  }

  forSite(origin: string): Promise<NetworkAccess> {
    return this.#access(origin, isLoopback(new URL(origin)), FETCHES_PER_MINUTE);
  }

  /** For the person's own actions, and for upkeep of what came from `origin`. */
  forWallet(origin?: string): Promise<NetworkAccess> {
    const allowLoopback = origin !== undefined && isLoopback(new URL(origin));
    return this.#access(`wallet ${allowLoopback}`, allowLoopback, Number.POSITIVE_INFINITY);
  }

  /** For after the person has changed an identity, which askers may have cached under several names. */
  forgetDocuments(): void {
    this.#byAsker = new BoundedCache(MAX_ASKERS);
  }

  async #access(asker: string, allowLoopback: boolean, fetchesPerMinute: number): Promise<NetworkAccess> {
    const [settings, trustedCertificates] = await Promise.all([this.#settings.get(), this.#certificates()]);
    const known = this.#byAsker.get(asker);
    if (known?.settings === settings) {
      // Its caches and its rations outlast a change of trust.
      if (known.access.trustedCertificates !== trustedCertificates)
        known.access = { ...known.access, trustedCertificates };
      return known.access;
    }

    const now = this.#now;
    const addresses = {
      pkarrRelays: settings.pkarrRelays ?? undefined,
      ionNode: settings.ionNode ?? undefined,
      universalResolver: settings.universalResolver ?? undefined,
    };
    const trustedOrigins = Object.values(addresses).flatMap((value) =>
      [value ?? []].flat().map((url) => new URL(url).origin),
    );
    const countFetch = perMinute(fetchesPerMinute, 'network requests', now);
    const isRationed = Number.isFinite(fetchesPerMinute);
    const countBytes = isRationed ? perMinute(BYTES_PER_MINUTE, 'bytes from the network', now) : undefined;
    const guard = (origins: string[]): Http => {
      const http = createHttp({ fetch: this.#fetch, allowLoopback, trustedOrigins: origins, countBytes });
      return async (url, request) => {
        countFetch();
        return http(url, request);
      };
    };
    // Only a method's own requests reach the person's servers: a URL in a credential, a DID or a document must not.
    const servers: DidServers = { ...addresses, http: guard(trustedOrigins) };
    const context = { http: guard([]), now, servers, sequenceNumbers: this.#sequenceNumbers };
    const access = {
      ...context,
      resolver: new DidResolver(context),
      contexts: { fetch: contextFetcher(context.http, now) },
      trustedCertificates,
      countResolution: perMinute(LIMITS.resolutionsPerMinute, 'network resolutions', now),
    };
    this.#byAsker.set(asker, { settings, access });
    return access;
  }
}

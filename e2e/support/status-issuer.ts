import type { Clock } from '../../lib/common/clock.ts';
import { type CreateCredentialOptions, createCredential, signCredential } from '../../lib/credentials/issue.ts';
import { createStatusEntry, createStatusList } from '../../lib/credentials/status/list.ts';
import { generatePrivateKey } from '../../lib/crypto/curves.ts';
import { KeyManager } from '../../lib/crypto/key-manager.ts';
import { BearerDid } from '../../lib/dids/bearer-did.ts';
import { didJwkDocument, didJwkOf } from '../../lib/dids/methods/jwk.ts';

type Purpose = 'revocation' | 'suspension';
type Options = Partial<CreateCredentialOptions>;

/** An issuer with a revocation list and a suspension list. Serve `answer` at `origin`. */
export class StatusIssuer {
  readonly did: BearerDid;
  readonly origin: string;
  readonly set: Record<Purpose, number[]> = { revocation: [], suspension: [] };
  /** Further JSON to serve, by path. */
  readonly files = new Map<string, unknown>();
  /** The path of each request. */
  readonly requests: string[] = [];
  isDown = false;
  readonly #now: Clock;

  private constructor(did: BearerDid, origin: string, now: Clock) {
    this.did = did;
    this.origin = origin;
    this.#now = now;
  }

  static async create(origin: string, now: Clock = Date.now): Promise<StatusIssuer> {
    const [key, keyManager] = [generatePrivateKey('Ed25519'), new KeyManager()];
    await keyManager.importKey({ key });
    const uri = didJwkOf(key);
    return new StatusIssuer(new BearerDid({ uri, document: didJwkDocument(uri), keyManager }), origin, now);
  }

  /** A bearer credential with no status, unless the options say otherwise. */
  issue(options: Options = {}): Promise<string> {
    const defaults = { issuer: this.did.uri, type: 'Membership', claims: { tier: 'Gold' }, now: this.#now };
    return signCredential(createCredential({ ...defaults, ...options }), this.did, { now: this.#now });
  }

  issueListed(
    index: number,
    options: Options = {},
    purposes: Purpose[] = ['revocation', 'suspension'],
  ): Promise<string> {
    const entries = purposes.map((purpose) => createStatusEntry({ url: `${this.origin}/${purpose}`, purpose, index }));
    return this.issue({ ...options, credentialStatus: entries });
  }

  async answer(url: string): Promise<Response> {
    const { pathname } = new URL(url);
    this.requests.push(pathname);
    if (this.isDown) return new Response(null, { status: 503 });
    if (this.files.has(pathname)) return Response.json(this.files.get(pathname));
    const purpose = (['revocation', 'suspension'] as const).find((name) => pathname === `/${name}`);
    if (!purpose) return new Response(null, { status: 404 });
    const now = this.#now;
    const list = await createStatusList({ url, purpose, issuer: this.did.uri, set: this.set[purpose], now });
    return new Response(await signCredential(list, this.did, { now }), { headers: { 'cache-control': 'no-store' } });
  }
}

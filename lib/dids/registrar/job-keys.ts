import { base64 } from '@scure/base';
import { fromBase64Url } from '../../common/bytes.ts';
import { invalidRequest } from '../../common/errors.ts';
import { asList } from '../../common/json.ts';
import {
  checkPrivateKey,
  generatePrivateKey,
  type KeyType,
  keyTypeOf,
  publicKeyToBytes,
  toX25519PrivateKey,
} from '../../crypto/curves.ts';
import { isSameKey, type Jwk, type PrivateJwk, toPublicJwk } from '../../crypto/jwk.ts';
import { type KeyManager, keyUriOf } from '../../crypto/key-manager.ts';
import { algorithmOf, type Signer, sign, verify } from '../../crypto/signatures.ts';
import { type DidDocument, publicKeyOf } from '../document.ts';
import type { Ask } from './job.ts';
import type { KeyAccess } from './method-registrar.ts';
import type { CheckedSecret, SecretKey } from './requests.ts';

interface HeldKey {
  privateKeyJwk: PrivateJwk;
  purpose: string[];
}

const SIGNING_REQUEST = 'signingRequest1';

/** The X25519 twins of Ed25519 keys that are among `publicKeys`, as in the document of a did:key. */
export function derivedKeys(privateKeys: PrivateJwk[], publicKeys: Jwk[]): PrivateJwk[] {
  const twins = privateKeys.filter(({ crv }) => crv === 'Ed25519').map(toX25519PrivateKey);
  return twins.filter((twin) => publicKeys.some((key) => isSameKey(key, twin)));
}

/** The keys of one operation. New private keys stay here until the operation has worked. */
export class JobKeys implements KeyAccess {
  /** Made for this operation, or sent with the request. */
  readonly #held: HeldKey[] = [];
  /** Keys that a create request brought, to be used in place of new ones. */
  #offered: { publicKeyJwk: Jwk; purpose: string[] }[] = [];
  readonly #holder: KeyManager | Ask;

  /** `holder` is whoever has the keys: the registrar's key manager, or the client. */
  constructor(holder: KeyManager | Ask, secret: CheckedSecret, { creating }: { creating: boolean }) {
    this.#holder = holder;
    for (const entry of secret.verificationMethod) {
      const publicKeyJwk = this.#accept(entry);
      if (creating) this.#offered.push({ publicKeyJwk, purpose: entry.purpose });
    }
  }

  async newKey(type: KeyType, ...roles: string[]): Promise<Jwk> {
    const index = this.#offered.findIndex(
      ({ publicKeyJwk, purpose }) =>
        publicKeyJwk.crv === type && (purpose.length === 0 || purpose.some((role) => roles.includes(role))),
    );
    const [offered] = index < 0 ? [] : this.#offered.splice(index, 1);
    if (offered) return offered.publicKeyJwk;
    if (typeof this.#holder === 'function') return this.#askForKey(this.#holder, type, roles);
    const privateKeyJwk = generatePrivateKey(type);
    this.#held.push({ privateKeyJwk, purpose: roles });
    return toPublicJwk(privateKeyJwk);
  }

  signerFor(publicKey: Jwk): Signer {
    return { publicKey, sign: (data) => this.#sign(publicKey, data) };
  }

  /** A secret for a key that the document already lists is there to sign and be stored, not to be listed again. */
  withdrawOffers(listed: Jwk[]): void {
    this.#offered = this.#offered.filter(({ publicKeyJwk }) => !listed.some((key) => isSameKey(key, publicKeyJwk)));
  }

  /** The type of the first offered key that could be the DID's main one. */
  offeredKeyType(): KeyType | undefined {
    const main = this.#offered.find(({ purpose }) => purpose.length === 0 || purpose.includes('authentication'));
    return main && keyTypeOf(main.publicKeyJwk);
  }

  hasUnusedOffer(): boolean {
    return this.#offered.length > 0;
  }

  /** The private keys to store or return, now that the document is known. */
  secretsFor(document: DidDocument): (SecretKey & HeldKey)[] {
    const listed = asList(document.verificationMethod).map((method) => ({ id: method.id, key: publicKeyOf(method) }));
    const twins = derivedKeys(
      this.#held.map(({ privateKeyJwk }) => privateKeyJwk),
      listed.map(({ key }) => key),
    );
    const all = [...this.#held, ...twins.map((privateKeyJwk) => ({ privateKeyJwk, purpose: ['keyAgreement'] }))];
    return all.map((held) => {
      const id = listed.find(({ key }) => isSameKey(key, held.privateKeyJwk))?.id;
      return { ...(id && { id }), type: 'JsonWebKey2020', controller: document.id, ...held };
    });
  }

  async #sign(publicKey: Jwk, data: Uint8Array): Promise<Uint8Array> {
    const held = this.#held.find(({ privateKeyJwk }) => isSameKey(privateKeyJwk, publicKey));
    if (held) return sign(held.privateKeyJwk, data);
    const keyUri = await keyUriOf(publicKey);
    if (typeof this.#holder !== 'function') return this.#holder.sign({ keyUri, data });

    const request = { serializedPayload: base64.encode(data), alg: algorithmOf(publicKey), kid: keyUri };
    const { signingResponse } = await this.#holder({
      action: 'signPayload',
      signingRequest: { [SIGNING_REQUEST]: { ...request, publicKeyJwk: publicKey } },
    });
    const encoded = signingResponse[SIGNING_REQUEST]?.signature ?? '';
    const signature = fromBase64Url(
      encoded.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', ''),
      'The signature',
    );
    if (await verify(publicKey, data, signature)) return signature;
    throw invalidRequest(
      'badSignature',
      `secret.signingResponse.${SIGNING_REQUEST} is not a signature by the key asked for`,
    );
  }

  async #askForKey(ask: Ask, crv: KeyType, purpose: string[]): Promise<Jwk> {
    const kty = crv.endsWith('25519') ? 'OKP' : 'EC';
    const { verificationMethod } = await ask({
      action: 'getVerificationMethod',
      verificationMethodTemplate: [{ type: 'JsonWebKey2020', purpose, publicKeyJwk: { kty, crv } }],
    });
    const [key] = verificationMethod.map((entry) => this.#accept(entry));
    if (key && keyTypeOf(key) === crv) return key;
    throw invalidRequest('invalidKey', `secret.verificationMethod must hold the ${crv} key asked for`);
  }

  #accept({ publicKeyJwk, privateKeyJwk, purpose }: CheckedSecret['verificationMethod'][number]): Jwk {
    if (typeof this.#holder === 'function') {
      if (!publicKeyJwk || privateKeyJwk)
        throw invalidRequest('invalidKey', 'With clientSecretMode, send publicKeyJwk alone');
      publicKeyToBytes(publicKeyJwk);
      return toPublicJwk(publicKeyJwk);
    }
    if (!privateKeyJwk)
      throw invalidRequest('invalidKey', 'Without clientSecretMode, a secret must have privateKeyJwk');
    this.#held.push({ privateKeyJwk: checkPrivateKey(privateKeyJwk), purpose });
    return toPublicJwk(privateKeyJwk);
  }
}

import { quote } from '../common/errors.ts';
import { asList, isJsonObject } from '../common/json.ts';
import type { Jwk } from '../crypto/jwk.ts';
import { verifyJwsSignature } from '../crypto/jws.ts';
import type { Jwt } from '../crypto/jwt.ts';
import { keyUriOf } from '../crypto/key-manager.ts';
import type { Signer } from '../crypto/signatures.ts';
import type { BearerDid } from '../dids/bearer-did.ts';
import { verifyDidSignature } from '../dids/did-signature.ts';
import type { Resolver } from '../dids/resolver.ts';
import { parseDidUrl } from '../dids/syntax.ts';
import { holderKeyOf } from './confirmation.ts';
import type { Credential } from './credential.ts';
import { isBadge, namesDid } from './data-model.ts';
import { invalid } from './errors.ts';

// Holder binding, for every format: a key that the issuer named, or else a W3C credential's subject that is a DID.

/** Whether presenting it proves that it is the presenter's. An SD-JWT's `sub` binds nothing, nor does a `mailto:`. */
export function isHolderBound({ dataModel, holderKey, subject }: Credential): boolean {
  return holderKey !== undefined || (dataModel !== undefined && namesDid(subject));
}

/** False of a bearer credential. A badge may name its earner by an `identifier` alone, such as a hashed address. */
export function isAboutSomeone(credential: Credential): boolean {
  if (credential.subject !== undefined) return true;
  if (!isBadge(credential)) return false;
  // Whoever presents a graph can write that member under another name, or derive a proof without it.
  if (credential.format === 'ldp_vc') return true;
  return asList(credential.document.credentialSubject).some((one) => isJsonObject(one) && 'identifier' in one);
}

/** The key, DID or DID URL that must sign. It throws where all that binds is a `cnf` that is not understood. */
export function boundTo(credential: Credential): Jwk | string | undefined {
  return isHolderBound(credential) ? (credential.holderKey ?? credential.subject) : holderKeyOf(credential.payload);
}

/** The key of `holder` that the credential names. */
export async function signerFor(holder: BearerDid, { holderKey }: Credential): Promise<Signer> {
  if (typeof holderKey === 'object') return holder.keyManager.getSigner({ keyUri: await keyUriOf(holderKey) });
  // An issuer may have its own spelling for the one key of a did:jwk or did:key.
  const namesMethod = holderKey?.includes('#') && !/^did:(jwk|key):/.test(holderKey);
  return holder.getSigner({ purpose: 'authentication', methodId: namesMethod ? holderKey : undefined });
}

export function verifyHolderSignature(jwt: Jwt, holderKey: Jwk | string, resolver: Resolver): Promise<Jwk> {
  if (typeof holderKey !== 'string') return verifyJwsSignature(jwt, [holderKey]);
  const did = parseDidUrl(holderKey)?.did;
  if (!did) throw invalid('malformed', `cnf.kid is not a DID URL: ${quote(holderKey)}`);
  // The issuer chose the key. The holder's own header has no say.
  return verifyDidSignature({ ...jwt, header: { ...jwt.header, kid: holderKey } }, did, 'authentication', resolver);
}

/** Who has signed a W3C presentation. */
export interface Presenter {
  did: string;
  signedWith(key: Jwk | string): Promise<boolean>;
}

/** Gives the DID that may present each credential, by its token. One that is bound to nobody is the first presenter's. */
export async function checkHolder(
  presenters: readonly [Presenter, ...Presenter[]],
  credentials: readonly Credential[],
  allowUnboundSubject = false,
): Promise<Map<string, string>> {
  const holders = new Map<string, string>();
  for (const [index, credential] of credentials.entries()) {
    const { dataModel, subject, holderKey, token } = credential;
    const wrongHolder = (fault: string): Error => invalid('wrongHolder', `Credential ${index + 1} ${fault}`);
    let holder: Presenter | undefined = presenters[0];
    if (holderKey !== undefined) {
      if (!dataModel) throw wrongHolder('is bound to a key, so it needs a key-binding JWT');
      const signed = await Promise.all(presenters.map((presenter) => presenter.signedWith(holderKey)));
      holder = presenters[signed.indexOf(true)];
      if (!holder) throw wrongHolder('is bound to a key that did not sign the presentation');
    } else if (namesDid(subject)) {
      holder = presenters.find(({ did }) => did === subject.split('#')[0]);
      if (!holder) throw wrongHolder(`is about ${quote(subject)}, who is not the holder`);
    } else if (boundTo(credential) === undefined && isAboutSomeone(credential) && !allowUnboundSubject) {
      const whom = subject === undefined ? 'someone whom it names by' : `${quote(subject)}, which is`;
      throw wrongHolder(`is about ${whom} no DID, so nothing shows that it is the holder's`);
    }
    holders.set(token, holder.did);
  }
  return holders;
}

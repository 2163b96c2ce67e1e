import { generatePrivateKey } from '../../crypto/curves.ts';
import { KeyManager } from '../../crypto/key-manager.ts';
import { BearerDid } from '../../dids/bearer-did.ts';
import { didJwkOf } from '../../dids/methods/jwk.ts';
import { didKeyOf } from '../../dids/methods/key.ts';
import { formatOf } from '../../formats/table.ts';
import type { Records } from '../../vault/records.ts';
import { documentOf } from '../cards/own-key.ts';
import type { Card } from '../cards/stored.ts';
import { type Accepted, firstUndeleted, isAccepted, seriesFor } from '../identities/derived.ts';
import type { DerivedIdentity } from '../identities/site-identity.ts';
import { connectedIdentity } from '../sites/connections.ts';

/** Its proofs cannot be linked, so a lasting signer would be all that a site could recognise. */
export function needsOneTimeSigner({ stored, credential }: Card): boolean {
  return stored.holder === undefined && Boolean(formatOf(credential).provesAfresh?.(credential));
}

/** A credential that is bound to nobody goes unsigned, unless its format travels in a signed envelope. */
export function needsSiteIdentity(card: Card): boolean {
  return (
    card.stored.holder === undefined && formatOf(card.credential).envelope !== undefined && !needsOneTimeSigner(card)
  );
}

/** Its key is stored nowhere. */
export async function oneTimeSigner(origin: string, accepted?: Accepted): Promise<BearerDid> {
  const { method = 'key', curve = 'Ed25519' } = (accepted && seriesFor(origin, accepted)) ?? {};
  const [key, keyManager] = [generatePrivateKey(curve), new KeyManager()];
  await keyManager.importKey({ key });
  const uri = method === 'key' ? didKeyOf(key) : didJwkOf(key);
  return new BearerDid({ uri, document: documentOf(uri), keyManager });
}

/** The identity that the site knows, or the one that it would get on connecting. */
export async function siteIdentityOf(
  records: Records,
  origin: string,
  now: number,
  accepted?: Accepted,
): Promise<DerivedIdentity> {
  const connected = await connectedIdentity(records, origin);
  if (connected && (!accepted || isAccepted(connected, accepted))) return { identity: connected, privateKeys: [] };
  return firstUndeleted(records, (accepted && seriesFor(origin, accepted)) ?? { origin, method: 'jwk' }, now);
}

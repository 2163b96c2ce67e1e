import { formatOf } from '../../formats/table.ts';
import type { Records } from '../../vault/records.ts';
import type { Card } from '../cards/stored.ts';
import { type Accepted, firstUndeleted, isAccepted, seriesFor } from '../identities/derived.ts';
import type { DerivedIdentity } from '../identities/site-identity.ts';
import { connectedIdentity } from '../sites/connections.ts';

/** A credential that is bound to nobody goes unsigned, unless its format travels in a signed envelope. */
export function needsSiteIdentity({ stored, credential }: Card): boolean {
  return stored.holder === undefined && formatOf(credential).envelope !== undefined;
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

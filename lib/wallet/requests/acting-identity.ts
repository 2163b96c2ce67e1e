import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import type { BearerDid } from '../../dids/bearer-did.ts';
import { bearerOf, identityView } from '../identities/stored.ts';
import { requireConnection } from '../sites/connections.ts';
import type { IdentityView } from '../view-models.ts';
import type { Unlocked } from './kind.ts';

// For the requests in which the site's connected identity acts.

export const shownIdentitySchema = v.object({ did: v.string() });

export function identityChanged(): Web5Error {
  return new Web5Error('invalidRequest', "The site's identity has changed since it was shown", {
    reason: 'identityChanged',
  });
}

export async function actingView({ records, origin }: Unlocked): Promise<IdentityView> {
  return identityView(await requireConnection(records, origin));
}

/** With `shownDid`, it refuses to act as another identity than the one that the person saw. */
export async function actingIdentity({ records, origin }: Unlocked, shownDid?: string): Promise<BearerDid> {
  const identity = await requireConnection(records, origin);
  if (shownDid !== undefined && shownDid !== identity.did) throw identityChanged();
  return bearerOf(records, identity);
}

import { Web5Error } from '../../common/errors.ts';
import { type Change, put } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { logActivity } from '../activity/log.ts';
import { hasOwnPhrase } from '../recovery/phrases.ts';
import { connectedIdentity, requireConnection, sites } from '../sites/connections.ts';
import type { IdentityView } from '../view-models.ts';
import type { Wallet } from '../wallet.ts';
import { isAccepted, seriesFor, unheldIdentities } from './derived.ts';
import { type PublicationState, publicationStateOf } from './publication-state.ts';
import { type DerivedIdentity, keepDerived } from './site-identity.ts';
import { IDENTITY_METHODS, type Identity, identities, identityView, methodOf } from './stored.ts';

// Which of the person's identities a site may get.

export interface IdentityOption {
  identity: IdentityView;
  /**
   * `site`: for this site alone, and used before. `new`: the same, but unused. `deleted`: the same, but deleted since.
   * `shared`: other sites may know it.
   */
  scope: 'site' | 'new' | 'shared' | 'deleted';
  publication: PublicationState;
}

interface SiteContext {
  wallet: Wallet;
  records: Records;
  origin: string;
  /** Those on which the site can verify a signature. Any, unless given. */
  curves?: readonly string[] | undefined;
}

type Candidate = DerivedIdentity & Pick<IdentityOption, 'scope'>;

/** Never another site's identity: offering it would invite linking the two. */
async function candidates(methods: readonly string[], context: SiteContext): Promise<Candidate[]> {
  const { wallet, records, origin, curves } = context;
  const held = (await records.all(identities))
    .map(({ value }) => value)
    .filter(({ derivedFor }) => !derivedFor || derivedFor.origin === origin)
    .filter((identity) => !identity.singleUse && !identity.deactivated && isAccepted(identity, { methods, curves }))
    .map((identity): Candidate => ({ identity, privateKeys: [], scope: identity.derivedFor ? 'site' : 'shared' }));
  const series = seriesFor(origin, { methods, curves });
  if (!series || (held.length > 0 && !(await hasOwnPhrase(records)))) return held;
  const { unused, deleted } = await unheldIdentities(records, series, wallet.now());
  return [
    ...held.filter(({ scope }) => scope === 'site'),
    { ...unused, scope: 'new' },
    ...held.filter(({ scope }) => scope === 'shared'),
    ...deleted.map((derived): Candidate => ({ ...derived, scope: 'deleted' })),
  ];
}

/** The first is the default: the connected one if it is among them, and one that works before one that does not. */
export async function identityOptions(methods: readonly string[], context: SiteContext): Promise<IdentityOption[]> {
  const current = await connectedIdentity(context.records, context.origin);
  const rank = ({ identity, publication }: IdentityOption): number =>
    identity.did === current?.did ? 0 : 1 + Number(publication !== 'ready');
  return (await candidates(methods, context))
    .map(({ identity, scope }) => ({
      identity: identityView(identity),
      scope,
      publication: publicationStateOf(identity, context.wallet.now()),
    }))
    .sort((one, other) => rank(one) - rank(other));
}

/** The option with this DID, stored by now if the wallet did not hold it. */
export async function takeOption(did: string, methods: readonly string[], context: SiteContext): Promise<Identity> {
  const chosen = (await candidates(methods, context)).find(({ identity }) => identity.did === did);
  if (!chosen) throw new Web5Error('invalidRequest', 'This identity is not on offer');
  return chosen.privateKeys.length > 0 ? keepDerived(context.records, chosen) : chosen.identity;
}

export function connectionChanges(did: string, { wallet, origin }: SiteContext, purpose?: string): Change[] {
  return [
    put(sites, origin, { origin, did, connectedAt: wallet.now() }),
    logActivity(wallet, { kind: 'connected', origin, did, purpose }),
  ];
}

/** The site is not asking, so all that is known of its wishes is that it took the present method. That comes first. */
async function methodsForSwitch({ records, origin }: SiteContext): Promise<string[]> {
  return [methodOf((await requireConnection(records, origin)).did), ...IDENTITY_METHODS];
}

export async function switchOptions(context: SiteContext): Promise<IdentityOption[]> {
  return identityOptions(await methodsForSwitch(context), context);
}

export async function switchIdentity(did: string, context: SiteContext): Promise<void> {
  await takeOption(did, await methodsForSwitch(context), context);
  await context.records.commit(connectionChanges(did, context));
}

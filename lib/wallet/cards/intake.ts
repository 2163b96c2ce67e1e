import { Web5Error } from '../../common/errors.ts';
import { asList } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import type { Attachments, Credential, VerificationContext } from '../../credentials/credential.ts';
import { parseDidUrl } from '../../dids/syntax.ts';
import { isKeptAsFile } from '../../formats/files/badge.ts';
import { provenDomain } from '../../formats/issuer-domain.ts';
import { decodeCredential } from '../../formats/table.ts';
import { verifyForKeeping } from '../../formats/verify.ts';
import { type Change, remove, update } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { logActivity } from '../activity/log.ts';
import { firstUndeleted } from '../identities/derived.ts';
import { DERIVED_METHODS, type DerivedIdentity, keepDerived } from '../identities/site-identity.ts';
import { type Identity, identities, identityView } from '../identities/stored.ts';
import { keys } from '../keys.ts';
import { hasOwnPhrase } from '../recovery/phrases.ts';
import type { CredentialView } from '../view-models.ts';
import type { Wallet } from '../wallet.ts';
import { bindingOf } from './binding.ts';
import { type Dress, mergeDress, withLogos } from './dress.ts';
import { listIndex } from './indexes.ts';
import { keyNamedBy, type OwnKey } from './own-key.ts';
import { readChecks } from './status.ts';
import { attachments, type Card, cardIdOf, credentials, type Instance, openCard, type StoredCard } from './stored.ts';
import { credentialView, loggedCard } from './views.ts';

// The one way in for credentials, whether a site, a file or an issuer's offer brings them.

/** What verification found. Plain JSON, since it may wait for the person. */
export type IncomingCard = Omit<StoredCard, 'savedAt' | 'origin' | 'holder' | 'keyUri'> &
  Dress & {
    attachments?: Attachments | undefined;
  };

export interface IncomingView {
  credential: CredentialView;
  alreadySaved: boolean;
  /** Its subject is none of the person's identities, so it cannot be saved. */
  foreign: boolean;
}

export interface IntakeContext {
  wallet: Wallet;
  records: Records;
  origin?: string | undefined;
  /** Whom a credential may name, besides the site's own identity. Any of the person's identities unless given. */
  holders?: readonly Identity[];
  /** The keys that were made for these credentials. One that none of them names is deleted. */
  freshKeys?: readonly string[];
  /** For the person's own import: the identities that came with it. One is stored only with a card that names it. */
  imported?: readonly DerivedIdentity[];
}

export function foreignSubject(): Web5Error {
  return new Web5Error('invalidCredential', 'A credential was issued to someone else', { reason: 'foreignSubject' });
}

/** The DID under which a badge of another wallet is kept. Only the person's own import may bring one. */
export function holderElsewhere(credential: Credential, { imported }: IntakeContext): string | undefined {
  const mayBeKept = imported && isKeptAsFile(credential) && credential.holderKey === undefined;
  return mayBeKept ? parseDidUrl(credential.subject ?? '')?.did : undefined;
}

export async function verifyOne(token: string, context: VerificationContext, origin?: string): Promise<IncomingCard> {
  const { credential, status, issuerProof, attachments } = await verifyForKeeping(token, context);
  return {
    token,
    ...(attachments && { attachments }),
    status,
    statusCheckedAt: context.now(),
    issuerDomain: await provenDomain(credential.issuer, context, { issuerProof, origins: asList(origin) }),
    unlistedCertificate: issuerProof?.by === 'certificate' && !issuerProof.trusted,
  };
}

/** The error names the first credential that fails, as `credentials[index]`. `origin` may prove to be the issuer's. */
export async function verifyIncoming(
  tokens: readonly string[],
  context: VerificationContext,
  origin?: string,
): Promise<IncomingCard[]> {
  const distinct = [...new Set(tokens)];
  const results = await Promise.allSettled(distinct.map((token) => verifyOne(token, context, origin)));
  return results.map((result, index) => {
    if (result.status === 'fulfilled') return result.value;
    const error: unknown = result.reason;
    if (!(error instanceof Web5Error)) throw error;
    const which = `credentials[${tokens.indexOf(distinct[index] ?? '')}]`;
    throw new Web5Error(error.code, `${which}: ${error.message}`, { reason: error.reason });
  });
}

interface Bound {
  kept: Attachments | undefined;
  held: Card;
  foreign: boolean;
  /** Its holder, where the phrase or an import gives that identity but the wallet has not stored it. */
  recovered: DerivedIdentity | undefined;
}

/** After a restore from the phrase, a site may hand a credential over again before it asks to connect. */
async function derivableFor({ wallet, records, origin }: IntakeContext): Promise<DerivedIdentity[]> {
  if (origin === undefined || !(await hasOwnPhrase(records))) return [];
  return Promise.all(DERIVED_METHODS.map((method) => firstUndeleted(records, { origin, method }, wallet.now())));
}

/** Finds the key of a credential that names no identity: one that was made for it, or that a held card has. */
export function ownKeyFinder(context: IntakeContext): (credential: Credential) => Promise<OwnKey | undefined> {
  const { records, holders, freshKeys } = context;
  const readKeys = async (): Promise<Set<string | undefined>> =>
    new Set(holders ? freshKeys : (await records.rows(credentials, listIndex)).map(({ value }) => value.keyUri));
  let allowed: ReturnType<typeof readKeys> | undefined;
  return async (credential) => {
    const named = await keyNamedBy(credential);
    allowed ??= readKeys();
    return (await allowed).has(named?.keyUri ?? '') ? named : undefined;
  };
}

/** An instance that was exported and comes back is its card, or it could be sent a second time unnoticed. */
async function idOf(token: string, ownKey: OwnKey | undefined, { records, freshKeys }: IntakeContext): Promise<string> {
  const rows = ownKey && !freshKeys ? await records.rows(credentials, listIndex) : [];
  const withKey = rows.filter(({ value }) => value.keyUri === ownKey?.keyUri).map(({ name }) => name);
  const cards = withKey.length > 0 ? await records.getMany(credentials, withKey) : [];
  return cards.find(({ value }) => value.token === token)?.name ?? cardIdOf(token);
}

async function bind(verified: readonly IncomingCard[], context: IntakeContext): Promise<Bound[]> {
  const { wallet, records, origin } = context;
  const known = context.holders ?? (await records.all(identities)).map(({ value }) => value);
  const derivable = context.imported ?? (await derivableFor(context));
  const possible = [...known, ...derivable.map(({ identity }) => identity)];
  const checks = await readChecks(records);
  const ownKeyOf = ownKeyFinder(context);
  const bound = verified.map(async ({ attachments: kept, ...one }) => {
    const credential = decodeCredential(one.token);
    const binding = bindingOf(credential, possible);
    const ownKey = binding === 'foreign' ? await ownKeyOf(credential) : undefined;
    const stranger = binding === 'foreign' && !ownKey ? holderElsewhere(credential, context) : undefined;
    const holder = typeof binding === 'string' ? stranger : binding.did;
    return {
      held: openCard(
        await idOf(one.token, ownKey, context),
        { ...one, savedAt: wallet.now(), origin, holder, ...ownKey, ...(stranger && { elsewhere: true }) },
        checks,
      ),
      kept,
      foreign: binding === 'foreign' && !ownKey && !stranger,
      recovered: derivable.find(({ identity }) => identity === binding),
    };
  });
  return Promise.all(bound);
}

/** Who signs for each token of a batch. It throws if one is someone else's. */
export async function bindInstances(
  tokens: readonly string[],
  found: IncomingCard,
  context: IntakeContext,
): Promise<Instance[]> {
  const bound = await bind(
    tokens.map((token) => ({ ...found, token })),
    context,
  );
  if (bound.some(({ foreign }) => foreign)) throw foreignSubject();
  return bound.map(({ held: { stored } }) => ({ token: stored.token, holder: stored.holder, keyUri: stored.keyUri }));
}

/** Saving again forgets nothing: a list or a domain's proof may merely be out of reach just now. */
function savedAgain(earlier: StoredCard | undefined, again: StoredCard): StoredCard {
  if (!earlier) return again;
  // The card has gone on to another instance.
  if (earlier.token !== again.token) return earlier;
  const { status, statusCheckedAt } = earlier.status === 'revoked' || again.status === 'unknown' ? earlier : again;
  return {
    ...earlier,
    ...again,
    status,
    statusCheckedAt,
    savedAt: earlier.savedAt,
    elsewhere: again.elsewhere,
    origin: earlier.origin ?? again.origin,
    issuerDomain: again.issuerDomain ?? (again.unlistedCertificate ? undefined : earlier.issuerDomain),
    ...mergeDress(again, earlier),
  };
}

export async function incomingViews(
  verified: readonly IncomingCard[],
  context: IntakeContext,
): Promise<IncomingView[]> {
  const { wallet, records } = context;
  const checks = await readChecks(records);
  return Promise.all(
    (await bind(verified, context)).map(async ({ held: { id, stored }, foreign, recovered }) => {
      const earlier = await records.get(credentials, id);
      const credential = await credentialView(records, openCard(id, savedAgain(earlier, stored), checks), wallet.now());
      const holder = recovered ? identityView(recovered.identity) : credential.holder;
      return { credential: { ...credential, holder }, alreadySaved: earlier !== undefined, foreign };
    }),
  );
}

/** The changes that save them all. It throws if one is someone else's. */
export async function saveIncoming(verified: readonly IncomingCard[], context: IntakeContext): Promise<Change[]> {
  const { wallet, records, origin } = context;
  const bound = await bind(await withLogos(verified, () => wallet.network.forWallet(origin)), context);
  if (bound.some(({ foreign }) => foreign)) throw foreignSubject();
  for (const { recovered } of bound) if (recovered) await keepDerived(records, recovered);
  const logged = bound.map(({ held }) => loggedCard(held));
  const changes: Change[] = bound.map(({ held: { id, stored } }) =>
    update(credentials, id, (earlier) => savedAgain(earlier, stored)),
  );
  // What was kept first stays: the card was shown with it.
  for (const { held, kept } of bound)
    if (kept) changes.push(update(attachments, held.id, (earlier) => ({ ...kept, ...earlier })));
  const unused = context.freshKeys?.filter((keyUri) => !bound.some(({ held }) => held.stored.keyUri === keyUri)) ?? [];
  changes.push(...unused.map((keyUri) => remove(keys, keyUri)));
  // An import can hold thousands, which one entry of the log could not show.
  for (let start = 0; start < logged.length; start += LIMITS.credentialsPerCall) {
    const some = logged.slice(start, start + LIMITS.credentialsPerCall);
    changes.push(logActivity(wallet, { kind: 'saved', origin, credentials: some }));
  }
  return changes;
}

import { type DidDocument, methodsFor, RELATIONSHIPS, type Relationship } from '../../dids/document.ts';
import type { HostedFile } from '../../dids/registrar/method-registrar.ts';
import { openRegistration } from '../../dids/registrar/methods.ts';
import type { Entry } from '../../vault/collection.ts';
import type { IdentityView } from '../view-models.ts';
import { documentKeys } from './held-keys.ts';
import { HOSTED_METHODS, type PublicationState, publicationStateOf } from './publication-state.ts';
import { type IdentityContext, registrationOf } from './registry.ts';
import { type Identity, identities, identityView, isOfMethod, methodOf } from './stored.ts';

export interface IdentitySummary extends IdentityView {
  /** Names it in the page's address, which the browser's history keeps and which must not give the DID away. */
  position: number;
  createdAt: number;
  deactivated: boolean;
  singleUse: boolean;
  publication: PublicationState;
}

export interface KeyView {
  id: string;
  keyType: string | undefined;
  purposes: Relationship[];
  /** The key that a did:dht is made of. */
  permanent: boolean;
}

export interface IdentityDetails extends IdentitySummary, Pick<Identity, 'problem' | 'retention'> {
  document: DidDocument;
  keys: KeyView[];
  /** Why it cannot be changed, if it cannot. */
  frozen: 'immutable' | 'notManaged' | 'deactivated' | 'noIonNode' | undefined;
  /** Whether there is anything to publish, and anywhere to publish it. */
  publishable: boolean;
  publishedAt: number | undefined;
  files: HostedFile[];
  /** Its entries in the did:dht type index. */
  types: number[];
}

export function identitySummary({ position, value }: Entry<Identity>, now: number): IdentitySummary {
  const { createdAt, deactivated = false, singleUse = false } = value;
  return {
    ...identityView(value),
    position,
    createdAt,
    deactivated,
    singleUse,
    publication: publicationStateOf(value, now),
  };
}

function keyViews(document: DidDocument): KeyView[] {
  const listed = RELATIONSHIPS.map((purpose) => new Set(methodsFor(document, purpose).map(({ id }) => id)));
  return [...documentKeys(document)].map(([id, key]) => ({
    id,
    keyType: key?.crv ?? key?.kty,
    purposes: RELATIONSHIPS.filter((_, index) => listed[index]?.has(id)),
    permanent: methodOf(document.id) === 'dht' && id === `${document.id}#0`,
  }));
}

function whyUnpublishable({ did, registration }: Identity, hasIonNode: boolean): IdentityDetails['frozen'] {
  if (isOfMethod(did, ['jwk', 'key'])) return 'immutable';
  if (!registration?.state) return 'notManaged';
  return methodOf(did) === 'ion' && !hasIonNode ? 'noIonNode' : undefined;
}

function filesOf(identity: Identity): HostedFile[] {
  if (!isOfMethod(identity.did, HOSTED_METHODS) || !identity.registration?.state) return [];
  const [method, current] = openRegistration(registrationOf(identity));
  return method.files?.(current) ?? [];
}

export async function identityDetails(
  position: number,
  { wallet, records }: IdentityContext,
): Promise<IdentityDetails | null> {
  const entry = (await records.all(identities)).find((candidate) => candidate.position === position);
  if (!entry) return null;
  const { document, deactivated, registration, problem, retention } = entry.value;
  const obstacle = whyUnpublishable(entry.value, (await wallet.settings.get()).ionNode !== null);
  const types = registration?.state?.types;
  return {
    ...identitySummary(entry, wallet.now()),
    document,
    keys: keyViews(document),
    frozen: deactivated ? 'deactivated' : obstacle,
    publishable: obstacle === undefined,
    publishedAt: registration?.publishedAt,
    problem,
    retention,
    files: filesOf(entry.value),
    types: Array.isArray(types) ? types.filter((type) => typeof type === 'number') : [],
  };
}

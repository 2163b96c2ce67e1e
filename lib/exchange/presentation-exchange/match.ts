import type { Budget } from '../../common/budget.ts';
import { Web5Error } from '../../common/errors.ts';
import type { Credential, CredentialStatus } from '../../credentials/credential.ts';
import { formatOf } from '../../formats/table.ts';
import type { Matching, Query, RequestedClaim } from '../matching.ts';
import { formatWithholds } from '../rules.ts';
import { queryIdsOf } from '../selection.ts';
import { allowsStatus, budgetFor, matchFields, shortfallsOf } from './constraints.ts';
import type { Definition, Descriptor } from './definition.ts';
import type { FieldMatch } from './field.ts';
import { mayRestOnHiding, pathsToDisclose } from './hidden-elements.ts';
import { whyNotFor } from './mismatch.ts';

export interface MatchOptions {
  /** For descriptors with `statuses`. Without it every credential counts as active. */
  statusOf?: ((credential: Credential) => CredentialStatus) | undefined;
  /** Whether the protocol has a session transcript, which some formats need. */
  hasTranscript?: boolean | undefined;
}

/** One entry for each claim, which is optional only if every field that asks for it says so. */
function requestedClaims(matches: FieldMatch[], credential: Credential): RequestedClaim[] {
  const claims = new Map<string, RequestedClaim>();
  const seen = formatOf(credential).seenDerived?.(credential);
  for (const match of matches) {
    const unprovable = seen && mayRestOnHiding(match, { ...credential, derived: true }, () => seen);
    const { optional, purpose, intent_to_retain: retained } = match.field.json;
    for (const path of credential.selective
      ? pathsToDisclose(match, credential)
      : match.found.map((found) => found.path)) {
      const key = JSON.stringify(path);
      const earlier = claims.get(key);
      claims.set(key, {
        path,
        optional: optional && (earlier?.optional ?? true),
        purpose: earlier?.purpose ?? purpose,
        retained: earlier?.retained || retained,
        ...((earlier?.unprovable || unprovable) && { unprovable: true }),
      });
    }
  }
  return [...claims.values()];
}

/** Plain paths find the same places in one credential after another, and so the same claims are requested. */
function findSamePlaces(one: FieldMatch[], other: FieldMatch[]): boolean {
  return (
    one.length === other.length &&
    one.every(({ path, found }, index) => {
      const twin = other[index];
      return twin?.path === path && path.steps !== undefined && twin.found[0]?.path === found[0]?.path;
    })
  );
}

function claimLister(): typeof requestedClaims {
  let last: { matches: FieldMatch[]; selective: Credential['selective']; requested: RequestedClaim[] } | undefined;
  return (matches, credential) => {
    if (formatOf(credential).seenDerived?.(credential)) return requestedClaims(matches, credential);
    if (!last || last.selective !== credential.selective || !findSamePlaces(last.matches, matches)) {
      last = { matches, selective: credential.selective, requested: requestedClaims(matches, credential) };
    }
    return last.requested;
  };
}

function matchWithin(descriptor: Descriptor, credential: Credential, budget: Budget): FieldMatch[] | undefined {
  try {
    const matches = matchFields(descriptor, credential, budget, credential.selective);
    return Array.isArray(matches) ? matches : undefined;
  } catch (error) {
    // An error would reach the site without consent, and tell it that the wallet holds such a credential.
    if (error instanceof Web5Error) return undefined;
    throw error;
  }
}

/** Finds the candidates for each descriptor, in time linear in the number of credentials. It checks no signature. */
export function matchDefinition(
  definition: Definition,
  credentials: readonly Credential[],
  { statusOf = () => 'valid', hasTranscript }: MatchOptions = {},
): Matching {
  const { name, purpose, rule, sameSubject } = definition;
  // A descriptor in a group that no requirement names is not asked for.
  const asked = new Set(queryIdsOf(rule));
  const searches = definition.descriptors
    .filter(({ id }) => asked.has(id))
    .map((descriptor) => {
      const { id, name, purpose, wanted } = descriptor;
      const whyNot = whyNotFor(definition, descriptor);
      const query: Query = { id, name, purpose, wanted, multiple: false, candidates: [], withheld: [], whyNot };
      return { descriptor, query, seen: new Set<string>(), claimsFor: claimLister() };
    });

  for (const credential of credentials) {
    if (!hasTranscript && formatOf(credential).signsTranscript) continue;
    const budget = budgetFor(definition, credential);
    for (const { descriptor, query, seen, claimsFor } of searches) {
      if (budget.isSpent) break;
      const matches = matchWithin(descriptor, credential, budget);
      if (!matches || seen.has(credential.token)) continue;
      seen.add(credential.token);
      if (descriptor.statuses && !allowsStatus(descriptor, statusOf(credential))) continue;
      const shortfall = shortfallsOf(descriptor, credential, matches).find((one) => one.directive === 'required');
      const candidate = { credential, requested: claimsFor(matches, credential) };
      const reason = shortfall?.reason ?? formatWithholds(candidate);
      if (!reason) query.candidates.push(candidate);
      else if (reason !== 'notSelfIssued') query.withheld.push({ credential, reason });
    }
  }
  return { name, purpose, queries: searches.map(({ query }) => query), rule, sameSubject: sameSubject.required };
}

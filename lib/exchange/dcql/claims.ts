import { isJsonObject, type JsonObject } from '../../common/json.ts';
import { pathKey } from '../../credentials/claims.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import { formatOf } from '../../formats/table.ts';
import type { RequestedClaim } from '../matching.ts';
import type { Unmet } from '../mismatch.ts';
import type { ClaimQuery, CredentialQuery } from './query.ts';

interface Selected {
  path: ClaimPath;
  value: unknown;
}

/** Undefined where the value is of the wrong kind for the step. */
function descend({ path, value }: Selected, step: string | number | null): Selected[] | undefined {
  if (typeof step === 'string') {
    if (!isJsonObject(value)) return undefined;
    return Object.hasOwn(value, step) ? [{ path: [...path, step], value: value[step] }] : [];
  }
  if (!Array.isArray(value)) return undefined;
  if (step === null) return value.map((element, index) => ({ path: [...path, index], value: element }));
  return step < value.length ? [{ path: [...path, step], value: value[step] }] : [];
}

/** Processes a claims path pointer (OpenID4VP 1.0, section 7.1.1). Its errors select nothing. */
function select(document: JsonObject, pointer: ClaimQuery['path']): Selected[] {
  let selection: Selected[] = [{ path: [], value: document }];
  for (const step of pointer) {
    const next = selection.map((selected) => descend(selected, step));
    if (!next.every((children) => children !== undefined)) return [];
    selection = next.flat();
    if (selection.length === 0) break;
  }
  return selection;
}

function selectOrStandIn(credential: Credential, pointer: ClaimQuery['path']): Selected[] {
  // Section 7.2.1: an mdoc's namespace alone would stand for every element in it.
  if (pointer.length < (formatOf(credential).wire.stepsToClaim ?? 1)) return [];
  const selected = select(credential.document, pointer);
  if (selected.length > 0 || !pointer.every((step) => step !== null)) return selected;
  const standIn = formatOf(credential).standIn?.(credential, pointer);
  return standIn ? select(credential.document, [...standIn]) : [];
}

type ClaimFinder = (credential: Credential) => RequestedClaim[];

function claimFinder({ path: pointer, values, intent_to_retain }: ClaimQuery): ClaimFinder {
  const expected = values && new Set<unknown>(values);
  return (credential) =>
    selectOrStandIn(credential, pointer)
      .filter(({ value }) => expected?.has(value) ?? true)
      .map(({ path }) => ({ path, optional: false, ...(intent_to_retain && { retained: true }) }));
}

function findAll(finders: ClaimFinder[], credential: Credential): RequestedClaim[] | undefined {
  const byPath = new Map<string, RequestedClaim>();
  for (const find of finders) {
    const found = find(credential);
    if (found.length === 0) return undefined;
    for (const claim of found) {
      const key = JSON.stringify(claim.path);
      byPath.set(key, { ...byPath.get(key), ...claim });
    }
  }
  return [...byPath.values()];
}

/** Gives the claims of the first set that a credential holds whole, or undefined (section 6.4.1). */
export function claimSelector(query: CredentialQuery): (credential: Credential) => RequestedClaim[] | undefined {
  const { claims = [], claim_sets } = query;
  const byId = new Map(claims.map((claim, index) => [claim.id ?? index, claimFinder(claim)]));
  const sets = claim_sets?.map((ids) => ids.flatMap((id) => byId.get(id) ?? [])) ?? [[...byId.values()]];
  return (credential) => {
    for (const finders of sets) {
      const requested = findAll(finders, credential);
      if (requested) return requested;
    }
    return undefined;
  };
}

/** The elements on the way to what was found that the query names by their index. */
export function indexedElements({ claims = [] }: CredentialQuery, found: RequestedClaim[]): ClaimPath[] {
  const indexing = claims.filter(({ path }) => path.some((step) => typeof step === 'number'));
  return indexing.flatMap(({ path: pointer }) =>
    found
      .filter(
        ({ path }) => path.length === pointer.length && pointer.every((step, at) => step === null || step === path[at]),
      )
      .flatMap(({ path }) => pointer.flatMap((step, at) => (typeof step === 'number' ? [path.slice(0, at + 1)] : []))),
  );
}

/** Hidden elements vanish from a list, so an index means the same to the verifier only if those before it go too. */
export function withEarlierElements(
  credential: Credential,
  query: CredentialQuery,
  found: RequestedClaim[],
): RequestedClaim[] {
  const furthest = new Map<string, { list: ClaimPath; length: number }>();
  for (const element of indexedElements(query, found)) {
    const [list, length] = [element.slice(0, -1), Number(element.at(-1))];
    if (length > (furthest.get(pathKey(list))?.length ?? 0)) furthest.set(pathKey(list), { list, length });
  }
  if (furthest.size === 0 || !credential.selective) return found;
  const leavesGap = formatOf(credential)
    .reveals(credential)
    .leavesGap?.(found.map(({ path }) => path));
  if (!leavesGap) return found;
  const earlier = [...furthest.values()].flatMap(({ list, length }) =>
    Array.from({ length }, (_, at) => [...list, at]),
  );
  return [...earlier.filter(leavesGap).map((path) => ({ path, optional: false })), ...found];
}

/** Marks what the query finds by an index that the credential's reader could not rely on. */
export function withUnprovable(
  credential: Credential,
  query: CredentialQuery,
  found: RequestedClaim[],
): RequestedClaim[] {
  const seen = formatOf(credential).seenDerived?.(credential);
  if (!seen) return found;
  return found.map((claim) =>
    indexedElements(query, [claim]).some((element) => seen.mayHideBeside(element, 'before'))
      ? { ...claim, unprovable: true }
      : claim,
  );
}

/** What a credential lacks of the set that it comes closest to. */
export function unmetClaims({ claims = [], claim_sets }: CredentialQuery, credential: Credential): Unmet[] {
  const unmet = claims.filter((claim) => claimFinder(claim)(credential).length === 0);
  const bySet = claim_sets?.map((ids) => unmet.filter(({ id }) => id !== undefined && ids.includes(id))) ?? [unmet];
  const [closest = []] = bySet.toSorted((one, other) => one.length - other.length);
  return closest.map(({ path }) => ({ steps: path, present: selectOrStandIn(credential, path).length > 0 }));
}

import type { Budget } from '../../common/budget.ts';
import { isJsonObject, type JsonObject } from '../../common/json.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import { idOf } from '../../credentials/data-model.ts';
import { formatOf } from '../../formats/table.ts';
import { type Found, type JsonPath, valueAt } from './json-path.ts';

// Verifiers write paths into the credential (`$.issuer`) and into its JWT (`$.vc.issuer`, `$.iss`). Both run against
// one root: the document, with `vc` and the JWT's registered claims laid over it. Trying one root and then the other
// would let an issuer pass for another, by putting `iss` inside `vc` or `issuer` beside it.
// For the same reason, each name for the issuer reads the one that the signature proves, in an SD-JWT too.

/** The values that a path selects, each with its place in the credential's `document`. */
export type ClaimFinder = (credential: Credential, budget: Budget) => readonly Found[];

interface JwtClaim {
  read(credential: Credential): unknown;
  /** Where the document keeps the same fact. */
  place(credential: Credential): ClaimPath;
}

const timeClaim = (name: string, version1: string, version2: string): JwtClaim => ({
  read: ({ payload }) => payload[name],
  place: ({ dataModel }) => [dataModel === '1.1' ? version1 : version2],
});

function issuerOf({ document, issuer }: Credential): unknown {
  return isJsonObject(document.issuer) ? { ...document.issuer, id: issuer } : issuer;
}

/** The object itself, unless it names some other issuer. */
function withProvenIssuer(object: unknown, { issuer }: Credential): unknown {
  if (!isJsonObject(object)) return object;
  const unproven = ['iss', 'issuer'].filter((name) => object[name] !== undefined && idOf(object[name]) !== issuer);
  return unproven.length === 0 ? object : { ...object, ...Object.fromEntries(unproven.map((name) => [name, issuer])) };
}

const DATA_MODEL_CLAIMS = new Map<unknown, JwtClaim>([
  ['vc', { read: (credential) => withProvenIssuer(credential.document, credential), place: () => [] }],
  ['issuer', { read: issuerOf, place: () => ['issuer'] }],
  ['iss', { read: ({ issuer }) => issuer, place: () => ['issuer'] }],
  ['sub', { read: ({ subject }) => subject, place: () => ['credentialSubject', 'id'] }],
  ['jti', { read: ({ payload }) => payload.jti, place: () => ['id'] }],
  ['iat', timeClaim('iat', 'issuanceDate', 'validFrom')],
  ['nbf', timeClaim('nbf', 'issuanceDate', 'validFrom')],
  ['exp', timeClaim('exp', 'expirationDate', 'validUntil')],
]);

const FLAT_CLAIMS = new Map<unknown, JwtClaim>([
  ['vc', { read: (credential) => withProvenIssuer(credential.document.vc, credential), place: () => ['vc'] }],
  ['issuer', { read: ({ issuer }) => issuer, place: () => ['iss'] }],
  ['iss', { read: ({ issuer }) => issuer, place: () => ['iss'] }],
]);

const NOTHING: readonly Found[] = [];

const overlayOf = ({ dataModel }: Credential): Map<unknown, JwtClaim> => (dataModel ? DATA_MODEL_CLAIMS : FLAT_CLAIMS);

function rootOf(credential: Credential, budget: Budget): JsonObject {
  const overlay = overlayOf(credential);
  const members = [
    ...Object.entries(credential.document).filter(([name]) => !overlay.has(name)),
    ...[...overlay].map(([name, claim]) => [name, claim.read(credential)]),
  ];
  budget.spend(members.length);
  return Object.fromEntries(members.filter(([, value]) => value !== undefined));
}

function generalFinder(path: JsonPath): ClaimFinder {
  return (credential, budget) =>
    path.select(rootOf(credential, budget), budget).map((found) => {
      const claim = overlayOf(credential).get(found.path[0]);
      return claim ? { path: [...claim.place(credential), ...found.path.slice(1)], value: found.value } : found;
    });
}

function standInFor(credential: Credential, lacking: ClaimPath): readonly Found[] {
  const path = formatOf(credential).standIn?.(credential, lacking);
  return path ? [{ path, value: valueAt(credential.document, path) }] : NOTHING;
}

function plainFinder(steps: ClaimPath): ClaimFinder {
  const rest = steps.slice(1);
  return (credential) => {
    const claim = overlayOf(credential).get(steps[0]);
    const value = claim ? valueAt(claim.read(credential), rest) : valueAt(credential.document, steps);
    if (value === undefined) return standInFor(credential, steps);
    if (!claim) return [{ path: steps, value }];
    const place = claim.place(credential);
    return [{ path: place.length === 0 ? rest : [...place, ...rest], value }];
  };
}

/** A search for `issuer` at any depth would find a claim of that name, which anyone can write. */
export function anchorIssuer(source: string): string {
  return source.replace(/^\$\.\.(?:(iss|issuer)(?=$|[.[])|\[(['"])(iss|issuer)\2\])/, '$$.$1$3');
}

/**
 * An issuer is written as an id or as an object, and a verifier cannot know which. `$.issuer.id` is the id in both
 * cases, and so is `$.issuer` unless it is `wantedWhole`.
 */
export function claimFinder(path: JsonPath, wantedWhole = true): ClaimFinder {
  const { steps = [] } = path;
  const [member, ...rest] = steps[0] === 'vc' ? steps.slice(1) : steps;
  if (member === 'issuer' && rest.length === 0) return plainFinder([wantedWhole ? 'issuer' : 'iss']);
  if (member === 'issuer' && rest.length === 1 && rest[0] === 'id') {
    const [findMember, findId] = [plainFinder(['issuer', 'id']), plainFinder(['iss'])];
    return (credential, budget) => [...findMember(credential, budget), ...findId(credential, budget)].slice(0, 1);
  }
  return steps.length > 0 ? plainFinder(steps) : generalFinder(path);
}

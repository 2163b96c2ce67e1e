import { asList, isJsonObject, type JsonObject } from '../../common/json.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import { idOf } from '../../credentials/data-model.ts';
import type { ClaimFinder } from './claim-finder.ts';
import { type JsonPath, valueAt } from './json-path.ts';

// A credential may speak of several people, and only its `subject` is tied to whoever presents it.

/** Of several subjects, none is the credential's own unless it has its id. */
function ownClaims({ dataModel, document, subject }: Credential): JsonObject | undefined {
  if (!dataModel) return document;
  const subjects = asList(document.credentialSubject).filter(isJsonObject);
  return subjects.length === 1 ? subjects[0] : subjects.find((one) => subject !== undefined && idOf(one) === subject);
}

/** The `credentialSubject` that is the credential's `subject`, or else the first; all that any other credential discloses. */
export function claimsOf(credential: Credential): JsonObject {
  return ownClaims(credential) ?? asList(credential.document.credentialSubject).find(isJsonObject) ?? {};
}

const subjectListOf = ({ dataModel, document: { credentialSubject } }: Credential): unknown[] | undefined =>
  dataModel && Array.isArray(credentialSubject) && credentialSubject.length > 1 ? credentialSubject : undefined;

export function isInOtherSubject(credential: Credential, [member, index]: ClaimPath): boolean {
  const subjects = member === 'credentialSubject' ? subjectListOf(credential) : undefined;
  return subjects !== undefined && typeof index === 'number' && subjects[index] !== ownClaims(credential);
}

/** Their places stay, so that an index means what it did. */
function withOthersEmptied(credential: Credential): Credential {
  const own = ownClaims(credential);
  const credentialSubject = subjectListOf(credential)?.map((one) => (one === own ? one : {}));
  return credentialSubject ? { ...credential, document: { ...credential.document, credentialSubject } } : credential;
}

/**
 * Whether `..` or `*` led, through a member that the path does not name, to what may be said of someone else: outside
 * the subject, within something that has another id, or under a name that the subject has a claim of its own for.
 */
function hasStrayed(credential: Credential, { names }: JsonPath, place: ClaimPath): boolean {
  const isFlat = !credential.dataModel;
  const start = !isFlat && place[0] === 'credentialSubject' ? 1 : 0;
  const isUnnamed = (step: unknown, depth: number): boolean =>
    depth >= start && typeof step === 'string' && !names.includes(step);
  const last = place.findLastIndex((step) => typeof step === 'string');
  const first = place.slice(0, Math.max(0, last)).findIndex(isUnnamed);
  if (first < 0) return false;
  if (!isFlat && start === 0) return true;
  const claimName = place.slice(first).find((step) => typeof step === 'string' && names.includes(step));
  if (claimName !== undefined && Object.hasOwn(ownClaims(credential) ?? {}, claimName)) return true;
  return place.some((_, depth) => {
    const holder = depth > first ? valueAt(credential.document, place.slice(0, depth)) : undefined;
    const id = isJsonObject(holder) ? (idOf(holder) ?? holder.sub) : undefined;
    return id !== undefined && id !== credential.subject;
  });
}

/** Finds only what is said of the credential itself and of its `subject`. */
export function keepingToSubject(find: ClaimFinder, path: JsonPath): ClaimFinder {
  return (credential, budget) =>
    find(withOthersEmptied(credential), budget).filter(({ path: place }) => {
      budget.spend(place.length);
      return !isInOtherSubject(credential, place) && (path.steps !== undefined || !hasStrayed(credential, path, place));
    });
}

import { asList, isJsonObject, type JsonObject } from '../../common/json.ts';
import { pathKey } from '../../credentials/claims.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import { idOf, namesDid } from '../../credentials/data-model.ts';
import { type Disclosure, SENT_WHOLE } from '../format.ts';
import { isBaseProof, mandatoryPointersOf } from './selective-proofs.ts';
import { type KnownProof, knownProofsOf } from './suites.ts';

export const baseProofOf = ({ payload }: Credential): KnownProof | undefined =>
  knownProofsOf(payload).find(isBaseProof);

export const toPointer = (path: ClaimPath): string =>
  path.map((step) => `/${String(step).replaceAll('~', '~0').replaceAll('/', '~1')}`).join('');

const toPath = (pointer: string): ClaimPath =>
  pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));

const childOf = (value: unknown, step: string | number): unknown =>
  typeof value === 'object' && value !== null && Object.hasOwn(value, step) ? Reflect.get(value, step) : undefined;

/** Without these no verifier takes a credential, or can tell that it is the presenter's. */
function indispensablePaths({ document, dataModel }: Credential): ClaimPath[] {
  const { issuer, credentialSubject: subject } = document;
  const subjects = asList(subject).flatMap((one, index) =>
    namesDid(idOf(one)) ? [['credentialSubject', ...(Array.isArray(subject) ? [index] : []), 'id']] : [],
  );
  // The data model wants a subject. Its type says the least, unless it would bring an id along.
  const typed = idOf(subject) === undefined ? [['credentialSubject', 'type']] : [];
  const issued = dataModel === '1.1' ? [['issuanceDate']] : [];
  return [isJsonObject(issuer) ? ['issuer', 'id'] : ['issuer'], ...issued, ...typed, ...subjects.slice(0, 1), ['cnf']];
}

/**
 * As much of a path as can be selected. A value with its language or type is one statement. The suites' pointers read
 * a name that opens with a digit as an index.
 */
function selectablePart(document: unknown, path: ClaimPath): ClaimPath | undefined {
  let value = document;
  for (const [index, step] of path.entries()) {
    const isAtomic = isJsonObject(value) && ('@value' in value || '@list' in value || /^\s*[+-]?\d/.test(String(step)));
    if (isAtomic) return path.slice(0, index);
    value = childOf(value, step);
    if (value === undefined) return undefined;
  }
  // Types and contexts go whole.
  const whole = path.findIndex((step) => step === 'type' || step === '@context');
  return whole < 0 ? path : path.slice(0, whole + 1);
}

/** What is selected, besides the issuer's mandatory claims, when these are chosen. */
export function selectedPaths(credential: Credential, chosen: readonly ClaimPath[]): ClaimPath[] {
  return [...indispensablePaths(credential), ...chosen].flatMap((path) => {
    const part = selectablePart(credential.document, path);
    return part && part[0] !== '@context' ? [part] : [];
  });
}

/** A selection brings all that is below it, and the `id` and `type` of each object on the way to it. */
function revealedBy(paths: readonly ClaimPath[]): (leaf: ClaimPath) => boolean {
  const whole = new Set([pathKey(['@context'])]);
  for (const path of paths) {
    whole.add(pathKey(path));
    for (const length of path.keys()) {
      for (const member of ['id', 'type']) whole.add(pathKey([...path.slice(0, length), member]));
    }
  }
  return (leaf) => [...leaf.keys(), leaf.length].some((length) => whole.has(pathKey(leaf.slice(0, length))));
}

const holdsList = (value: unknown): boolean =>
  Array.isArray(value) || (isJsonObject(value) && Object.values(value).some(holdsList));

/** A derived proof shows no gaps, and signs a lone value just as it does the last one left of a list. */
export function seenDerived({ document, selective, derived }: Credential): Disclosure | undefined {
  if (!selective && !derived) return undefined;
  const isClaim = (path: ClaimPath): boolean => path[0] === 'credentialSubject' && path.at(-1) !== 'id';
  const mayHideElements = (path: ClaimPath): boolean =>
    path[0] !== 'type' && path[0] !== '@context' && (isClaim(path) || holdsList(path.reduce(childOf, document)));
  return { ...SENT_WHOLE, mayHideElements, mayHideBeside: (element) => mayHideElements(element.slice(0, -1)) };
}

export function disclosureOf(credential: Credential): Disclosure {
  const base = baseProofOf(credential);
  if (!base) return seenDerived(credential) ?? SENT_WHOLE;
  const mandatory = mandatoryPointersOf(base).map(toPath);
  const selected = (chosen: readonly ClaimPath[]): ClaimPath[] => [...mandatory, ...selectedPaths(credential, chosen)];
  const isAlwaysSent = revealedBy(selected([]));
  return {
    ...SENT_WHOLE,
    revealedBy: (chosen) => revealedBy(selected(chosen)),
    canHide: (path) => !isAlwaysSent(path),
    leavesGap(chosen) {
      const paths = selected(chosen);
      const entered = new Set(paths.flatMap((path) => path.map((_, length) => pathKey(path.slice(0, length)))));
      const isRevealed = revealedBy(paths);
      return (element) => !isRevealed(element) && !entered.has(pathKey(element));
    },
  };
}

/** The document with nothing but what these claims reveal. */
export function selectionOf(credential: Credential, chosen: readonly ClaimPath[]): JsonObject {
  const isRevealed = disclosureOf(credential).revealedBy(chosen);
  const select = (value: unknown, path: ClaimPath): unknown => {
    if (isRevealed(path)) return value;
    const members = typeof value === 'object' && value !== null ? Object.entries(value) : [];
    const kept = members
      .map(([step, child]) => [step, select(child, [...path, step])] as const)
      .filter(([, child]) => child !== undefined);
    if (kept.length === 0) return undefined;
    return Array.isArray(value) ? kept.map(([, child]) => child) : Object.fromEntries(kept);
  };
  return select(credential.document, []) as JsonObject;
}

import { asObject } from '../../common/json.ts';
import { type Claim, type ClaimPlace, leavesOf, pathKey } from '../../credentials/claims.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import type { Disclosure } from '../format.ts';

/** Every element is about the person, and is known by its identifier. */
export function placeOf(path: ClaimPath): ClaimPlace {
  return { section: 'subject', name: path.length > 1 ? path.slice(1) : path };
}

/** The security object goes with every presentation. Its members get the names that other formats have for them. */
function* securityClaimsOf({ payload, issuer, holderKey }: Credential): Generator<Claim> {
  const { version: _, digestAlgorithm: __, docType, validityInfo, deviceKeyInfo, status, ...others } = payload;
  const { signed, validFrom, validUntil, expectedUpdate, ...aboutValidity } = asObject(validityInfo);
  const { deviceKey: ___, ...aboutKey } = asObject(deviceKeyInfo);
  const known = { type: docType, issuer, issuanceDate: signed, validFrom, validUntil, expectedUpdate, status };
  const members = [
    ...Object.entries(known).map(([name, content]) => ({ place: [name], content })),
    // Under a name of their own, so that none reads as the issuer or the type.
    ...[others, aboutValidity]
      .flatMap(Object.entries)
      .map(([name, content]) => ({ place: ['securityObject', name], content })),
  ];
  for (const { place, content } of members.filter((member) => member.content !== undefined)) {
    for (const [name, value] of leavesOf(content, place)) yield { section: 'credential', name, value, path: undefined };
  }
  for (const [name, value] of leavesOf({ ...aboutKey, jwk: holderKey }, ['cnf'])) {
    yield { section: 'identifier', name, value, path: undefined };
  }
}

export function* claimsOf(credential: Credential): Generator<Claim> {
  for (const [nameSpace, elements] of Object.entries(credential.document)) {
    for (const [path, value] of leavesOf(elements, [nameSpace])) yield { ...placeOf(path), value, path };
  }
  yield* securityClaimsOf(credential);
}

/** An element is sent whole, whichever part of it is chosen. */
export const BY_ELEMENT: Disclosure = {
  revealedBy(chosen) {
    const keys = new Set(chosen.map((path) => pathKey(path.slice(0, 2))));
    return (leaf) => [2, 1, 0].some((steps) => keys.has(pathKey(leaf.slice(0, steps))));
  },
  // A part of an element may have to leave with another part that is asked for.
  canHide: (path) => path.length <= 2,
  mayHideElements: () => false,
  mayHideBeside: () => false,
};

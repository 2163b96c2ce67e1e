import { pathKey } from '../../credentials/claims.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import { decodeJwt } from '../../crypto/jwt.ts';
import type { Disclosure } from '../format.ts';
import { joinSdJwt, splitSdJwt } from './serialization.ts';
import { type ClaimNode, disclosuresWithin, unpack } from './unpack.ts';

/** A value with nothing inside it: a scalar, or an empty object or array. */
export interface LeafClaim {
  path: ClaimPath;
  value: unknown;
  /** It is revealed exactly when all of these disclosures are sent, so always where there are none. */
  needs: number[];
}

/** What each choice of claims would reveal. Disclosures are named by their position in the token. */
export interface DisclosureMap extends Pick<Disclosure, 'mayHideElements' | 'mayHideMembers' | 'mayHideBeside'> {
  /** Every leaf of the credential's `document`. */
  leaves(): LeafClaim[];
  /** What must be sent to reveal these paths and all below them. A path that leads nowhere needs nothing. */
  neededFor(paths: readonly ClaimPath[]): number[];
  /** The disclosure of this very value, where it has one. */
  disclosureAt(path: ClaimPath): number | undefined;
}

function leavesOf(node: ClaimNode, path: ClaimPath, above: number[]): LeafClaim[] {
  const needs = node.disclosure === undefined ? above : [...above, node.disclosure];
  if (!node.children?.size) return [{ path, value: node.value, needs }];
  const toStep = Array.isArray(node.value) ? Number : String;
  return [...node.children].flatMap(([key, child]) => leavesOf(child, [...path, toStep(key)], needs));
}

/** The values from the root down to the one at `path`, or none where there is no such value. */
function trailTo(root: ClaimNode, path: ClaimPath): ClaimNode[] {
  const trail = [root];
  for (const step of path) {
    const child = trail.at(-1)?.children?.get(String(step));
    if (!child) return [];
    trail.push(child);
  }
  return trail;
}

function neededFor(root: ClaimNode, paths: readonly ClaimPath[]): number[] {
  const trails = paths.map((path) => trailTo(root, path));
  const parents = trails.flat().flatMap(({ disclosure }) => disclosure ?? []);
  const targets = new Set(trails.flatMap((trail) => trail.slice(-1)));
  return [...new Set([...parents, ...[...targets].flatMap(disclosuresWithin)])].sort((one, other) => one - other);
}

const hasPartialArray = ({ gaps = [], children }: ClaimNode): boolean =>
  gaps.length > 0 || [...(children?.values() ?? [])].some(hasPartialArray);

const hasPartialObject = ({ hidesMembers, children }: ClaimNode): boolean =>
  hidesMembers === true || [...(children?.values() ?? [])].some(hasPartialObject);

export function mapDisclosures({ token }: Pick<Credential, 'token'>): DisclosureMap {
  const { issuerJwt, disclosures } = splitSdJwt(token);
  const root = unpack(decodeJwt(issuerJwt).claims, disclosures);
  return {
    leaves: () => leavesOf(root, [], []),
    neededFor: (paths) => neededFor(root, paths),
    disclosureAt: (path) => trailTo(root, path).at(-1)?.disclosure,
    mayHideElements: (path) => trailTo(root, path).slice(-1).some(hasPartialArray),
    mayHideMembers: (path) => trailTo(root, path).slice(-1).some(hasPartialObject),
    mayHideBeside(element, side) {
      const gap = trailTo(root, element)
        .at(-2)
        ?.gaps?.at(side === 'before' ? 0 : -1);
      return gap !== undefined && (gap > Number(element.at(-1)) ? 'after' : 'before') === side;
    },
  };
}

/** Works from the very disclosures that would be sent, so that what is shown cannot differ from the token. */
export function disclosureOf(credential: Credential): Disclosure {
  const { leaves, neededFor, disclosureAt, mayHideElements, mayHideMembers, mayHideBeside } =
    mapDisclosures(credential);
  let needsByLeaf: Map<string, number[]> | undefined;
  return {
    revealedBy(chosen) {
      const sent = new Set(neededFor(chosen));
      needsByLeaf ??= new Map(leaves().map(({ path, needs }) => [pathKey(path), needs]));
      return (leaf) => needsByLeaf?.get(pathKey(leaf))?.every((needed) => sent.has(needed)) ?? true;
    },
    leavesGap(chosen) {
      const sent = new Set(neededFor(chosen));
      return (element) => {
        const own = disclosureAt(element);
        return own !== undefined && !sent.has(own);
      };
    },
    canHide: (path) => neededFor([path]).length > 0,
    mayHideElements,
    mayHideMembers,
    mayHideBeside,
  };
}

/**
 * The SD-JWT with just the disclosures that `paths` need: a hidden parent goes along, its other hidden children do not.
 * Array indexes are those of the whole `document`, although the verifier sees the array without its hidden elements.
 */
export function selectDisclosures(credential: Pick<Credential, 'token'>, paths: readonly ClaimPath[]): string {
  const { issuerJwt, disclosures } = splitSdJwt(credential.token);
  const needed = new Set(mapDisclosures(credential).neededFor(paths));
  return joinSdJwt(
    issuerJwt,
    disclosures.filter((_, position) => needed.has(position)),
  );
}

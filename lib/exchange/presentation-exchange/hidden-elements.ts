import type { CompiledSchema } from '../../common/json-schema.ts';
import { pathKey } from '../../credentials/claims.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import type { Disclosure, Side } from '../../formats/format.ts';
import { BOTH_SIDES, type Found, type JsonPath, valueAt } from './json-path.ts';

// Hidden elements vanish from a list. That moves the others, and takes them out of a filter's sight.

export interface PathMatch {
  path: JsonPath;
  filter: CompiledSchema | undefined;
  found: readonly Found[];
}

const placeSelected = ({ path, isElement }: Found): ClaimPath => (isElement ? path.slice(0, -1) : path);

/** The elements on the way to what was found, each with a side on which none may be missing. */
function countedElements({ path, filter, found }: PathMatch): [ClaimPath, Side][] {
  const judgesAll = filter?.excludes && path.sweeps;
  return found.map(placeSelected).flatMap((place) =>
    place.flatMap((step, depth) => {
      if (typeof step !== 'number') return [];
      const sides = judgesAll ? BOTH_SIDES : path.countedAt(place.length - 1 - depth);
      return sides.map((side): [ClaimPath, Side] => [place.slice(0, depth + 1), side]);
    }),
  );
}

/** Whether the match might fail if the holder showed all. `disclosureOf` is costly, and called only at need. */
export function mayRestOnHiding(match: PathMatch, { derived }: Credential, disclosureOf: () => Disclosure): boolean {
  const { path, filter, found } = match;
  const mayBeList = ({ value }: Found): boolean => typeof value === 'object' || derived === true;
  const counted = countedElements(match);
  const judgedWhole = [
    ...(filter?.excludes || filter?.limitsArrays ? found.filter(mayBeList).map((one) => one.path) : []),
    ...(path.countsInFilter ? found.map((one) => one.path.slice(0, path.filterDepth)) : []),
  ];
  if (counted.length + judgedWhole.length === 0) return false;
  const { mayHideBeside, mayHideElements, mayHideMembers } = disclosureOf();
  if (filter?.excludes && filter.describesObjects && mayHideMembers && judgedWhole.some(mayHideMembers)) return true;
  return counted.some(([element, side]) => mayHideBeside(element, side)) || judgedWhole.some(mayHideElements);
}

/** What a selective credential must reveal for the verifier's own run of the path to find the same values. */
export function pathsToDisclose(match: PathMatch, { document }: Credential): ClaimPath[] {
  const counted = countedElements(match);
  const lists = new Map<string, { list: ClaimPath; before: number; after: number }>();
  for (const [element, side] of counted) {
    const [list, index] = [element.slice(0, -1), Number(element.at(-1))];
    const bounds = lists.get(pathKey(list)) ?? { list, before: 0, after: Infinity };
    bounds[side] = (side === 'before' ? Math.max : Math.min)(bounds[side], index);
    lists.set(pathKey(list), bounds);
  }
  // An element that something was found in keeps its place, and need not go whole.
  const entered = new Set(counted.map(([element]) => pathKey(element)));
  const neighbours = [...lists.values()].flatMap(({ list, before, after }) => {
    const elements = valueAt(document, list);
    const indexes = Array.isArray(elements) ? [...elements.keys()] : [];
    return indexes.filter((index) => index < before || index > after).map((index) => [...list, index]);
  });
  return [
    ...neighbours.filter((element) => !entered.has(pathKey(element))),
    ...match.found.map(({ path }) => path.slice(0, match.path.filterDepth)),
  ];
}

import type { Budget } from '../../common/budget.ts';
import { malformed } from '../../common/errors.ts';
import { asList, isJsonObject } from '../../common/json.ts';
import { type CompiledSchema, compileSchema } from '../../common/json-schema.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import type { Disclosure } from '../../formats/format.ts';
import { formatOf } from '../../formats/table.ts';
import type { Query } from '../matching.ts';
import { claimNameIn } from '../mismatch.ts';
import { anchorIssuer, type ClaimFinder, claimFinder } from './claim-finder.ts';
import type { FieldJson } from './definition-schema.ts';
import { passing } from './filter.ts';
import { compileJsonPath, type Found, type JsonPath } from './json-path.ts';
import { keepingToSubject } from './subject-claims.ts';

export interface Field {
  json: FieldJson;
  paths: (JsonPath & { find: ClaimFinder })[];
  filter: CompiledSchema | undefined;
}

export interface FieldMatch {
  field: Field;
  path: JsonPath;
  found: readonly Found[];
}

/** `ofSubject` is for a field that nothing said of anyone but the credential's subject may meet. */
export function compileField(json: FieldJson, ofSubject: boolean, where: string, budget: Budget): Field {
  if (json.predicate && json.filter === undefined) throw malformed(`${where}.filter is missing, which predicate needs`);
  const filter = json.filter === undefined ? undefined : compileSchema(json.filter, `${where}.filter`, budget, '7');
  const paths = json.path.map((source, index) => {
    const path = compileJsonPath(anchorIssuer(source), `${where}.path[${index}]`, budget);
    const find = claimFinder(path, filter?.describesObjects);
    return { ...path, find: ofSubject ? keepingToSubject(find, path) : find };
  });
  return { json, paths, filter };
}

export function disclosureOf(credential: Credential, budget: Budget): Disclosure {
  budget.spendOnText(credential.token.length);
  return formatOf(credential).reveals(credential);
}

/** A list is not clear of what a filter rules out while its holder keeps elements of it back. */
function mayHideExcluded(path: JsonPath, found: readonly Found[], credential: Credential, budget: Budget): boolean {
  if (!credential.selective) return false;
  const takesEveryElement = !path.countsFrom && path.filterDepth === undefined;
  const places = found.flatMap(({ path: place, value }) => {
    if (takesEveryElement && typeof place.at(-1) === 'number') return [place.slice(0, -1)];
    return typeof value === 'object' ? [place] : [];
  });
  const distinct = [...new Map(places.map((place) => [JSON.stringify(place), place])).values()];
  return distinct.length > 0 && distinct.some(disclosureOf(credential, budget).mayHideElements);
}

/** What the first path that yields anything selects and the filter passes. */
export function matchField(field: Field, credential: Credential, budget: Budget): FieldMatch | undefined {
  for (const path of field.paths) {
    budget.spend(1);
    const selected = path.find(credential, budget);
    const found = field.filter && selected.length > 0 ? passing(field.filter, selected, budget) : selected;
    if (field.filter?.excludes && mayHideExcluded(path, found, credential, budget)) return undefined;
    if (found.length > 0) return { field, path, found };
  }
  return undefined;
}

/** What a selective credential must reveal for the verifier's own run of the path to find the same values. */
export function pathsToDisclose({ path: { steps, countsFrom, filterDepth }, found }: FieldMatch): ClaimPath[] {
  // Hidden elements vanish from an array, so an index holds only if those before it are there.
  const counted = steps ?? (countsFrom === 'start' ? found.at(-1)?.path : undefined) ?? [];
  const earlier = counted.flatMap((step, depth) =>
    typeof step === 'number' ? Array.from({ length: step }, (_, index) => [...counted.slice(0, depth), index]) : [],
  );
  return [...earlier, ...found.map(({ path }) => path.slice(0, filterDepth))];
}

/** The strings that a filter spells out. A pattern counts where it is only a name. */
function namesIn(filter: unknown): string[] {
  if (!isJsonObject(filter)) return [];
  const literal = typeof filter.pattern === 'string' ? /^\^?([\w:/.-]+)\$?$/.exec(filter.pattern)?.[1] : undefined;
  return [
    ...[filter.const, literal, ...asList(filter.enum)].filter((name) => typeof name === 'string'),
    ...[filter.contains, ...asList(filter.allOf), ...asList(filter.anyOf)].flatMap(namesIn),
  ];
}

export const isAboutType = ({ json }: Field): boolean =>
  json.path.some((path) => /^\$(\.vc)?\.(type|vct)(\[|\.\*|$)/.test(path));

export function wantedBy(fields: Field[], schemaUris: string[]): Query['wanted'] {
  const types = [...schemaUris, ...fields.filter(isAboutType).flatMap(({ json }) => namesIn(json.filter))];
  const claims = fields.flatMap((field) => (isAboutType(field) ? [] : claimNameIn(field.paths[0]?.names ?? [])));
  return { types: [...new Set(types)].filter((type) => type !== 'VerifiableCredential'), claims: [...new Set(claims)] };
}

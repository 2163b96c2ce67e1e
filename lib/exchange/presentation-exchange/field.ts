import type { Budget } from '../../common/budget.ts';
import { malformed } from '../../common/errors.ts';
import { asList, isJsonObject } from '../../common/json.ts';
import { type CompiledSchema, compileSchema } from '../../common/json-schema.ts';
import type { Credential } from '../../credentials/credential.ts';
import type { Disclosure } from '../../formats/format.ts';
import { formatOf } from '../../formats/table.ts';
import type { Query } from '../matching.ts';
import { claimNameIn } from '../mismatch.ts';
import { anchorIssuer, type ClaimFinder, claimFinder } from './claim-finder.ts';
import type { FieldJson } from './definition-schema.ts';
import { passing } from './filter.ts';
import { mayRestOnHiding, type PathMatch } from './hidden-elements.ts';
import { compileJsonPath, type JsonPath } from './json-path.ts';
import { keepingToSubject } from './subject-claims.ts';

export interface Field {
  json: FieldJson;
  paths: (JsonPath & { find: ClaimFinder })[];
  filter: CompiledSchema | undefined;
}

export interface FieldMatch extends PathMatch {
  field: Field;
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

/**
 * What the first path that yields anything selects and the filter passes. What a holder does not show of its own
 * credential are decoys, which move no element.
 */
export function matchField(
  field: Field,
  credential: Credential,
  budget: Budget,
  isHolder = false,
): FieldMatch | undefined {
  const { filter } = field;
  const mayHide = (credential.selective || credential.derived) && (!isHolder || filter?.excludes);
  for (const path of field.paths) {
    budget.spend(1);
    const selected = path.find(credential, budget);
    const found = filter && selected.length > 0 ? passing(filter, selected, budget) : selected;
    if (found.length === 0) continue;
    const match = { field, path, filter, found };
    return mayHide && mayRestOnHiding(match, credential, () => disclosureOf(credential, budget)) ? undefined : match;
  }
  return undefined;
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

import { asList, isJsonObject, type JsonObject } from '../../common/json.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import { parseDid } from '../../dids/syntax.ts';
import { formatOf } from '../../formats/table.ts';
import type { Matching, Query, Rule } from '../matching.ts';
import { claimNameIn, type Mismatch, mismatchOf } from '../mismatch.ts';
import type { TypeTests } from '../outline.ts';
import type { ExampleQuery, PresentationRequest } from './request.ts';

/** These ask for a member and say nothing of its value. */
const isBlank = (example: unknown): boolean =>
  example === '' || example === null || (typeof example === 'object' && Object.keys(example).length === 0);

/** Undefined unless each part is found. */
function allOf(parts: (ClaimPath[] | undefined)[]): ClaimPath[] | undefined {
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

/** The claims in `value` that the example names. As in JSON-LD, one value is a list of one, and a node is its `id`. */
function findLike(example: unknown, value: unknown, path: ClaimPath): ClaimPath[] | undefined {
  if (value === undefined || value === null) return undefined;
  if (isBlank(example)) return [path];
  if (Array.isArray(example)) return allOf(example.map((each) => findLike(each, value, path)));
  if (Array.isArray(value)) {
    for (const [index, item] of value.entries()) {
      const found = findLike(example, item, [...path, index]);
      if (found) return found;
    }
    return undefined;
  }
  if (!isJsonObject(example)) {
    if (isJsonObject(value)) return value.id === example ? [[...path, 'id']] : undefined;
    return value === example ? [path] : undefined;
  }
  // A verifier lists the contexts that it knows, and issuers write the same type under several versions of them.
  const members = Object.entries(example).filter(([name]) => name !== '@context');
  if (isJsonObject(value)) {
    const own = (name: string): unknown => (Object.hasOwn(value, name) ? value[name] : undefined);
    return allOf(members.map(([name, each]) => findLike(each, own(name), [...path, name])));
  }
  return allOf(members.map(([name, each]) => (name === 'id' ? findLike(each, value, path) : undefined)));
}

const typesIn = (example: JsonObject): string[] =>
  asList(example.type).filter((type): type is string => typeof type === 'string' && type !== '');

/** Each value that an example asks for, with the names above it. */
function leavesOf(example: unknown, steps: string[] = []): { steps: string[]; value: unknown }[] {
  if (isBlank(example) || typeof example !== 'object') return [{ steps, value: example }];
  if (Array.isArray(example)) return example.flatMap((each) => leavesOf(each, steps));
  return Object.entries(example ?? {}).flatMap(([name, each]) => leavesOf(each, [...steps, name]));
}

function hasLeaf(document: JsonObject, steps: string[], value: unknown): boolean {
  const example = steps.reduceRight((inner, name) => ({ [name]: inner }), value);
  return findLike(example, document, []) !== undefined;
}

function isAccepted(credential: Credential, { suites }: ExampleQuery, { methods }: PresentationRequest): boolean {
  const method = parseDid(credential.subject ?? '')?.method;
  return (
    formatOf(credential).envelope?.authenticate !== undefined &&
    [credential.algorithm, ...(credential.otherAlgorithms ?? [])].some((suite) => suites?.includes(suite) ?? true) &&
    (method === undefined || (methods?.includes(method) ?? true))
  );
}

function matchQuery(query: ExampleQuery, request: PresentationRequest, credentials: readonly Credential[]): Query {
  const { id, example, reason, issuers } = query;
  const wanted = {
    types: typesIn(example),
    claims: [...new Set(leavesOf(example.credentialSubject).flatMap(({ steps }) => claimNameIn(steps)))],
  };
  const whyNot = ({ issuer, document }: Credential): Mismatch | undefined => {
    if (issuers?.includes(issuer) === false) return { reason: 'otherIssuer' };
    const unmet = leavesOf(example).filter(({ steps, value }) => !hasLeaf(document, steps, value));
    return mismatchOf(unmet.map(({ steps }) => ({ steps, present: hasLeaf(document, steps, '') })));
  };
  const result: Query = { id, purpose: reason, wanted, multiple: false, candidates: [], withheld: [], whyNot };
  for (const credential of credentials) {
    if (!credential.dataModel || issuers?.includes(credential.issuer) === false) continue;
    const paths = isBlank(example) ? [] : findLike(example, credential.document, []);
    if (!paths) continue;
    const requested = paths.map((path) => ({ path, optional: false }));
    if (isAccepted(credential, query, request)) result.candidates.push({ credential, requested });
    else result.withheld.push({ credential, reason: 'formatNotAccepted' });
  }
  return result;
}

function ruleOf(group: ExampleQuery[]): Rule {
  const members = group.map(({ id, optional }) => (optional ? { min: 0, max: 1, members: [id] } : id));
  return { min: members.length, max: members.length, members };
}

/** Older verifiers mean ungrouped queries to be answered together, so the person may answer more than one group. */
export function matchExamples(request: PresentationRequest, credentials: readonly Credential[]): Matching {
  const rules = request.groups.map(ruleOf);
  const members = rules.map((rule) => (rule.max === 1 ? (rule.members[0] ?? rule) : rule));
  return {
    queries: request.groups.flat().map((query) => matchQuery(query, request, credentials)),
    rule: (rules.length === 1 && rules[0]) || { min: 1, max: members.length, members },
    sameSubject: [],
  };
}

export function exampleTypeTests({ groups }: PresentationRequest): TypeTests {
  const typed = groups.flat().filter(({ example }) => typesIn(example).length > 0);
  return new Map(
    typed.map(({ id, example }) => [id, ({ types }) => typesIn(example).every((type) => types.includes(type))]),
  );
}

import { isJsonObject } from '../../common/json.ts';
import { ageIn, areTooManyAges, tellsAge } from '../../credentials/age-statements.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import { BY_ELEMENT } from './claims.ts';

// Age statements (ISO 18013-5, section 7.2.5).

export const isAgeStatement = ([, identifier]: ClaimPath): boolean => ageIn(identifier) !== undefined;

const entriesOf = (elements: unknown): [string, unknown][] => (isJsonObject(elements) ? Object.entries(elements) : []);

/** The nearest statement that settles the question: a true one for a higher age, or else a false one for a lower. */
export function nearestAge(
  { document }: Credential,
  [nameSpace, identifier, ...rest]: ClaimPath,
): ClaimPath | undefined {
  const asked = ageIn(identifier);
  if (asked === undefined || typeof nameSpace !== 'string' || rest.length > 0) return undefined;
  const statements = entriesOf(document[nameSpace])
    .map(([name, value]) => ({ name, value, age: ageIn(name) ?? Number.NaN }))
    .filter(({ value, age }) => (value === true && age >= asked) || (value === false && age <= asked))
    .sort((one, other) => Math.abs(one.age - asked) - Math.abs(other.age - asked));
  const nearest = statements.find(({ value }) => value) ?? statements[0];
  return nearest && [nameSpace, nearest.name];
}

export function agePathsOf({ document }: Credential): ClaimPath[] {
  return Object.entries(document).flatMap(([nameSpace, elements]) =>
    entriesOf(elements).flatMap(([identifier]) => (tellsAge(identifier) ? [[nameSpace, identifier]] : [])),
  );
}

export function tellsTooManyAges(credential: Credential, chosen: readonly ClaimPath[]): boolean {
  return areTooManyAges(agePathsOf(credential).filter(BY_ELEMENT.revealedBy(chosen)));
}

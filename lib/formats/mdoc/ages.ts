import { isJsonObject } from '../../common/json.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import { BY_ELEMENT } from './claims.ts';

// Age statements (ISO 18013-5, section 7.2.5).

const MAX_STATEMENTS = 2;
const EXACT_AGES = ['birth_date', 'birthdate', 'age_in_years', 'age_birth_year'];

function ageIn(identifier: unknown): number | undefined {
  const digits = typeof identifier === 'string' ? /^age_over_(\d\d)$/.exec(identifier)?.[1] : undefined;
  return digits === undefined ? undefined : Number(digits);
}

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

/** Three statements would close in on the person's age. That keeps nothing back where the age itself is sent too. */
export function tellsTooManyAges({ document }: Credential, chosen: readonly ClaimPath[]): boolean {
  const isSent = BY_ELEMENT.revealedBy(chosen);
  const sent = Object.entries(document).flatMap(([nameSpace, elements]) =>
    entriesOf(elements)
      .map(([identifier]) => identifier)
      .filter((identifier) => ageIn(identifier) !== undefined || EXACT_AGES.includes(identifier))
      .filter((identifier) => isSent([nameSpace, identifier])),
  );
  return new Set(sent).size > MAX_STATEMENTS && !sent.some((identifier) => EXACT_AGES.includes(identifier));
}

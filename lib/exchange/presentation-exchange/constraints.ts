import { Budget } from '../../common/budget.ts';
import type { Credential, CredentialStatus } from '../../credentials/credential.ts';
import { isHolderBound } from '../../credentials/holder.ts';
import type { WithheldReason } from '../matching.ts';
import type { Definition, Descriptor } from './definition.ts';
import type { Directive } from './definition-schema.ts';
import { disclosureOf, type Field, type FieldMatch, matchField } from './field.ts';
import { acceptsCredential } from './formats.ts';
import { hasSchema } from './schema-uris.ts';
import { isInOtherSubject } from './subject-claims.ts';

// The wallet and the verifier judge a credential by these same functions.

const STEPS_PER_CREDENTIAL = 4000;
const STEPS_PER_DESCRIPTOR = 100;

/** Each credential has a budget of its own, so whether one matches never depends on what else the wallet holds. */
export function budgetFor({ descriptors }: Definition, { token }: Credential): Budget {
  return new Budget(STEPS_PER_CREDENTIAL + STEPS_PER_DESCRIPTOR * descriptors.length + token.length, 'The definition');
}

/**
 * The fields that match, or else what stands in the way. An optional claim may be absent, but one that
 * the verifier gets must pass the filter. `canHide` is for a holder who will leave out any that does not.
 */
export function matchFields(
  { type, schemas, fields }: Descriptor,
  credential: Credential,
  budget: Budget,
  canHide = false,
): FieldMatch[] | Field | 'schema' {
  if (type !== undefined && !credential.types.includes(type)) return 'schema';
  if (!hasSchema(schemas, credential, budget)) return 'schema';
  const matches: FieldMatch[] = [];
  for (const field of fields) {
    const match = matchField(field, credential, budget, canHide);
    if (!match && (!field.json.optional || isSent(field, credential, budget, canHide))) return field;
    // An optional value that may go only as a predicate stays hidden, where the format can hide it.
    const staysHidden = field.json.optional && field.json.predicate === 'required' && credential.selective;
    if (match && !(staysHidden && !isPredicate(match))) matches.push(match);
  }
  return matches;
}

function isSent({ paths }: Field, credential: Credential, budget: Budget, canHide: boolean): boolean {
  const present = paths.flatMap((path) => path.find(credential, budget));
  if (!canHide || present.length === 0) return present.length > 0;
  const disclosure = disclosureOf(credential, budget);
  return present.some(({ path }) => !disclosure.canHide(path));
}

/** No format here can prove a statement about a value without showing it, unless the issuer signed that statement. */
function isPredicate({ found }: FieldMatch): boolean {
  return found.every(({ value }) => typeof value === 'boolean');
}

export interface Shortfall {
  reason: Exclude<WithheldReason, 'tooManyAges'> | 'notSelfIssued';
  directive: Directive;
}

/** What a credential with the right claims still lacks. */
export function shortfallsOf(descriptor: Descriptor, credential: Credential, matches: FieldMatch[]): Shortfall[] {
  const shortfalls: Shortfall[] = [];
  const demand = (directive: Directive | undefined, isMet: boolean, reason: Shortfall['reason']): void => {
    if (directive && !isMet) shortfalls.push({ reason, directive });
  };
  demand(descriptor.subjectIsIssuer, credential.subject === credential.issuer, 'notSelfIssued');
  demand('required', acceptsCredential(descriptor.formats, credential), 'formatNotAccepted');
  demand(descriptor.limitDisclosure, credential.selective === true, 'cannotLimitDisclosure');
  for (const match of matches) demand(match.field.json.predicate, isPredicate(match), 'cannotProvePredicate');
  demand(descriptor.isHolder, isHolderBound(credential), 'notHolderBound');
  // The verifier is given the holder's claims, so it must hear where a field was met by someone else's.
  const isMetByOther = matches.some(({ found }) => found.every(({ path }) => isInOtherSubject(credential, path)));
  demand('preferred', !isMetByOther, 'notHolderBound');
  return shortfalls;
}

export function allowsStatus({ statuses = {} }: Descriptor, status: CredentialStatus): boolean {
  const own = status === 'valid' ? 'active' : status;
  return Object.entries(statuses).every(([name, rule]) =>
    name === own ? rule?.directive !== 'disallowed' : rule?.directive !== 'required',
  );
}

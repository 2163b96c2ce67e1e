import type { Rule } from '../matching.ts';
import { allOf } from '../rules.ts';
import type { DcqlQuery } from './query.ts';

// OpenID4VP 1.0, section 6.4.2.

export type CredentialSet = NonNullable<DcqlQuery['credential_sets']>[number];

/** A query without sets wants all that it names. */
export function setsOf({ credentials, credential_sets }: DcqlQuery): CredentialSet[] {
  return credential_sets ?? [{ required: true, options: [credentials.map(({ id }) => id)] }];
}

/** Whether answers to these credential queries meet every required set, and at least one. */
export function canBeMetBy(query: DcqlQuery, isAnswered: (id: string) => boolean): boolean {
  const isMet = ({ options }: CredentialSet): boolean => options.some((ids) => ids.every(isAnswered));
  const sets = setsOf(query);
  return sets.some(isMet) && sets.every((set) => !set.required || isMet(set));
}

export function ruleOfSets(sets: CredentialSet[]): Rule {
  const mentions = sets.flatMap(({ options }) => options.flat());
  const seen = new Set<string>();
  const shared = new Set(mentions.filter((id) => seen.has(id) || !seen.add(id)));
  return allOf(
    sets.map(({ options, required, purpose }) => ({
      ...(typeof purpose === 'string' && { purpose }),
      min: required ? 1 : 0,
      // One option is enough, but an answer that is given for another option or set can meet a second one.
      max: options.flat().some((id) => shared.has(id)) ? options.length : 1,
      members: options.map((ids) => (ids.length === 1 && ids[0] ? ids[0] : allOf([...new Set(ids)]))),
    })),
  );
}

import type { ClaimPath, Credential } from '../credentials/credential.ts';
import { formatOf } from '../formats/table.ts';
import type { Answer, Candidate, Matching, Query, Rule, WithheldReason } from './matching.ts';
import { isChoiceWhole, smallestSelection } from './selection.ts';

/** Why a set of answers may not be sent. */
export type AnswerFault = 'nothingChosen' | 'notOffered' | 'tooMany' | 'wrongClaims' | 'ruleNotMet' | 'subjectsDiffer';

export const allOf = (members: Rule['members']): Rule => ({ min: members.length, max: members.length, members });

/** Identifiers that mean the same whoever writes them. */
const GLOBAL_NAME = /^(did:|https?:\/\/|mailto:|acct:|tel:\+|urn:uuid:|urn:ietf:)/i;

/**
 * Any other name holds only within its issuer. A credential that names nobody is known to share its subject only with
 * those bound to the same key.
 */
export function subjectOf({ issuer, subject, holderKey, token }: Credential): string {
  if (subject !== undefined) return GLOBAL_NAME.test(subject) ? subject : JSON.stringify([issuer, subject]);
  return holderKey === undefined ? token : JSON.stringify(holderKey);
}

/** Groups the answered queries that must share a subject. Two sets are one where an answered query is in both. */
function subjectGroups(sameSubject: string[][], answered: ReadonlySet<string>): string[][] {
  const groupOf = new Map<string, string[]>();
  for (const set of sameSubject) {
    const groups = new Set(set.filter((id) => answered.has(id)).map((id) => groupOf.get(id) ?? [id]));
    const merged = [...new Set([...groups].flat())];
    for (const id of merged) groupOf.set(id, merged);
  }
  return [...new Set(groupOf.values())];
}

export function haveSameSubjects(sameSubject: string[][], answers: readonly Omit<Answer, 'disclose'>[]): boolean {
  return sameSubject.every((set) => {
    const subjects = answers.filter(({ queryId }) => set.includes(queryId)).map((one) => subjectOf(one.credential));
    return new Set(subjects).size <= 1;
  });
}

/** The answer that a candidate gives when the person leaves out all that is optional. */
export function leastAnswer(queryId: string, { credential, requested }: Candidate): Answer {
  return { queryId, credential, disclose: requested.filter(({ optional }) => !optional).map(({ path }) => path) };
}

/**
 * The fewest answers that meet the rule, each with its first acceptable candidate and no optional claim.
 * Where everything is optional it is the smallest answer that is of use, since there is no empty presentation.
 * Undefined where the acceptable candidates cannot meet the request.
 */
export function defaultAnswers(
  { queries, rule, sameSubject, wantedTogether }: Matching,
  isAcceptable: (candidate: Candidate, query: Query) => boolean = () => true,
): Answer[] | undefined {
  const firstBySubject = new Map<string, Map<string, Candidate>>();
  for (const query of queries) {
    const first = new Map<string, Candidate>();
    for (const candidate of query.candidates) {
      const subject = subjectOf(candidate.credential);
      if (!first.has(subject) && isAcceptable(candidate, query)) first.set(subject, candidate);
    }
    if (first.size > 0) firstBySubject.set(query.id, first);
  }
  const subjectsOf = (id = ''): string[] => [...(firstBySubject.get(id)?.keys() ?? [])];
  const commonSubject = (group: string[], spend?: (steps: number) => void): string | undefined => {
    const subjects = subjectsOf(group[0]);
    spend?.(subjects.length * group.length);
    return subjects.find((subject) => group.every((id) => firstBySubject.get(id)?.has(subject)));
  };

  const setMembers = sameSubject.flat().length;
  const fewest = smallestSelection(rule, new Set(firstBySubject.keys()), (ids, spend) => {
    spend(setMembers);
    return subjectGroups(sameSubject, ids).every((group) => commonSubject(group, spend) !== undefined);
  });
  if (!fewest) return undefined;
  const chosen = new Set(wantedTogether?.flatMap((ids) => ids.find((id) => firstBySubject.has(id)) ?? []) ?? fewest);

  const groups = subjectGroups(sameSubject, chosen);
  return queries.flatMap(({ id }) => {
    const subject = commonSubject(groups.find((group) => group.includes(id)) ?? [id]);
    const candidate = chosen.has(id) && subject !== undefined && firstBySubject.get(id)?.get(subject);
    return candidate ? [leastAnswer(id, candidate)] : [];
  });
}

function disclosesAsAsked({ requested }: Candidate, disclose: ClaimPath[]): boolean {
  const disclosed = new Set(disclose.map((path) => JSON.stringify(path)));
  const asked = new Set(requested.map(({ path }) => JSON.stringify(path)));
  return (
    [...disclosed].every((path) => asked.has(path)) &&
    requested.every(({ path, optional }) => optional || disclosed.has(JSON.stringify(path)))
  );
}

/** Why the credential's format refuses to answer with these claims, the optional ones apart. */
export function formatWithholds({ credential, requested }: Candidate): WithheldReason | undefined {
  return formatOf(credential).withholds?.(
    credential,
    requested.filter(({ optional }) => !optional).map(({ path }) => path),
  );
}

/** Spreading the claims over several queries changes nothing. */
function areWithheldTogether(answers: readonly Answer[]): boolean {
  const disclosed = answers.flatMap(({ disclose }) => disclose);
  return answers.some(({ credential }) => formatOf(credential).withholds?.(credential, disclosed));
}

/** Checks what the person chose against what was offered. Undefined where it may be sent. */
export function findAnswerFault(matching: Matching, answers: readonly Answer[]): AnswerFault | undefined {
  if (answers.length === 0) return 'nothingChosen';
  const tokensByQuery = new Map<string, string[]>();
  for (const { queryId, credential, disclose } of answers) {
    const query = matching.queries.find(({ id }) => id === queryId);
    const candidate = query?.candidates.find((offered) => offered.credential.token === credential.token);
    if (!query || !candidate) return 'notOffered';
    const tokens = tokensByQuery.get(queryId) ?? [];
    if (query.multiple ? tokens.includes(credential.token) : tokens.length > 0) return 'tooMany';
    tokensByQuery.set(queryId, [...tokens, credential.token]);
    if (credential.selective && !disclosesAsAsked(candidate, disclose)) return 'wrongClaims';
  }
  if (areWithheldTogether(answers)) return 'wrongClaims';
  if (!isChoiceWhole(matching.rule, new Set(tokensByQuery.keys()))) return 'ruleNotMet';
  return haveSameSubjects(matching.sameSubject, answers) ? undefined : 'subjectsDiffer';
}

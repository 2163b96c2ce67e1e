import { quote, Web5Error } from '../../common/errors.ts';
import { asList, isJsonObject } from '../../common/json.ts';
import type { Credential } from '../../credentials/credential.ts';
import { openPresentation } from '../../formats/presentations.ts';
import { decodeCredential } from '../../formats/table.ts';
import { haveSameSubjects } from '../rules.ts';
import { isRuleMet } from '../selection.ts';
import { budgetFor, matchFields, type Shortfall, shortfallsOf } from './constraints.ts';
import type { Definition, Descriptor } from './definition.ts';
import type { Directive } from './definition-schema.ts';
import { type Hop, parseSubmission, type Submission } from './submission.ts';

/** `warn` is a preference of the definition that is not met, and `error` a demand. */
export type Level = 'info' | 'warn' | 'error';

export interface Finding {
  level: Level;
  reason:
    | 'matched'
    | 'malformed'
    | 'wrongDefinition'
    | 'wrongMapping'
    | 'requirementsNotMet'
    | 'subjectsDiffer'
    | Shortfall['reason'];
  message: string;
  descriptorId?: string;
}

export interface Evaluation {
  /** The gravest level among the findings. */
  status: Level;
  findings: Finding[];
}

/** A credential that the submission gives for a descriptor, and that meets it. */
export interface Submitted {
  queryId: string;
  descriptor: Descriptor;
  credential: Credential;
}

/** Follows a mapping. Undefined where it does not lead to a credential. */
export type Locate = (hops: Hop[]) => Credential | undefined;

const LEVELS: Record<Directive, Level> = { required: 'error', preferred: 'warn' };

const SHORTFALLS: Record<Shortfall['reason'], string> = {
  notSelfIssued: 'is not issued by its subject',
  formatNotAccepted: 'has a format or an algorithm that the definition does not list',
  cannotLimitDisclosure: 'discloses more than was asked for',
  cannotProvePredicate: 'shows a value where a predicate was asked for',
  notHolderBound: 'does not tie the claims to its holder',
};

function judge(
  definition: Definition,
  descriptor: Descriptor | undefined,
  credential: Credential | undefined,
): Finding[] {
  const wrongMapping = (fault: string): Finding[] => [{ level: 'error', reason: 'wrongMapping', message: fault }];
  if (!descriptor) return wrongMapping('is not in the definition');
  if (!credential) return wrongMapping('is mapped to no credential of the stated format');
  let matches: ReturnType<typeof matchFields>;
  try {
    matches = matchFields(descriptor, credential, budgetFor(definition, credential));
  } catch (error) {
    if (!(error instanceof Web5Error)) throw error;
    return wrongMapping(`cannot be tested against its credential: ${error.message}`);
  }
  if (matches === 'schema') return wrongMapping('is mapped to a credential of another schema');
  if (!Array.isArray(matches)) {
    return wrongMapping(`is mapped to a credential with no fitting value at ${quote(matches.json.path[0])}`);
  }
  const presented = credential.derived ? { ...credential, selective: true } : credential;
  const findings = shortfallsOf(descriptor, presented, matches).map(({ reason, directive }) => ({
    level: LEVELS[directive],
    reason,
    message: `is mapped to a credential that ${SHORTFALLS[reason]}`,
  }));
  return findings.length > 0 ? findings : [{ level: 'info', reason: 'matched', message: 'is met' }];
}

function evaluationOf(findings: Finding[]): Evaluation {
  const status = (['error', 'warn'] as const).find((level) => findings.some((finding) => finding.level === level));
  return { status: status ?? 'info', findings };
}

/** Takes from the submission only where to look: each credential is matched against its descriptor afresh. */
export function evaluateSubmission(
  definition: Definition,
  { definitionId, mappings }: Submission,
  locate: Locate,
): Evaluation & { submitted: Submitted[] } {
  const findings: Finding[] = [];
  const submitted: Submitted[] = [];
  const judgedFor = new Map<string, Set<Credential | undefined>>();
  if (definitionId !== definition.id) {
    const message = `The submission answers the definition ${quote(definitionId)}, not ${quote(definition.id)}`;
    findings.push({ level: 'error', reason: 'wrongDefinition', message });
  }
  for (const { descriptorId, hops } of mappings) {
    const descriptor = definition.descriptors.find(({ id }) => id === descriptorId);
    const credential = locate(hops);
    const judged = judgedFor.get(descriptorId) ?? new Set();
    if (judged.has(credential)) continue;
    judgedFor.set(descriptorId, judged.add(credential));
    const own = judge(definition, descriptor, credential);
    for (const finding of own) {
      findings.push({ ...finding, descriptorId, message: `The descriptor ${quote(descriptorId)} ${finding.message}` });
    }
    if (descriptor && credential && own.every(({ level }) => level !== 'error')) {
      submitted.push({ queryId: descriptorId, descriptor, credential });
    }
  }
  if (!isRuleMet(definition.rule, new Set(submitted.map(({ queryId }) => queryId)))) {
    const message = 'The submission answers fewer descriptors than the definition needs, or more than it allows';
    findings.push({ level: 'error', reason: 'requirementsNotMet', message });
  }
  for (const directive of ['required', 'preferred'] as const) {
    if (haveSameSubjects(definition.sameSubject[directive], submitted)) continue;
    const message = 'Credentials that should be about one subject are not';
    findings.push({ level: LEVELS[directive], reason: 'subjectsDiffer', message });
  }
  return { ...evaluationOf(findings), submitted };
}

/** The position in `verifiableCredential` that a path names. Anything else in a presentation is the holder's word. */
export function credentialIndexOf({ steps = [] }: Hop): number | undefined {
  const [member, index = 0, ...rest] = steps[0] === 'vp' ? steps.slice(1) : steps;
  return member === 'verifiableCredential' && typeof index === 'number' && rest.length === 0 ? index : undefined;
}

/**
 * Evaluates a presentation, as a JWT or as its JSON, by the submission that it embeds. It checks no signature, date
 * or status: `verifyPresentationResponse` does. A bad presentation gives a finding, not an error.
 */
export function evaluatePresentation(definition: Definition, presentation: unknown): Evaluation {
  try {
    const decoded = typeof presentation === 'string' ? openPresentation(presentation) : undefined;
    const document = decoded?.document ?? presentation;
    if (!isJsonObject(document)) throw new Web5Error('invalidRequest', 'The presentation is not an object');
    const submission = parseSubmission(document.presentation_submission ?? decoded?.payload?.presentation_submission);
    const credentials = (decoded?.credentials ?? asList(document.verifiableCredential)).map((token) =>
      typeof token === 'string' ? decodeCredential(token) : undefined,
    );
    const { status, findings } = evaluateSubmission(definition, submission, (hops) => {
      const [hop, ...rest] = hops.filter(({ steps }) => steps?.length !== 0);
      return hop && rest.length === 0 ? credentials[credentialIndexOf(hop) ?? -1] : undefined;
    });
    return { status, findings };
  } catch (error) {
    if (!(error instanceof Web5Error)) throw error;
    return evaluationOf([{ level: 'error', reason: 'malformed', message: error.message }]);
  }
}

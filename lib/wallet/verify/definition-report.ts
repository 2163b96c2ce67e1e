import { quote, Web5Error } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';
import type { Credential } from '../../credentials/credential.ts';
import { allowsStatus } from '../../exchange/presentation-exchange/constraints.ts';
import type { Definition } from '../../exchange/presentation-exchange/definition.ts';
import { evaluatePresentation, evaluateSubmission } from '../../exchange/presentation-exchange/evaluate.ts';
import { acceptsProof } from '../../exchange/presentation-exchange/formats.ts';
import { matchDefinition } from '../../exchange/presentation-exchange/match.ts';
import { locateIn, openResponse } from '../../exchange/presentation-exchange/response.ts';
import { defaultAnswers } from '../../exchange/rules.ts';
import { formatOf } from '../../formats/table.ts';
import type { DefinitionReport, Objection } from './report.ts';

function reportOf({ descriptors }: Definition, met: readonly unknown[], objections: Objection[]): DefinitionReport {
  return {
    satisfied: objections.every(({ level }) => level !== 'error'),
    descriptors: descriptors.map(({ id, name }) => ({ id, name, met: met.includes(id) })),
    objections,
  };
}

function reportOnFindings(
  definition: Definition,
  findings: (Omit<Objection, 'level'> & { level: 'info' | Objection['level']; descriptorId?: string })[],
): DefinitionReport {
  const failed = findings.filter(({ level }) => level === 'error').map(({ descriptorId }) => descriptorId);
  const met = findings.map(({ descriptorId }) => descriptorId).filter((id) => !failed.includes(id));
  const objections = findings.flatMap(({ level, reason, message }) =>
    level === 'info' ? [] : { level, reason, message },
  );
  return reportOf(definition, met, objections);
}

/** Judges as `verifyPresentationResponse` does, but reports every objection. */
export function reportOnResponse(definition: Definition, response: JsonObject): DefinitionReport {
  let opened: ReturnType<typeof openResponse>;
  try {
    opened = openResponse(response);
  } catch (error) {
    if (!(error instanceof Web5Error)) throw error;
    return reportOf(definition, [], [{ level: 'error', reason: 'malformed', message: error.message }]);
  }
  const { entries, submission } = opened;
  const { findings, submitted } = evaluateSubmission(definition, submission, (hops) => locateIn(entries, hops));
  const further = submitted.flatMap(({ descriptor, credential }) => {
    const object = (reason: string, fault: string) =>
      ({
        level: 'error',
        reason,
        descriptorId: descriptor.id,
        message: `The descriptor ${quote(descriptor.id)} ${fault}`,
      }) as const;
    const entry = entries.find(({ credentials }) => credentials.includes(credential));
    const { algorithm = 'none', format = formatOf(credential) } = entry?.presentation ?? {};
    if (!acceptsProof({ ...definition.formats, ...descriptor.formats }, format, algorithm)) {
      return object('formatNotAccepted', `does not list the holder's algorithm, ${quote(algorithm)}`);
    }
    // Any other status fails the credential's own checks.
    return allowsStatus(descriptor, 'valid') ? [] : object('statusNotAccepted', 'does not take the status valid');
  });
  return reportOnFindings(definition, [...findings, ...further]);
}

/** By the submission that the presentation embeds. */
export function reportOnPresentation(definition: Definition, token: string): DefinitionReport {
  return reportOnFindings(definition, evaluatePresentation(definition, token).findings);
}

/** With no submission to say which is meant for what: whether some choice among them would do. */
export function reportOnCredentials(definition: Definition, credentials: Credential[]): DefinitionReport {
  const matching = matchDefinition(definition, credentials);
  const met = matching.queries.filter(({ candidates }) => candidates.length > 0).map(({ id }) => id);
  if (defaultAnswers(matching)) return reportOf(definition, met, []);
  const withheld = matching.queries.flatMap(({ id, withheld: [first] }): Objection[] =>
    first && !met.includes(id)
      ? [{ level: 'error', reason: first.reason, message: `A credential has the claims for ${quote(id)}` }]
      : [],
  );
  const message = 'No choice among these credentials answers the descriptors that the definition needs';
  return reportOf(definition, met, [...withheld, { level: 'error', reason: 'requirementsNotMet', message }]);
}

import { Web5Error } from '../../common/errors.ts';
import { LIMITS } from '../../common/limits.ts';
import type { CheckResult } from '../../credentials/checks.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import type { Definition } from '../../exchange/presentation-exchange/definition.ts';
import { readFile } from '../../formats/files/read-file.ts';
import { provenDomain } from '../../formats/issuer-domain.ts';
import { inspectPresentation, type PresentationReport } from '../../formats/presentations.ts';
import { type CredentialReport, inspectCredential } from '../../formats/verify.ts';
import { claimViewsOf } from '../cards/claims.ts';
import { contentOf, type FileOrPaste } from '../cards/file-or-paste.ts';
import { reportOnCredentials, reportOnPresentation, reportOnResponse } from './definition-report.ts';
import { readDefinition, readSubmitted, type Submitted } from './input.ts';
import type { DefinitionReport, InspectedCredential, Inspection } from './report.ts';

export interface Question {
  input: FileOrPaste;
  definition?: FileOrPaste | undefined;
  audience?: string | undefined;
  challenge?: string | undefined;
}

type TokenReport = CredentialReport | PresentationReport;

const credentialsIn = (report: TokenReport): CredentialReport[] =>
  'credentials' in report ? report.credentials : [report];

async function credentialItem(report: CredentialReport, context: VerificationContext): Promise<InspectedCredential> {
  const { checks, credential, issuerProof } = report;
  if (!credential) return { kind: 'credential', checks };
  const { types, issuer: id, issuerName: name, claimedIssuer: claimed, payload } = credential;
  // Anyone can write a did:web into a token. Only the signature ties the token to that domain.
  const isSigned = checks.some(({ check, outcome }) => check === 'signature' && outcome === 'pass');
  const domain = isSigned ? await provenDomain(id, context, { issuerProof }) : undefined;
  const chain = isSigned && issuerProof?.by === 'certificate' ? issuerProof : undefined;
  const certified = chain?.trusted ? chain.certificateName : undefined;
  const issuer = { id, name, domain, claimed, certified, unlistedCertificate: chain && !chain.trusted };
  const claims = claimViewsOf(credential);
  return { kind: 'credential', checks, contents: { types, issuer, claims, payload } };
}

async function itemOf(report: TokenReport, context: VerificationContext): Promise<Inspection['items'][number]> {
  if (!('credentials' in report)) return credentialItem(report, context);
  const credentials = await Promise.all(report.credentials.map((inner) => credentialItem(inner, context)));
  const { holder, payload } = report.presentation ?? {};
  return { kind: 'presentation', checks: report.checks, holder, payload, credentials };
}

/** Whoever expects an audience or a challenge must not be told that a bare credential will do. */
function failUnpresented(report: CredentialReport, question: Question): CredentialReport {
  const message = 'A credential on its own is bound to no audience and no challenge';
  const failures = (['audience', 'challenge'] as const)
    .filter((check) => question[check])
    .map((check): CheckResult => ({ check, outcome: 'fail', reason: 'notPresented', message }));
  return { ...report, checks: [...report.checks, ...failures] };
}

function judgeDefinition(definition: Definition, { response }: Submitted, reports: TokenReport[]): DefinitionReport {
  if (response) return reportOnResponse(definition, response);
  const [only] = reports.length === 1 ? reports : [];
  const presentation = only && 'credentials' in only ? only.presentation : undefined;
  if (presentation?.document?.presentation_submission ?? presentation?.payload?.presentation_submission) {
    return reportOnPresentation(definition, presentation.token);
  }
  return reportOnCredentials(
    definition,
    reports.flatMap(credentialsIn).flatMap(({ credential }) => credential ?? []),
  );
}

/** Each check of each token in the input. Only input that cannot be read at all is an error. */
export async function inspect(question: Question, context: VerificationContext): Promise<Inspection> {
  const { found: submitted } = await readFile(contentOf(question.input), readSubmitted);
  const wanted = question.definition && readDefinition(contentOf(question.definition));
  const { audience = '', challenge = '' } = question;
  const tooMany = new Web5Error('tooLarge', `The input holds more than ${LIMITS.credentialsPerCall} credentials`);
  if (submitted.tokens.length > LIMITS.credentialsPerCall) throw tooMany;

  const reports: TokenReport[] = [];
  for (const { kind, token } of submitted.tokens) {
    reports.push(
      kind === 'presentation'
        ? await inspectPresentation(token, { audience, challenge }, context)
        : failUnpresented(await inspectCredential(token, context), question),
    );
    if (reports.flatMap(credentialsIn).length > LIMITS.credentialsPerCall) throw tooMany;
  }
  const definition = wanted && judgeDefinition(wanted, submitted, reports);
  const checks = [...reports, ...reports.flatMap(credentialsIn)].flatMap((report) => report.checks);
  const hasFailed = checks.some(({ outcome }) => outcome === 'fail') || definition?.satisfied === false;
  const unfailed = reports.every(({ valid }) => valid) ? 'valid' : 'undecided';
  return {
    verdict: hasFailed ? 'invalid' : unfailed,
    unsupported: checks.some(({ unsupported }) => unsupported),
    bound: !hasFailed && audience !== '' && challenge !== '',
    items: await Promise.all(reports.map((report) => itemOf(report, context))),
    definition,
  };
}

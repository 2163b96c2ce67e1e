import { Web5Error } from '../common/errors.ts';
import { assertBinding } from '../credentials/challenge.ts';
import {
  assertChecks,
  type Check,
  PRESENTATION_CHECKS,
  type Report,
  reportChecks,
  reportUndecodable,
} from '../credentials/checks.ts';
import type { Credential, VerificationContext } from '../credentials/credential.ts';
import { blameToken, rethrowBlamingToken } from '../credentials/errors.ts';
import { isAboutSomeone, isHolderBound } from '../credentials/holder.ts';
import type { Expected, Format, OpenedPresentation } from './format.ts';
import { decodeCredential, formatReading } from './table.ts';
import {
  type CheckedCredential,
  type CredentialReport,
  inspectCredential,
  type VerifyCredentialOptions,
  verifyCredential,
} from './verify.ts';

export interface VerifyPresentationOptions extends VerifyCredentialOptions, Expected {
  audience: string;
  challenge: string;
}

export type Presentation = OpenedPresentation & { format: Format };

/** Takes a presentation apart, of any format unless one is given. Nothing in the result is verified. */
export function openPresentation(token: string, format: Format = formatReading(token)): Presentation {
  try {
    return { ...format.openPresentation(token), format };
  } catch (error) {
    throw blameToken(error);
  }
}

/** Verifies the presentation, each credential in it, and that its signer may present them. */
export async function verifyPresentation(
  input: string | Presentation,
  options: VerifyPresentationOptions,
  context: VerificationContext,
): Promise<{ presentation: Presentation; credentials: CheckedCredential[] }> {
  assertBinding(options?.audience, options?.challenge);
  const presentation = typeof input === 'object' && input ? input : openPresentation(input);
  const { envelope } = presentation.format;
  const checkItself = async (): Promise<void> => assertChecks(presentation.checks(options, context, decodeCredential));
  // An envelope stands on its own signature. Any other presentation stands on the key that its credential names.
  if (envelope) await checkItself().catch(rethrowBlamingToken);
  const credentials: CheckedCredential[] = [];
  for (const [index, token] of presentation.credentials.entries()) {
    try {
      credentials.push(await verifyCredential(token, context, options));
    } catch (cause) {
      if (!(cause instanceof Web5Error && envelope)) throw cause;
      throw new Web5Error(cause.code, `Credential ${index + 1}: ${cause.message}`, { reason: cause.reason, cause });
    }
  }
  if (!envelope) await checkItself().catch(rethrowBlamingToken);
  return { presentation, credentials };
}

/** The DID that presented a credential of a verified presentation, unless it is about someone whom nothing binds. */
export function holderOf(presentation: Presentation, credential: Credential): string | undefined {
  if (!isHolderBound(credential) && isAboutSomeone(credential)) return undefined;
  return presentation.signerOf ? presentation.signerOf(credential) : presentation.holder;
}

export interface PresentationReport extends Report {
  /** Absent where the token cannot be decoded. */
  presentation?: Presentation;
  credentials: CredentialReport[];
}

/** Each check's own result. An audience or a challenge that is not given is not checked. */
export async function inspectPresentation(
  token: string,
  expected: Expected,
  context: VerificationContext,
): Promise<PresentationReport> {
  let presentation: Presentation;
  let toRun: Check[];
  try {
    presentation = openPresentation(token);
    toRun = presentation.checks(expected, context, decodeCredential);
  } catch (error) {
    return { ...(await reportUndecodable(PRESENTATION_CHECKS, error)), credentials: [] };
  }
  const { valid, checks } = await reportChecks(PRESENTATION_CHECKS, toRun);
  const credentials = await Promise.all(presentation.credentials.map((inner) => inspectCredential(inner, context)));
  return { presentation, valid: valid && credentials.every((report) => report.valid), checks, credentials };
}

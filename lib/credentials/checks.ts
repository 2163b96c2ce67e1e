import { Web5Error } from '../common/errors.ts';
import type { JsonObject } from '../common/json.ts';
import type { Attachments, Credential, IssuerProof, VerificationContext } from './credential.ts';
import { blameToken } from './errors.ts';

// Verifying runs a list of checks and stops at the first failure. Inspecting runs the same list to its end.

export const CREDENTIAL_CHECKS = [
  'structure',
  'algorithm',
  'key',
  'signature',
  'dates',
  'claims',
  'schema',
  'status',
] as const;
export const PRESENTATION_CHECKS = [
  'structure',
  'algorithm',
  'key',
  'signature',
  'dates',
  'claims',
  'audience',
  'challenge',
  'holder',
] as const;
export type CheckName = (typeof CREDENTIAL_CHECKS)[number] | (typeof PRESENTATION_CHECKS)[number];

export interface CheckResult {
  check: CheckName;
  outcome: 'pass' | 'fail' | 'notChecked';
  /** Unless it passed: a stable cause, and the cause in English. */
  reason?: string | undefined;
  message?: string | undefined;
  /** It was not checked because it needs a DID method, a format or the like that is lacking here. */
  unsupported?: true;
}

/** What a check returns where it has nothing to judge. That is no failure. */
export class NotChecked {
  readonly reason: string;
  readonly message: string;

  constructor(reason: string, message: string) {
    this.reason = reason;
    this.message = message;
  }
}

export interface Check {
  name: CheckName;
  /** The check that must have passed first. No address in a token is fetched before its signature holds. */
  needs?: CheckName;
  run(): unknown;
}

export async function assertChecks(checks: readonly Check[]): Promise<void> {
  try {
    for (const check of checks) {
      const running = check.run();
      if (running instanceof Promise) await running;
    }
  } catch (error) {
    throw blameToken(error);
  }
}

function failure(check: CheckName, error: unknown): CheckResult {
  if (!(error instanceof Web5Error)) throw error;
  // Whether the algorithm is an accepted one is a question that can always be answered.
  const unsupported = error.code === 'unsupported' && check !== 'algorithm';
  const undecided = unsupported || error.code === 'unavailable' || error.reason === 'statusUnknown';
  return {
    check,
    outcome: undecided ? 'notChecked' : 'fail',
    reason: error.reason ?? error.code,
    message: error.message,
    ...(unsupported && { unsupported }),
  };
}

export interface Report {
  /** Whether verifying would accept the token. */
  valid: boolean;
  checks: CheckResult[];
}

/** Gives a result for each of `names`. The check `signature` answers for `key` too. */
export async function reportChecks(names: readonly CheckName[], checks: readonly Check[]): Promise<Report> {
  const results = new Map<CheckName, CheckResult>();
  let valid = true;
  for (const { name, needs, run } of checks) {
    if (needs && results.get(needs)?.outcome !== 'pass') continue;
    let result: CheckResult = { check: name, outcome: 'pass' };
    try {
      const note = await run();
      if (note instanceof NotChecked) result = { check: name, outcome: 'notChecked', ...note };
    } catch (error) {
      valid = false;
      result = failure(name, error);
    }
    if (name === 'signature') {
      if (result.outcome === 'pass' || result.reason === 'badSignature')
        results.set('key', { check: 'key', outcome: 'pass' });
      else result.check = 'key';
    }
    results.set(result.check, result);
  }
  const skipped = {
    outcome: 'notChecked',
    reason: 'skipped',
    message: 'It depends on a check that did not pass',
  } as const;
  return { valid, checks: names.map((check) => results.get(check) ?? { check, ...skipped }) };
}

/** The report on a token that cannot even be decoded. */
export function reportUndecodable(names: readonly CheckName[], error: unknown): Promise<Report> {
  return reportChecks(names, [{ name: 'structure', run: () => Promise.reject(error) }]);
}

/** For a check that decoding, or another check, has made already. */
export const settled = (): void => undefined;

/** A decoded credential with its format's checks. Each throws a `Web5Error` where it fails. */
export interface CredentialChecks {
  credential: Credential;
  /** The document as its issuer wrote it, which is what its schemas describe. */
  stated: JsonObject;
  /** The JSON-LD contexts that its checks have fetched so far. */
  fetchedContexts?: Attachments | undefined;
  structure(): unknown;
  algorithm(): unknown;
  /** The reason `badSignature` means that the issuer's key was found. Any other failure is the key's. */
  signature(context: VerificationContext): Promise<IssuerProof>;
  /** Whatever dates it has beside its period of validity, which is checked for all formats alike. */
  dates(now: number): unknown;
  /** Where decoding passes over a date of that period which it cannot read: that there is none. */
  readableDates?(): unknown;
  /** That its parts agree with each other. */
  claims(): unknown;
  /** Once the checks have passed: what must be kept with it, so that presenting it fetches nothing. */
  attachments?(context: VerificationContext): Promise<Attachments | undefined>;
}

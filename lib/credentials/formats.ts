import { FetchedDocumentError, quote, Web5Error } from '../common/errors.ts';
import { describeBytes, LIMITS } from '../common/limits.ts';
import type { Jwt } from '../crypto/jwt.ts';
import {
  assertChecks,
  authenticityChecks,
  type Check,
  CREDENTIAL_CHECKS,
  NotChecked,
  type Report,
  reportChecks,
  reportUndecodable,
} from './checks.ts';
import type { Credential, CredentialStatus, VerificationContext } from './credential.ts';
import { blameToken, invalid, rethrowWithoutQuotes } from './errors.ts';
import type { FormatModule } from './format.ts';
import { jwtCredential, statedDocument } from './jwt-credential.ts';
import { checkSchemas } from './schema.ts';
import { sdJwtFormat } from './sd-jwt/format.ts';
import type { IssuerProof } from './sd-jwt/issuer-signature.ts';
import { readListedStatuses } from './status/check.ts';
import { decodeSignedPart, wrongKind } from './token-kind.ts';

/** The first that recognises a token reads it. */
const FORMATS: readonly FormatModule[] = [sdJwtFormat, { ...jwtCredential, readStatuses: readListedStatuses }];

export interface VerifyCredentialOptions {
  /** Statuses to let through besides `valid`. A revoked credential never passes. */
  allowStatus?: readonly ('suspended' | 'unknown')[] | undefined;
  /** Refuses any other issuer at once, so that a stranger's token makes the verifier fetch nothing. */
  issuers?: readonly string[] | undefined;
  /** Lets through a sound `x5c` chain that ends at no trusted certificate. Anyone can make one, for any issuer. */
  allowUntrustedCertificate?: boolean | undefined;
}

interface Opened {
  format: FormatModule;
  credential: Credential;
  jwt: Jwt;
  /** These two are set as the checks run. */
  status: Exclude<CredentialStatus, 'revoked'>;
  issuerProof?: IssuerProof;
}

function open(token: string): Opened {
  const jwt = decodeSignedPart(token, LIMITS.credentialBytes);
  const format = FORMATS.find((candidate) => candidate.recognises(token, jwt));
  if (!format) throw wrongKind(jwt, 'credential');
  try {
    return { format, credential: format.decode(token, jwt), jwt, status: 'unknown' };
  } catch (error) {
    throw blameToken(error);
  }
}

const NO_STATUS = new NotChecked('noStatus', 'The credential names no status list');
const STATUS_PAST_LIMIT = `The credential's status lists are too many, or one is larger than ${describeBytes(LIMITS.statusListBytes)}`;
const GRAVEST_FIRST = ['revoked', 'suspended', 'unknown'] as const;

/** What the lists say besides `valid`, the gravest first, and why some could not be read. */
async function faultsIn(
  readings: Promise<CredentialStatus>[],
): Promise<{ faults: (typeof GRAVEST_FIRST)[number][]; failures: Web5Error[] }> {
  const failures: Web5Error[] = [];
  const asUnknown = (error: unknown): CredentialStatus => {
    if (!(error instanceof Web5Error)) throw error;
    failures.push(error);
    return 'unknown';
  };
  const statuses = await Promise.all(readings.map((reading) => reading.catch(asUnknown)));
  return { faults: GRAVEST_FIRST.filter((status) => statuses.includes(status)), failures };
}

async function checkOpenedStatus(
  opened: Opened,
  context: VerificationContext,
  { allowStatus = [] }: VerifyCredentialOptions,
): Promise<NotChecked | undefined> {
  const readings = opened.format.readStatuses(opened.credential, context);
  const { faults, failures } = await faultsIn(readings);
  const cause = failures.at(-1)?.message ?? 'its list gives a status that has no known meaning';
  // Each must be allowed: a suspension must not hide that the revocation list is down.
  const refused = faults.find((status) => status === 'revoked' || !allowStatus.includes(status));
  if (refused === 'unknown') throw invalid('statusUnknown', `The credential's status could not be checked: ${cause}`);
  if (refused) throw invalid(refused, `The credential is ${refused} by its issuer`);
  // A list that is down may come back. One that is past a limit will never be read.
  const pastLimit = failures.find(({ code }) => code === 'tooLarge');
  if (pastLimit) throw new FetchedDocumentError(STATUS_PAST_LIMIT, pastLimit);
  opened.status = faults.find((status) => status !== 'revoked') ?? 'valid';
  return readings.length === 0 ? NO_STATUS : undefined;
}

function checksOf(opened: Opened, context: VerificationContext, options: VerifyCredentialOptions): Check[] {
  const { format, credential, jwt } = opened;
  const stated = credential.claimedIssuer === undefined ? credential.document : statedDocument(credential.payload);
  const judgeProof = (proof: IssuerProof): void => {
    opened.issuerProof = proof;
    if (proof.by !== 'certificate' || proof.trusted || options.allowUntrustedCertificate) return;
    throw invalid(
      'untrustedCertificate',
      `The issuer's certificate chain ends at ${quote(proof.rootName)}, which is not trusted`,
    );
  };
  return [
    ...authenticityChecks(format, credential, jwt, context, judgeProof),
    { name: 'schema', needs: 'signature', run: () => checkSchemas(stated, context) },
    { name: 'status', needs: 'signature', run: () => checkOpenedStatus(opened, context, options) },
  ];
}

/** Takes a token apart. Nothing in the result is verified. */
export function decodeCredential(token: string): Credential {
  return open(token).credential;
}

export type CheckedCredential = Credential & Pick<Opened, 'status'>;

/** Whether the bearer is the subject is not checked, nor, without `issuers`, whether the issuer deserves trust. */
export async function verifyCredential(
  token: string,
  context: VerificationContext,
  options: VerifyCredentialOptions = {},
): Promise<CheckedCredential> {
  const opened = open(token);
  const { issuer } = opened.credential;
  if (options.issuers?.includes(issuer) === false) {
    throw invalid('untrustedIssuer', `${quote(issuer)} is not a trusted issuer`);
  }
  await assertChecks(checksOf(opened, context, options));
  return { ...opened.credential, status: opened.status };
}

export type KeptCredential = Pick<Opened, 'credential' | 'status' | 'issuerProof'>;

/**
 * Verifies as a wallet does before saving. A suspension, a list that is down and an untrusted certificate are
 * reported, not refused. An error may reach a page, so it quotes nothing that was fetched.
 */
export async function verifyForKeeping(token: string, context: VerificationContext): Promise<KeptCredential> {
  const opened = open(token);
  await assertChecks(
    checksOf(opened, context, { allowStatus: ['suspended', 'unknown'], allowUntrustedCertificate: true }),
  ).catch(rethrowWithoutQuotes);
  return { credential: opened.credential, status: opened.status, issuerProof: opened.issuerProof };
}

export interface CredentialReport extends Report {
  /** Absent where the token cannot be decoded. */
  credential?: Credential;
  issuerProof?: IssuerProof | undefined;
}

/** The checks of `verifyCredential`, each with its own result. A bad token gives a report, not an error. */
export async function inspectCredential(token: string, context: VerificationContext): Promise<CredentialReport> {
  let opened: Opened;
  try {
    opened = open(token);
  } catch (error) {
    return reportUndecodable(CREDENTIAL_CHECKS, error);
  }
  const report = await reportChecks(CREDENTIAL_CHECKS, checksOf(opened, context, {}));
  return { ...report, credential: opened.credential, issuerProof: opened.issuerProof };
}

/** What the credential's lists say now; `valid` where it names none. Calls with one context object share the lists. */
export async function checkStatus(credential: Credential, context: VerificationContext): Promise<CredentialStatus> {
  try {
    const { faults } = await faultsIn(open(credential.token).format.readStatuses(credential, context));
    return faults[0] ?? 'valid';
  } catch (error) {
    if (error instanceof Web5Error) return 'unknown';
    throw error;
  }
}

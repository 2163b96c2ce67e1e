import { FetchedDocumentError, quote, Web5Error } from '../common/errors.ts';
import { describeBytes, LIMITS } from '../common/limits.ts';
import {
  assertChecks,
  type Check,
  CREDENTIAL_CHECKS,
  type CredentialChecks,
  NotChecked,
  type Report,
  reportChecks,
  reportUndecodable,
} from '../credentials/checks.ts';
import type {
  Attachments,
  Credential,
  CredentialStatus,
  IssuerProof,
  VerificationContext,
  VerifyFetched,
} from '../credentials/credential.ts';
import { blameToken, invalid, rethrowWithoutQuotes } from '../credentials/errors.ts';
import { servedToken } from '../credentials/fetched-credential.ts';
import { checkSchemas } from '../credentials/schema.ts';
import { assertValidAt } from '../crypto/jwt.ts';
import { formatOf, formatReading } from './table.ts';

export interface VerifyCredentialOptions {
  /** Statuses to let through besides `valid`. A revoked credential never passes. */
  allowStatus?: readonly ('suspended' | 'unknown')[] | undefined;
  /** Refuses any other issuer at once, so that a stranger's token makes the verifier fetch nothing. */
  issuers?: readonly string[] | undefined;
  /** Lets through a sound `x5c` chain that ends at no trusted certificate. Anyone can make one, for any issuer. */
  allowUntrustedCertificate?: boolean | undefined;
}

interface Opened extends CredentialChecks {
  /** These two are set as the checks run. */
  status: Exclude<CredentialStatus, 'revoked'>;
  issuerProof?: IssuerProof;
}

function open(token: string, maxBytes: number = LIMITS.credentialBytes): Opened {
  try {
    return { ...formatReading(token).verify(token, maxBytes), status: 'unknown' };
  } catch (error) {
    throw blameToken(error);
  }
}

/** That the issuer signed it and that it is in date: all but its schema and status. */
function authenticityChecks(opened: Opened, context: VerificationContext, allowUntrustedCertificate = false): Check[] {
  const checkSignature = async (): Promise<void> => {
    const proof = await opened.signature(context);
    opened.issuerProof = proof;
    if (proof.by !== 'certificate' || proof.trusted || allowUntrustedCertificate) return;
    throw invalid(
      'untrustedCertificate',
      `The issuer's certificate chain ends at ${quote(proof.rootName)}, which is not trusted`,
    );
  };
  const checkDates = (): void => {
    opened.dates(context.now());
    assertValidAt(opened.credential, context.now(), 'The credential');
    // A date that has passed is a better cause than one beside it that cannot be read.
    opened.readableDates?.();
  };
  return [
    { name: 'structure', run: opened.structure },
    { name: 'algorithm', run: opened.algorithm },
    { name: 'signature', needs: 'algorithm', run: checkSignature },
    { name: 'dates', run: checkDates },
    { name: 'claims', run: opened.claims },
  ];
}

const verifyFetched: VerifyFetched = async (response, context) => {
  const opened = open(servedToken(response), response.body.length);
  if (!opened.credential.dataModel) throw invalid('wrongKind', 'It is not a W3C credential');
  await assertChecks(authenticityChecks(opened, context, true));
  const { credential, issuerProof: proof } = opened;
  return { ...credential, issuerProven: proof?.by !== 'certificate' || proof.trusted };
};

function readStatuses(credential: Credential, context: VerificationContext): Promise<CredentialStatus>[] {
  return formatOf(credential)
    .statusListsOf(credential)
    .map((list) => list.read(context, verifyFetched));
}

const NO_STATUS = new NotChecked('noStatus', 'The credential names no status list');
const STATUS_PAST_LIMIT = `The credential's status lists are too many, or one is or inflates to more than ${describeBytes(LIMITS.statusListBytes)}`;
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
  const readings = readStatuses(opened.credential, context);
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
  return [
    ...authenticityChecks(opened, context, options.allowUntrustedCertificate),
    { name: 'schema', needs: 'signature', run: () => checkSchemas(opened.stated, context, verifyFetched) },
    { name: 'status', needs: 'signature', run: () => checkOpenedStatus(opened, context, options) },
  ];
}

export type CheckedCredential = Credential & Pick<Opened, 'status' | 'fetchedContexts'>;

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
  return { ...opened.credential, status: opened.status, fetchedContexts: opened.fetchedContexts };
}

/** What ties the credential to its issuer, and nothing else about it. */
export function verifyIssuer(token: string, context: VerificationContext): Promise<IssuerProof> {
  return open(token).signature(context);
}

export type KeptCredential = Pick<Opened, 'credential' | 'status' | 'issuerProof'> & {
  attachments?: Attachments | undefined;
};

/**
 * Verifies as a wallet does before saving. A suspension, a list that is down and an untrusted certificate are
 * reported, not refused. An error may reach a page, so it quotes nothing that was fetched.
 */
export async function verifyForKeeping(token: string, context: VerificationContext): Promise<KeptCredential> {
  const opened = open(token);
  await assertChecks(
    checksOf(opened, context, { allowStatus: ['suspended', 'unknown'], allowUntrustedCertificate: true }),
  ).catch(rethrowWithoutQuotes);
  const { credential, status, issuerProof } = opened;
  return { credential, status, issuerProof, attachments: await opened.attachments?.(context) };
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
    const { faults } = await faultsIn(readStatuses(credential, context));
    return faults[0] ?? 'valid';
  } catch (error) {
    if (error instanceof Web5Error) return 'unknown';
    throw error;
  }
}

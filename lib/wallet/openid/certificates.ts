import { base64 } from '@scure/base';
import { Web5Error } from '../../common/errors.ts';
import { readAsciiFrom } from '../../common/text-input.ts';
import { badCertificate, type Certificate, parseCertificate } from '../../credentials/x509/certificate.ts';
import { type CertificateDescription, describeCertificate, parsePem } from '../../credentials/x509/pem.ts';
import { provenDomain } from '../../formats/issuer-domain.ts';
import { verifyIssuer } from '../../formats/verify.ts';
import { type Change, patch } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { allCards, type Card, credentials } from '../cards/stored.ts';
import type { NetworkAccess } from '../network/network.ts';
import { editCertificates, trustedCertificatesOf } from '../settings/trusted-certificates.ts';
import type { Wallet } from '../wallet.ts';

const WHAT = 'The certificate';
const MAX_CERTIFICATES = 200;
const SPACE = 0x20;
const PEM_BOUNDARY = /-----(BEGIN|END) (\w+ )?CERTIFICATE-----/g;

/** DER opens with a sequence whose length takes further bytes, which no text does. */
const isDer = ([tag, length = 0]: Uint8Array): boolean => tag === 0x30 && length > 0x80 && length < 0x84;

/** Each ends where its length says. A line end that was saved along would otherwise change the fingerprint. */
function readDer(input: Uint8Array): Certificate[] {
  const found: Certificate[] = [];
  let rest = input;
  while (isDer(rest)) {
    const start = 2 + ((rest[1] ?? 0) & 0x7f);
    const end = start + rest.subarray(2, start).reduce((length, byte) => length * 256 + byte, 0);
    found.push(parseCertificate(base64.encode(rest.subarray(0, end)), WHAT));
    rest = rest.subarray(end);
  }
  if (rest.some((byte) => byte > SPACE)) throw badCertificate('The file holds something besides its certificates');
  return found;
}

/** PEM, also with the escaped line ends of a JSON file, or the bare base64 of an `x5c` entry. */
function readText(text: string): Certificate[] {
  if (!text.includes('-----')) return [parseCertificate(text.replace(/\s/g, ''), WHAT)];
  const found = parsePem(text.replace(/\\[rn]/g, ''));
  if (text.match(PEM_BOUNDARY)?.length === 2 * found.length) return found;
  throw badCertificate('A certificate in the text is cut short, or is not plain PEM');
}

const readCertificates = (input: Uint8Array): Certificate[] =>
  isDer(input) ? readDer(input) : readAsciiFrom(input, WHAT, readText);

export async function listCertificates(records: Records): Promise<CertificateDescription[]> {
  return (await trustedCertificatesOf(records)).flatMap(parsePem).map(describeCertificate);
}

/** Judges the chain as of the day it was saved, as all else about the issuer was. It fetches nothing. */
async function rejudge({ id, stored, credential }: Card, network: NetworkAccess): Promise<Change[]> {
  if (credential.x5c === undefined) return [];
  const context = { ...network, now: () => stored.savedAt };
  const issuerProof = await verifyIssuer(stored.token, context).catch((error) => {
    // Without the certificate at which it ended, the rest of a chain may prove unsound.
    if (error instanceof Web5Error) return undefined;
    throw error;
  });
  const unlistedCertificate = !(issuerProof?.by === 'certificate' && issuerProof.trusted);
  if (unlistedCertificate === stored.unlistedCertificate) return [];
  const issuerDomain = await provenDomain(credential.issuer, context, { issuerProof });
  return [patch(credentials, id, { unlistedCertificate, issuerDomain })];
}

async function rejudgeAll(wallet: Wallet, records: Records, trustedCertificates: string[]): Promise<void> {
  const network = { ...(await wallet.network.forWallet()), trustedCertificates };
  const changes = await Promise.all((await allCards(records)).map((held) => rejudge(held, network)));
  if (changes.some(({ length }) => length > 0)) await records.commit(changes.flat());
}

/** For after credentials or certificates have come from another wallet. */
export async function rejudgeCredentials(wallet: Wallet, records: Records): Promise<void> {
  await rejudgeAll(wallet, records, await trustedCertificatesOf(records));
}

// The list and the credentials are written apart, in the order that never shows more trust than the list gives.

/** Adds every certificate in the files, or none. */
export async function addCertificates(wallet: Wallet, records: Records, files: Uint8Array[]): Promise<void> {
  const added = files.flatMap(readCertificates).map((certificate) => describeCertificate(certificate).pem);
  const withAdded = (list: string[]): string[] => {
    if (new Set([...list, ...added]).size <= MAX_CERTIFICATES) return [...list, ...added];
    throw new Web5Error('tooLarge', `The list can hold ${MAX_CERTIFICATES} certificates`);
  };
  await records.commit([editCertificates(withAdded)]);
  await rejudgeCredentials(wallet, records);
}

export async function removeCertificate(wallet: Wallet, records: Records, fingerprint: string): Promise<void> {
  const without = (list: string[]): string[] =>
    list
      .flatMap(parsePem)
      .map(describeCertificate)
      .flatMap((listed) => (listed.fingerprint === fingerprint ? [] : listed.pem));
  await rejudgeAll(wallet, records, without(await trustedCertificatesOf(records)));
  await records.commit([editCertificates(without)]);
}

import { createHash, randomBytes, sign } from 'node:crypto';
import { CoseKey, DateOnly, DeviceKey, Issuer, type MdocContext, SignatureAlgorithm } from '@owf/mdoc';
import type { CertifiedKey } from './certificate.ts';
import { isOver } from './identity-card.ts';

// Lanyard's library verifies mdocs and does not issue them, so the office signs with @owf/mdoc.

export const LICENCE = 'org.iso.18013.5.1.mDL';
export const NAMESPACE = 'org.iso.18013.5.1';
export const OFFICE = 'Owl County Licence Office';

export interface Driver {
  givenName: string;
  familyName: string;
  birthdate: string;
}

const YEAR_MS = 365 * 24 * 3600_000;

/** The part of a context that issuing uses. */
function signingContext({ privateKey: key }: CertifiedKey): MdocContext {
  const crypto: Partial<MdocContext['crypto']> = {
    random: (length) => new Uint8Array(randomBytes(length)),
    digest: ({ bytes }) => new Uint8Array(createHash('sha256').update(bytes).digest()),
  };
  const sign1: Partial<MdocContext['cose']['sign1']> = {
    sign: async ({ toBeSigned }) => new Uint8Array(sign('sha256', toBeSigned, { key, dsaEncoding: 'ieee-p1363' })),
  };
  return { crypto, cose: { sign1 } } as MdocContext;
}

/** An ISO 18013-5 driving licence that is bound to the wallet's key, as OpenID4VCI carries it. */
export async function signLicence(driver: Driver, deviceKey: object, office: CertifiedKey): Promise<string> {
  const [now, until] = [new Date(), new Date(Date.now() + YEAR_MS)];
  const dayOf = (date: Date): DateOnly => new DateOnly(date.toISOString().slice(0, 10));
  const licence = new Issuer(LICENCE, signingContext(office)).addIssuerNamespace(NAMESPACE, {
    given_name: driver.givenName,
    family_name: driver.familyName,
    birth_date: new DateOnly(driver.birthdate),
    age_over_18: isOver(18, driver.birthdate, now),
    age_over_21: isOver(21, driver.birthdate, now),
    issue_date: dayOf(now),
    expiry_date: dayOf(until),
    issuing_country: 'ZZ',
    issuing_authority: OFFICE,
    document_number: randomBytes(4).toString('hex').toUpperCase(),
    driving_privileges: [{ vehicle_category_code: 'B', issue_date: dayOf(now) }],
  });
  const signed = await licence.sign({
    signingKey: CoseKey.fromJwk({ ...office.privateKey.export({ format: 'jwk' }) }),
    algorithm: SignatureAlgorithm.ES256,
    digestAlgorithm: 'SHA-256',
    certificates: [new Uint8Array(office.certificate.raw)],
    deviceKeyInfo: { deviceKey: DeviceKey.fromJwk({ ...deviceKey }) },
    validityInfo: { signed: now, validFrom: now, validUntil: until },
  });
  return signed.encodedForOid4Vci;
}

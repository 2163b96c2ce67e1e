import { CoseKey, DateOnly, DeviceKey, Issuer, SignatureAlgorithm } from '@owf/mdoc';
import * as asn1 from '@peculiar/asn1-x509';
import { extension, makeCertificate } from '../../lib/credentials/x509/certificate.fixture.ts';
import { mdocContext } from './mdoc-context.ts';

// An issuer of mdocs made of @owf/mdoc, and of none of Lanyard's code.

export const LICENCE_TYPE = 'org.iso.18013.5.1.mDL';
export const LICENCE_NAMESPACE = 'org.iso.18013.5.1';

/** A silhouette, as a JPEG. */
export const PORTRAIT = Uint8Array.from(
  Buffer.from(
    `/9j/4AAQSkZJRgABAQAAAQABAAD/2wCEABQODxIPDRQSEBIXFRQYHjIhHhwcHj0sLiQySUBMS0dARkVQWnNiUFVtVkVGZIhlbXd7gYKBTmCNl4x9
    lnN+gXwBFRcXHhoeOyEhO3xTRlN8fHx8fHx8fHx8fHx8fHx8fHx8fHx8fHx8fHx8fHx8fHx8fHx8fHx8fHx8fHx8fHx8fP/AABEIAGAASAMBEQAC
    EQEDEQH/xAGiAAABBQEBAQEBAQAAAAAAAAAAAQIDBAUGBwgJCgsQAAIBAwMCBAMFBQQEAAABfQECAwAEEQUSITFBBhNRYQcicRQygZGhCCNCscEV
    UtHwJDNicoIJChYXGBkaJSYnKCkqNDU2Nzg5OkNERUZHSElKU1RVVldYWVpjZGVmZ2hpanN0dXZ3eHl6g4SFhoeIiYqSk5SVlpeYmZqio6Slpqeo
    qaqys7S1tre4ubrCw8TFxsfIycrS09TV1tfY2drh4uPk5ebn6Onq8fLz9PX29/j5+gEAAwEBAQEBAQEBAQAAAAAAAAECAwQFBgcICQoLEQACAQIE
    BAMEBwUEBAABAncAAQIDEQQFITEGEkFRB2FxEyIygQgUQpGhscEJIzNS8BVictEKFiQ04SXxFxgZGiYnKCkqNTY3ODk6Q0RFRkdISUpTVFVWV1hZ
    WmNkZWZnaGlqc3R1dnd4eXqCg4SFhoeIiYqSk5SVlpeYmZqio6Slpqeoqaqys7S1tre4ubrCw8TFxsfIycrS09TV1tfY2dri4+Tl5ufo6ery8/T1
    9vf4+fr/2gAMAwEAAhEDEQA/AOjqyQoAKACgAoAKACgAoAKACgAoAKACgAoAKACgAoAKACgAoAKAM691MQOY4QHcdSegPp707CuZ/wDad3/z1/8A
    HR/hRYLlyz1bcyx3IAzxvHT8aLBc1aQwoAKACgAoAr30/wBntXcEbui/X/PNAHN1RIUAFAG/pU/nWgViN0fy/h2/z7VLKRdoAKACgAoAzta/49E/
    66D+RpoTMSmIKACgDW0P/lv/AMB/rSY0a1IYUAFABQBS1aIyWRIz8hDYA69v60IGYFUSFABQBs6JEVhkkOfnIAGPTv8Ar+lJjRp0hhQAUAFACEBg
    QwBB4IPegDn72xe1ckAtF2bHT607iKlMRPa2kl04CAhO7kcCgZ0UUawxLGg+VRgVIx9ABQAUAFABQA15EjGZHVB0yxxQBW/4l/8A06/+O0agTxSR
    OMQujBeMKQcUASUAFABQAUAFAGTe6rgmO2xx/wAtOv5f407CuZTuzsWdizHqScmmISgABKkFSQRyCO1AGlZ6qyEJc5df7/cf40rDubIIYAqQQeQR
    3pDFoAKAMnV7wg/Z42I/v/4U0JmTTEFABQAUAFAGjpV4Y5BBIx8tuF9jSY0bdIZHPKIYXkOPlGcE4z7UAcw7F3Z2OWY5J96okSgAoAKACgAoAKAO
    ksZ/tFqjkjd0b6/55qSiDWHK2WBj52AP8/6UITMKqEFABQAUAFABQAUAbGhuTHKnGFIP5/8A6qTGj//Z`,
    'base64',
  ),
);

const day = (text) => new DateOnly(text);

const LICENCE = {
  family_name: 'Mustermann',
  given_name: 'Erika',
  birth_date: day('1984-01-26'),
  issue_date: day('2024-03-15'),
  expiry_date: day('2039-03-14'),
  issuing_country: 'DE',
  issuing_authority: 'Example Licensing Office',
  document_number: 'B072RRE2I55',
  portrait: PORTRAIT,
  driving_privileges: [
    { vehicle_category_code: 'A', issue_date: day('2008-06-02'), expiry_date: day('2039-03-14') },
    { vehicle_category_code: 'B', issue_date: day('2002-02-11'), codes: [{ code: '01' }] },
  ],
  un_distinguishing_sign: 'D',
  age_over_18: true,
  age_over_21: true,
  age_over_65: false,
};

const configuration = (doctype, name) => ({
  format: 'mso_mdoc',
  doctype,
  cryptographic_binding_methods_supported: ['cose_key'],
  credential_signing_alg_values_supported: [-7],
  proof_types_supported: { jwt: { proof_signing_alg_values_supported: ['ES256'] } },
  credential_metadata: { display: [{ name, locale: 'en' }] },
});

export const keyPurposes = (...ids) => extension(asn1.id_ce_extKeyUsage, new asn1.ExtendedKeyUsage(ids));

/**
 * `issue` gives a base64url IssuerSigned. As the option `mdoc` of `createOpenidIssuer`, this adds the configuration
 * `licence`. `defaults` are for every call of `issue`.
 */
export function createMdocIssuer(defaults = {}) {
  const root = makeCertificate('Example Licensing Root', { ca: true, country: 'DE' });
  const extensions = [keyPurposes('1.0.18013.5.1.2')];
  const ownSigner = makeCertificate('Example Licensing Office', { issuer: root, country: 'DE', extensions });

  /** `status` is `{ uri, idx }`, and `signer` a result of `makeCertificate`. */
  async function issue(deviceJwk, options = {}) {
    const all = { ...defaults, ...options };
    const { docType = LICENCE_TYPE, nameSpaces = { [LICENCE_NAMESPACE]: LICENCE }, signer = ownSigner } = all;
    const { signed = new Date(), validFrom = signed, validUntil = new Date(+validFrom + 365 * 86_400_000) } = all;
    const { kty, crv, x, y } = deviceJwk;
    const issuer = new Issuer(docType, mdocContext);
    for (const [name, elements] of Object.entries(nameSpaces)) issuer.addIssuerNamespace(name, elements);
    const issuerSigned = await issuer.sign({
      signingKey: CoseKey.fromJwk(signer.privateKey.export({ format: 'jwk' })),
      algorithm: SignatureAlgorithm.ES256,
      digestAlgorithm: all.digestAlgorithm ?? 'SHA-256',
      certificates: [Uint8Array.from(Buffer.from(signer.x5c[0], 'base64'))],
      deviceKeyInfo: { deviceKey: DeviceKey.fromJwk({ kty, crv, x, ...(y && { y }) }) },
      validityInfo: { signed, validFrom, validUntil },
      status: all.status && { statusList: all.status },
    });
    return issuerSigned.encodedForOid4Vci;
  }

  const configurations = { licence: configuration(defaults.docType ?? LICENCE_TYPE, 'Driving licence') };
  return { issue, configurations, root, signer: ownSigner, rootPem: root.pem };
}

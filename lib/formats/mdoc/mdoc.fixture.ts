import { createHash } from 'node:crypto';
import { decode, encode, Tagged } from 'cborg';
import { createMdocIssuer } from '../../../e2e/peers/mdoc-issuer.ts';
import { makeContext, makeDid, NOW } from '../../credentials/credentials.fixture.ts';
import { decodeCredential, formatOf } from '../table.ts';

export const office = createMdocIssuer({ signed: new Date(NOW) });
export const device = await makeDid('P-256');
export const deviceKey = (await device.getSigner()).publicKey;
export const licence = await office.issue(deviceKey);

export const trusting = (files = {}) => ({ ...makeContext(files), trustedCertificates: [office.rootPem] });

export const outcome = (verifying) =>
  verifying.then(
    () => 'accepted',
    ({ reason, code }) => reason ?? code,
  );

const read = (bytes) => decode(bytes, { useMaps: true, tags: Tagged.preserve(0, 24, 1004) });
export const fromToken = (token) => read(Uint8Array.from(Buffer.from(token, 'base64url')));
export const toToken = (value) => Buffer.from(encode(value)).toString('base64url');

export function changed(token, change) {
  const value = fromToken(token);
  change(value);
  return toToken(value);
}

/** A COSE_Sign1 under a result of `makeCertificate`. */
export async function sign1(payload, { signer, x5c }, header = [[1, -7]]) {
  const bytes = encode(new Map(header));
  const signature = await signer.sign(encode(['Signature1', bytes, new Uint8Array(), payload]));
  return [bytes, new Map([[33, x5c.map((one) => Buffer.from(one, 'base64'))]]), payload, signature];
}

/** Signs the licence's security object anew, with what the peer would not write: other members, or other `elements`. */
export async function reissued({ members = {}, elements, certificate = office.signer, header } = {}) {
  const issuerSigned = fromToken(licence);
  const securityObject = read(read(issuerSigned.get('issuerAuth')[2]).value);
  if (elements) {
    const items = elements.map(([elementIdentifier, elementValue], digestID) => {
      return new Tagged(24, encode({ digestID, random: new Uint8Array(16), elementIdentifier, elementValue }));
    });
    const digests = new Map(items.map((item, id) => [id, createHash('sha256').update(encode(item)).digest()]));
    issuerSigned.set('nameSpaces', { own: items });
    securityObject.set('valueDigests', { own: digests });
  }
  for (const [name, value] of Object.entries(members)) securityObject.set(name, value);
  const payload = encode(new Tagged(24, encode(securityObject)));
  return toToken(issuerSigned.set('issuerAuth', await sign1(payload, certificate, header)));
}

export const session = { audience: 'https://shop.example', challenge: 'c', transcript: [null, null, ['shop', 'c']] };

export async function presented(token, disclose) {
  const credential = decodeCredential(token);
  return (await formatOf(credential).present([{ credential, disclose }], device, session)).token;
}

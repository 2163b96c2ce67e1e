import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { decodeCbor, encodeCbor } from '../../lib/common/cbor.ts';
import { makeContext } from '../../lib/credentials/credentials.fixture.ts';
import { transcriptOf } from '../../lib/exchange/openid4vp/handover.ts';
import { readCredentialInput, readTokenInput } from '../../lib/formats/input.ts';
import { openPresentation, verifyPresentation } from '../../lib/formats/presentations.ts';
import { decodeCredential } from '../../lib/formats/table.ts';
import { verifyCredential } from '../../lib/formats/verify.ts';
import { readVector, readVectorText } from './vectors.ts';

const fromHex = (text) => Uint8Array.from(Buffer.from(text.trim(), 'hex'));
const toHex = (value) => Buffer.from(encodeCbor(value)).toString('hex');

describe('mdoc-makers', () => {
  function open(name) {
    const vector = readVector('mdoc-makers', `${name}.json`);
    const trustedCertificates = Object.values(vector.certificates);
    return { ...vector, context: { ...makeContext({}, () => Date.parse(vector.now)), trustedCertificates } };
  }

  function transcriptFor(session, nonce) {
    const { clientId: audience, responseUri: url, origin, jwkThumbprint, mdocGeneratedNonce } = session;
    const destination = origin ? { via: 'page', origin } : { via: 'post', url };
    if (!jwkThumbprint) return transcriptOf({ version: 'draft24', audience, nonce, destination }, mdocGeneratedNonce);
    // This one gives the thumbprint without its key.
    const info = encodeCbor([audience, nonce, fromHex(jwkThumbprint), url]);
    return [null, null, ['OpenID4VPHandover', createHash('sha256').update(info).digest()]];
  }

  it.each([
    ['animo-mdoc-05', 'Mustermann'],
    ['bdr', 'Mustermann'],
    ['france', 'Doe'],
    ['google', 'Smith'],
    ['ubique', 'Jones'],
  ])("verifies the issuer's signature and the digests of %s", async (name, family_name) => {
    const { deviceResponse, issuerSigned = readCredentialInput(deviceResponse)[0], context } = open(name);
    expect(Object.values((await verifyCredential(issuerSigned, context)).document)[0]).toMatchObject({ family_name });
  });

  it.each(['animo-mdoc-05', 'france', 'google', 'ubique'])('verifies the device signature of %s', async (name) => {
    const { deviceResponse, session, context } = open(name);
    const verify = async (challenge) => {
      const transcript = await transcriptFor(session, challenge);
      return verifyPresentation(deviceResponse, { audience: session.clientId, challenge, transcript }, context);
    };
    expect((await verify(session.nonce ?? session.verifierGeneratedNonce)).credentials).toHaveLength(1);
    await expect(verify('another')).rejects.toMatchObject({ reason: 'badSignature' });
  });
});

describe('mdoc-spruce', () => {
  const textOf = (name) => readVectorText('mdoc-spruce', `${name}.cbor`);

  it.each(['issuer_signed', 'device_response'])('reads %s, and writes the same bytes', (name) => {
    expect(toHex(decodeCbor(fromHex(textOf(name)), name))).toBe(textOf(name).trim().toLowerCase());
  });

  it('decodes the licence', () => {
    const { types, document } = decodeCredential(readCredentialInput(textOf('issuer_signed'))[0]);
    expect(types).toEqual(['org.iso.18013.5.1.mDL']);
    expect(document['org.iso.18013.5.1']).toMatchObject({ family_name: 'Doe', issue_date: '2019-10-20' });
  });

  it('knows the response as a presentation, whose security object is a placeholder', () => {
    const [{ kind, token }] = readTokenInput(textOf('device_response'));
    expect(kind).toBe('presentation');
    expect(() => openPresentation(token)).toThrow('The security object');
  });
});

describe('openid4vp-handover', () => {
  const { encryptionJwk: key, redirect, dcApi } = readVector('openid4vp-handover', 'handover.json');

  it.each([
    ['a redirect', redirect, { via: 'post', url: redirect.responseUri }],
    ['the Digital Credentials API', dcApi, { via: 'page', origin: dcApi.origin }],
  ])('gives the transcript for %s', async (_, { clientId: audience, nonce, sessionTranscript }, place) => {
    const destination = { ...place, encryption: { key } };
    expect(toHex(await transcriptOf({ version: '1.0', audience, nonce, destination }))).toBe(sessionTranscript);
  });
});

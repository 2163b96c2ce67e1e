import { describe, expect, it } from 'vitest';
import { createIssuer, V1, V2, VOCABULARY } from '../../../e2e/peers/data-integrity.ts';
import { createRegistrar } from '../../../e2e/peers/diploma.ts';
import { contextFetcher } from '../../credentials/contexts.ts';
import { makeContext, makeDid } from '../../credentials/credentials.fixture.ts';
import { createStatusEntry, createStatusList } from '../../credentials/status/list.ts';
import { readCredentialInput } from '../input.ts';
import { provenDomain } from '../issuer-domain.ts';
import { claimsOf, decodeCredential } from '../table.ts';
import { inspectCredential, verifyCredential, verifyForKeeping } from '../verify.ts';

const verify = (document, context = makeContext()) => verifyCredential(JSON.stringify(document), context);
const refusal = (document, context) => verify(document, context).catch(({ reason, code }) => reason ?? code);
const club = await createIssuer();

function fetching(files) {
  const context = makeContext(files);
  return { ...context, contexts: { fetch: contextFetcher(context.http, context.now) } };
}

describe.each([
  'eddsa-rdfc-2022',
  'ecdsa-rdfc-2019',
  'Ed25519Signature2020',
  'Ed25519Signature2018',
  'ecdsa-sd-2023',
  'bbs-2023',
])("a peer's %s", async (suite) => {
  const issuer = await createIssuer(suite);
  const old = { '@context': [V1, { '@vocab': VOCABULARY }], issuanceDate: '2024-01-01T00:00:00Z' };

  it.each([{}, old])('verifies with no network, and not with one changed letter (%#)', async (members) => {
    const signed = await issuer.issue({ level: 'gold', address: { city: 'Köln' } }, members);
    const context = makeContext();
    expect(await verify(signed, context)).toMatchObject({ format: 'ldp_vc', issuer: issuer.id, algorithm: suite });
    expect(context.requests).toEqual([]);
    signed.credentialSubject.level = 'bold';
    expect(await refusal(signed)).toBe('badSignature');
  });

  it("is refused under another issuer's name", async () => {
    expect(await refusal(await issuer.issue({ level: 'gold' }, { issuer: club.id }))).toBe('wrongKey');
  });
});

it('verifies an Open Badge offline', async () => {
  const badge = await (await createRegistrar()).issue('mailto:graduate@college.example');
  expect(await verify(badge)).toMatchObject({ issuerName: 'Harbour College' });
});

describe('proofs', async () => {
  const other = await createIssuer('ecdsa-rdfc-2019');
  const signed = await club.issue({ level: 'gold' });

  it("needs the issuer's in a set, and every other that it can check", async () => {
    const set = await other.sign(signed);
    const unknown = { type: 'DataIntegrityProof', cryptosuite: 'lattice-2030' };
    await verify({ ...set, proof: [unknown, ...set.proof.toReversed()] });
    expect(await refusal({ ...set, proof: set.proof[1] })).toBe('wrongKey');
    const broken = { ...set.proof[1], created: '2020-01-01T00:00:00Z' };
    expect(await refusal({ ...set, proof: [set.proof[0], broken] })).toBe('badSignature');
    await expect(verify({ ...set, proof: unknown })).rejects.toMatchObject({ code: 'unsupported', message: /lattice/ });
  });

  it('refuses another purpose, and one that has expired', async () => {
    const proof = { ...signed.proof, proofPurpose: 'authentication' };
    expect(await refusal({ ...signed, proof })).toBe('wrongKey');
    const expired = await club.issue({ level: 'gold' }, {}, { proof: { expires: '2020-01-01T00:00:00Z' } });
    expect(await refusal(expired)).toBe('expired');
  });

  it.each([
    ['did:web:club.example', 'https://club.example/.well-known/did.json'],
    ['https://club.example/issuer', 'https://club.example/issuer'],
  ])('takes a key of %s only where it is listed for assertions', async (id, url) => {
    const issuer = await createIssuer('eddsa-rdfc-2022', id);
    const method = { id: issuer.key.id, type: 'Multikey', publicKeyMultibase: issuer.key.publicKeyMultibase };
    const listing = (purpose) => makeContext({ [url]: { id, verificationMethod: [method], [purpose]: [method.id] } });
    const credential = await issuer.issue({ level: 'gold' });
    await verify(credential, listing('assertionMethod'));
    expect(await refusal(credential, listing('authentication'))).toBe('wrongKey');
  });
});

describe('what is read is what was signed', async () => {
  const signed = await club.issue(
    { id: 'https://club.example/members/7', passed: 'Sailing', failed: 'Diving', adult: false, weight: 70.5 },
    { id: 'urn:uuid:1', validUntil: '2020-01-01T00:00:00Z' },
  );
  const { validUntil, ...lasting } = signed;
  const { passed, failed, ...rest } = signed.credentialSubject;
  const term = (name) => VOCABULARY + name;
  const xsd = (type) => `http://www.w3.org/2001/XMLSchema#${type}`;
  const EXPIRY = 'https://www.w3.org/2018/credentials#validUntil';
  const expiry = { '@value': validUntil, '@type': xsd('dateTime') };
  const under = (context, document) => ({ ...document, '@context': [...signed['@context'], context] });
  const subject = (claims) => ({ ...signed, credentialSubject: { ...rest, ...claims } });

  // Each has the graph that was signed, so the signature alone would let it through.
  it.each(
    Object.entries({
      'swapped terms': under(
        { passed: term('failed'), failed: term('passed') },
        subject({ passed: failed, failed: passed }),
      ),
      'a renamed term': under({ honours: term('failed') }, subject({ passed, honours: failed })),
      'a renamed type': under(
        { Captain: term('Membership') },
        { ...signed, type: ['VerifiableCredential', 'Captain'] },
      ),
      'a vocabulary that eats part of a name': under(
        {
          '@vocab': term('fai'),
          ...Object.fromEntries(['passed', 'adult', 'weight', 'Membership'].map((name) => [name, term(name)])),
        },
        subject({ passed, led: failed }),
      ),
      'an expiry under its IRI': { ...lasting, [EXPIRY]: expiry },
      'an expiry under an alias': under({ valid_until: EXPIRY }, { ...lasting, valid_until: expiry }),
      'a nested expiry': under({ notes: '@nest' }, { ...lasting, notes: { validUntil } }),
      'an included expiry': { ...lasting, '@included': [{ id: signed.id, [EXPIRY]: expiry }] },
      'an aliased id': under({ ref: '@id' }, subject({ passed, failed, id: undefined, ref: rest.id })),
      'an id in parts': under({ m: 'https://club.example/members/' }, subject({ passed, failed, id: 'm:7' })),
      'an index': subject({ passed, failed, '@index': 'With honours' }),
      'an index map': under(
        { failed: { '@container': '@index' } },
        subject({ passed, failed: { 'Never failed': failed } }),
      ),
      'false as text': under({ adult: { '@type': xsd('boolean') } }, subject({ passed, failed, adult: 'false' })),
      'text after a number': under(
        { weight: { '@type': xsd('double') } },
        subject({ passed, failed, weight: '70.5 tons' }),
      ),
      'a member that is mapped to nothing': under({ rank: null }, subject({ passed, failed, rank: 'Captain' })),
      'a member that looks like a keyword': subject({ passed, failed, '@rank': 'Captain' }),
    }),
  )('refuses %s', async (_, document) => {
    expect(await refusal(document)).toBe('notAsSigned');
  });

  it('refuses a member that no context defines, and names it', async () => {
    const badge = await (await createRegistrar()).issue('mailto:graduate@college.example');
    await expect(verify({ ...badge, honours: 'First' })).rejects.toThrow('does not cover "honours"');
  });

  it('neither shows nor matches what leaves no trace in the graph', async () => {
    const padded = await club.issue({ level: 'gold' });
    Object.assign(padded.credentialSubject, { id: '_:captain', admin: null, convictions: [] });
    const credential = await verify(padded);
    expect(credential.document.credentialSubject).toEqual({ level: 'gold' });
    expect(JSON.stringify(claimsOf(credential))).not.toMatch(/captain|admin|convictions|vocab/);
  });

  it('takes lists, languages, JSON and terms that are named as their IRIs are', async () => {
    const context = {
      '@vocab': VOCABULARY,
      given_name: 'https://schema.org/givenName',
      route: { '@container': '@list' },
      title: { '@container': '@language' },
      data: { '@type': '@json' },
    };
    const claims = {
      given_name: 'A',
      route: ['x', { stop: 'y' }],
      title: { en: 'Mate', 'de-AT': ['Maat'] },
      data: { z: 1, a: [2] },
      motto: { '@value': 'Ahoi', '@language': 'de' },
    };
    const credential = await verify(await club.issue(claims, { '@context': [V2, context] }));
    expect(credential.document.credentialSubject).toEqual(claims);
  });
});

describe('a context that is not carried', async () => {
  const URL = 'https://club.example/context';
  const contexts = { [URL]: { '@context': { Membership: `${VOCABULARY}Card`, level: `${VOCABULARY}tier` } } };
  const signed = await club.issue({ level: 'gold' }, { '@context': [V2, URL] }, { contexts });

  it('is not fetched unless that is allowed', async () => {
    const context = makeContext(contexts);
    expect(await refusal(signed, context)).toBe('unknownContext');
    expect(context.requests).toEqual([]);
  });

  it('is fetched once, and given to keep', async () => {
    const context = fetching(contexts);
    const both = await Promise.all([1, 2].map(() => verifyForKeeping(JSON.stringify(signed), context)));
    for (const { attachments } of both) expect(attachments).toEqual({ [URL]: JSON.stringify(contexts[URL]) });
    expect(context.requests).toEqual([URL]);
  });

  it("is not replaced by a stranger's, and is not remembered for another verifier", async () => {
    const forged = { '@context': { Membership: `${VOCABULARY}Card`, rank: `${VOCABULARY}tier` } };
    const renamed = { ...signed, '@context': [V2, 'https://forger.example/c'], credentialSubject: { rank: 'gold' } };
    expect(await refusal(renamed, fetching({ 'https://forger.example/c': forged }))).toBe('notAsSigned');
    expect(await refusal(signed, fetching({}))).toBe('contextUnusable');
  });
});

describe('documents with such proofs', () => {
  it('reads a status list, and believes none that was changed', async () => {
    const url = 'https://club.example/status';
    const { '@context': _, ...unsigned } = await createStatusList({ url, issuer: club.id, set: [3], now: () => 0 });
    const list = await club.sign({ '@context': [V2], ...unsigned });
    const at = (index) => club.issue({ level: 'gold' }, { credentialStatus: createStatusEntry({ url, index }) });
    expect(await verify(await at(2), makeContext({ [url]: list }))).toMatchObject({ status: 'valid' });
    expect(await refusal(await at(3), makeContext({ [url]: list }))).toBe('revoked');
    const { credentialSubject } = await createStatusList({ url, issuer: club.id });
    expect(await refusal(await at(3), makeContext({ [url]: { ...list, credentialSubject } }))).toBe('statusUnknown');
  });

  it('applies a schema credential', async () => {
    const id = 'https://club.example/schema';
    const jsonSchema = { properties: { credentialSubject: { required: ['level'] } } };
    const schema = await club.issue(
      { type: 'JsonSchema', jsonSchema },
      { type: ['VerifiableCredential', 'JsonSchemaCredential'] },
    );
    const members = { credentialSchema: { id, type: 'JsonSchemaCredential' } };
    await verify(await club.issue({ level: 'gold' }, members), makeContext({ [id]: schema }));
    expect(await refusal(await club.issue({ rank: 1 }, members), makeContext({ [id]: schema }))).toBe(
      'schemaViolation',
    );
  });

  it('proves a domain', async () => {
    const origin = 'https://club.example';
    const link = await club.issue(
      { id: club.id, origin },
      { type: ['VerifiableCredential', 'DomainLinkageCredential'] },
    );
    const context = makeContext({ [`${origin}/.well-known/did-configuration.json`]: { linked_dids: [link] } });
    expect(await provenDomain(club.id, context, { origins: [origin] })).toBe('club.example');
  });
});

describe('a file', async () => {
  const signed = await club.issue({ id: (await makeDid()).uri, town: 'Köln' });
  const compact = JSON.stringify(signed);

  it('stays as it was written, also through an export of all cards', () => {
    const text = `${JSON.stringify(signed, null, '\t').replaceAll('\n', '\r\n')}\r\n`;
    expect(readCredentialInput(new TextEncoder().encode(text))).toEqual([text]);
    expect(readCredentialInput(JSON.stringify({ credentials: [text] }))).toEqual([text]);
  });

  it.each(
    [
      [signed],
      { contents: [{ card: signed }] },
      { '@context': [V2], type: 'VerifiablePresentation', verifiableCredential: signed },
      { '@context': [V2], type: 'VerifiablePresentation', verifiableCredential: [signed], proof: signed.proof },
    ].map((value) => JSON.stringify(value)),
  )('gives the credential in it (%#)', (text) => {
    expect(readCredentialInput(text)).toEqual([compact]);
  });

  it('is inspected check by check', async () => {
    const { checks } = await inspectCredential(compact.replace('Köln', 'Bonn'), makeContext());
    expect(checks.filter(({ outcome }) => outcome === 'fail')).toMatchObject([{ check: 'signature' }]);
    expect(() => decodeCredential(JSON.stringify({ ...signed, proof: undefined }))).toThrow('without a signature');
  });
});

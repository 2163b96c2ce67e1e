import { readFileSync } from 'node:fs';
import * as library from 'lanyard-wallet';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { getProvider } from './site.ts';

const { createCredential, createDid, issueSdJwt, signCredential, KeyManager, Registrar, Resolver, Verifier } = library;
const exported = { ...library };
const methodsOf = ({ prototype }) => Object.getOwnPropertyNames(prototype).filter((name) => name !== 'constructor');
const words = (text: string) => text.trim().split(/\s+/).sort();

const FUNCTIONS = words(`
  aesKeyFromBytes aesKeyToBytes createCredential createDid createStatusEntry createStatusList decodeCredential
  decodePresentation decryptAesGcm decryptAsDid encryptAesGcm encryptToDid exportDid generateAesKey importDid issueSdJwt
  parseDidUrl presentCredentials readStatusList selectCredentials signCredential signJws signJwt signPresentation
  signTokenStatusList updateStatusList verifyResolutionProof verifyWorkDocument`);
const CLASSES = {
  BearerDid: ['getSigner'],
  KeyManager: words(
    'decrypt digest exportKey generateKey getKeyUri getPublicKey getSigner hasKey importKey sign verify',
  ),
  Registrar: words('create deactivate export getBearerDid import publish update'),
  Resolver: words('dereference invalidate resolve'),
  Verifier: words(`
    createDigitalRequest verifyCredential verifyDigitalResponse verifyJws verifyJwt verifyMessage verifyPresentation
    verifyPresentationResponse verifySdJwtPresentation verifySignIn`),
  Web5Error: [],
};
const TYPES = words(`
  CreateCredentialOptions Credential DidDereferencingResult DidDocument DidResolutionResult DigitalRequest ErrorCode Jwk
  KeyStore KeyType NetworkOptions PortableDid Presentation PresentationResponse PresentationSubmission PrivateJwk Registration
  RegistrationResult RegistrationStore Service Signer StatusList TrustedIssuers VerificationMethod VerifiedCredential
  VerifiedDigitalResponse VerifiedResponse`);

const read = (file: string) => readFileSync(new URL(file, import.meta.url), 'utf8');

describe('the surface', () => {
  it('is exactly this', () => {
    expect(Object.keys(library).sort()).toEqual([...FUNCTIONS, ...Object.keys(CLASSES)].sort());
    for (const [name, methods] of Object.entries(CLASSES)) expect(methodsOf(exported[name]).sort()).toEqual(methods);
    const names = [...read('index.ts').matchAll(/export (?:type )?\{([^}]*)\}/g)].flatMap(([, list]) =>
      list.match(/\w+/g),
    );
    expect(names.filter((name) => name !== 'type' && !(name in library)).sort()).toEqual(TYPES);
  });

  it('is all in the reference', () => {
    const reference = read('../../docs/library.md');
    const names = [...FUNCTIONS, ...Object.entries(CLASSES).flat(2), ...TYPES];
    expect(names.filter((name) => !new RegExp(`[\`. ]${name}[\`(]`).test(reference))).toEqual([]);
  });
});

describe('a caller without types', () => {
  const objects = [new KeyManager(), new Registrar(), new Resolver(), new Verifier()];
  const calls = [
    ...FUNCTIONS.map((name) => [name, exported[name]]),
    ...objects.flatMap((object) => [
      [`new ${object.constructor.name}`, (options) => new object.constructor(options)],
      ...methodsOf(object.constructor).map((name) => [name, (options) => object[name](options)]),
    ]),
  ];

  it.each(calls)('gets a Web5Error from %s for options that are no object, or misspelt', async (_, call) => {
    for (const options of [null, 'text', [], { mispelt: true }]) {
      const outcome = await (async () => call(options))().catch((error) => error);
      // DID Registration gives a refusal as a result.
      expect(outcome.didState ?? outcome).toMatchObject({ code: 'invalidRequest', reason: 'malformed' });
    }
  });

  it('is told which option is wrong', async () => {
    const issuer = await createDid();
    const card = { issuer: issuer.uri, claims: { a: 1 } };
    const sdJwt = { issuer, vct: 'id', claims: {}, holderKey: issuer.uri };
    const cases = {
      'options.expirationdate is not allowed': () => createCredential({ ...card, expirationdate: new Date() }),
      'options.issuer': () => createCredential({ ...card, issuer }),
      'options.claims cannot be written as JSON': () => createCredential({ ...card, claims: { a: 1n } }),
      'options.issuer must be a BearerDid': () =>
        signCredential({ credential: createCredential(card), issuer: issuer.uri }),
      'options.holderKey is missing': () => issueSdJwt({ issuer, vct: 'id', claims: {} }),
      'options.expirationDate must be a date': () => issueSdJwt({ ...sdJwt, expirationDate: new Date('soon') }),
      'options.allowLoopback': () => new Verifier({ allowLoopback: 'false' }),
      'options.now must be a function': () => new Verifier({ now: Date.now() }),
      'options.servers.ionNode must be a URL': () => new Resolver({ servers: { ionNode: 'localhost:3000' } }),
      'options.store must have': () => new KeyManager({ store: {} }),
      'options.challenge': () => new Verifier().verifySignIn({ proof: 'a.b.c', audience: 'https://a.example' }),
    };
    for (const [message, call] of Object.entries(cases)) await expect(async () => call()).rejects.toThrow(message);
  });
});

it('getProvider gives the wallet, and null for anything else', async () => {
  onTestFinished(() => void vi.unstubAllGlobals());
  expect(await getProvider()).toBeNull();
  vi.stubGlobal('window', { web5: { tagName: 'DIV' } });
  expect(await getProvider()).toBeNull();
  window.web5 = { version: '1' };
  expect(await getProvider()).toBe(window.web5);
});

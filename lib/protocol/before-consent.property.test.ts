import fc from 'fast-check';
import { expect, it } from 'vitest';
import { askLicence, createIsoReader } from '../../e2e/peers/iso-reader.ts';
import { createMdocIssuer } from '../../e2e/peers/mdoc-issuer.ts';
import { IDENTITY_TYPE } from '../../e2e/peers/openid-credentials.ts';
import { createCollege, createEmployer } from '../../e2e/peers/vc-api.ts';
import { shareOfRuns } from '../../e2e/support/share-of-runs.ts';
import { utf8 } from '../common/bytes.ts';
import { signTokenStatusList } from '../credentials/status/token-list.ts';
import { makeCertificate } from '../credentials/x509/certificate.fixture.ts';
import { toX25519PublicKey } from '../crypto/curves.ts';
import { encryptJwe } from '../crypto/jwe.ts';
import { issueSdJwtVc } from '../formats/sd-jwt/issue.ts';
import { addCertificates } from '../wallet/openid/certificates.ts';
import { ISSUER, openidWorld, VERIFIER } from '../wallet/openid/openid.fixture.ts';
import { QUICK_SECRET, testWallet } from '../wallet/wallet.fixture.ts';
import { callFromPage } from './page.fixture.ts';
import { PAGE_METHODS } from './page-methods.ts';

const REGISTRY = 'https://registry.example';
const root = makeCertificate('Root', { ca: true });
const authority = makeCertificate('Authority', { ca: true, issuer: root });
const [leaf, sibling] = ['Cards', 'Lists'].map((name) =>
  makeCertificate(name, { issuer: authority, dnsNames: ['registry.example'] }),
);
const stray = makeCertificate('Stray');

/** Whole, cut short of what is trusted, and unsound above it. */
const chainsOf = ({ x5c }) => [x5c, x5c.slice(0, 1), x5c.slice(0, 2), [...x5c, ...stray.x5c], [x5c[0], ...stray.x5c]];
const cardWith = (x5c, status) =>
  issueSdJwtVc({ issuer: REGISTRY, signer: leaf.signer, x5c, vct: 'card', claims: { a: 1 }, status });

const office = createMdocIssuer();
const reader = createIsoReader({ origin: VERIFIER, rootPem: office.rootPem });
const full = await openidWorld({ mdoc: office });
const college = await createCollege('https://college.example');
const employer = createEmployer('https://employer.example');
const heard = [];
const lists = new Map();
for (const [index, x5c] of chainsOf(sibling).entries()) {
  const uri = `${REGISTRY}/lists/${index}`;
  lists.set(
    uri,
    await signTokenStatusList({ uri, issuer: REGISTRY, size: 8, revoked: [1], signer: sibling.signer, x5c }),
  );
}
async function serve(request) {
  heard.push(request.url);
  if (lists.has(request.url)) return new Response(lists.get(request.url));
  const peer = [college, employer].find(({ origin }) => request.url.startsWith(origin));
  if (peer) return peer.handle(request);
  if (request.url.startsWith(ISSUER)) return full.issuer.handle(request);
  return request.url.startsWith(VERIFIER) ? full.verifier.handler(request) : new Response(null, { status: 404 });
}
full.servers.meddle = serve;

await full.takeOffer();
await full.takeOffer({ ids: ['licence'] });
const held = await cardWith(leaf.x5c);
await full.approve(REGISTRY, 'save', { credentials: [held] });
const { did, document } = await full.connect('https://club.example');
await full.approve(college.origin, 'save', { credentials: [await college.issue(did)] });
const trusted = [root.pem, authority.pem, full.verifier.rootPem, office.rootPem, reader.rootPem].map((pem) =>
  utf8(pem),
);
await addCertificates(full.wallet, await full.wallet.vault.records(), trusted);
const fullProfile = indexedDB;
const empty = await testWallet({ fetch: (url, init) => serve(new Request(url, init)) });
const emptyProfile = indexedDB;

const { constant, constantFrom, oneof, option, record, tuple } = fc;
const maybe = (arbitrary) => option(arbitrary, { nil: undefined });
const card = tuple(
  constantFrom(...chainsOf(leaf)),
  maybe(record({ uri: constantFrom(...lists.keys()), idx: fc.nat(1) })),
).map((parts) => cardWith(...parts));
const dids = constantFrom(did, document.verificationMethod[0].id, 'did:web:registry.example', 'did:nothing');
const signed = constantFrom(undefined, 'x509_hash', 'x509_san_dns');
const definition = constantFrom(IDENTITY_TYPE, 'card', 'absent').map((type) => ({
  id: 'definition',
  input_descriptors: [{ id: 'one', constraints: { fields: [{ path: ['$.vct'], filter: { const: type } }] } }],
}));
const offer = fc.boolean().map(async (byReference) => (await full.issuer.createOffer({ byReference })).link);
const isoRequest = record({
  signedFor: constantFrom(undefined, VERIFIER, REGISTRY),
  docRequests: fc.subarray([askLicence(), askLicence({ height: true }), { ...askLicence(), docType: 'absent' }], {
    minLength: 1,
  }),
}).map(reader.ask);
const jwe = await encryptJwe(utf8('hello'), toX25519PublicKey(document.verificationMethod[0].publicKeyJwk));

/** Each gives the parameters, or a promise of them. */
const PARAMS = {
  'did.request': record({ challenge: maybe(fc.string()), methods: maybe(constantFrom(['jwk'], ['dht'], ['none'])) }),
  'did.current': constant(null),
  'did.disconnect': constant(null),
  'did.supportedMethods': constant(null),
  'did.resolve': dids,
  'did.dereference': dids,
  'vc.store': fc
    .array(oneof({ arbitrary: card, weight: 5 }, constant(held)), { minLength: 1, maxLength: 2 })
    .map(async (cards) => ({ credentials: await Promise.all(cards) })),
  'vc.request': record({ presentationDefinition: definition, challenge: constant('challenge') }),
  'vc.issue': record({ type: constant('Note'), subject: dids, claims: constant({ a: 1 }) }),
  'vc.acceptOffer': offer.map(async (link) => ({ offer: await link })),
  sign: record({ message: fc.string() }),
  decrypt: constant({ jwe }),
  'digital.get': oneof(
    signed.map((signed) => full.verifier.createDcApiRequest({ signed })),
    isoRequest,
  ).map(async (made) => [(await made).request]),
  'openid4vp:': signed.map(async (signed) => (await full.verifier.createLink({ signed })).link),
  'openid-credential-offer:': offer,
  'interaction:': constantFrom(
    college.offerDiploma().link,
    college.offerDiploma({ domain: 'bank.example' }).address,
    college.offerByRequestLink().link,
    employer.askForDiplomas(college.did).link,
    employer.askForDiplomas('did:example:absent').link,
  ),
};

/** All that the site and its servers get, where the person looks at any prompt and denies it. */
async function seenBySite(world, profile, { method, params, isLocked }) {
  globalThis.indexedDB = profile;
  world.session.items.clear();
  world.restart();
  if (!isLocked) await world.wallet.vault.unlock(QUICK_SECRET);
  heard.length = 0;
  const { reply, turn } = callFromPage(world, VERIFIER, method, params);
  await turn;
  const [prompt] = await world.queue.prompts();
  if (prompt) {
    await world.wallet.vault.unlock(QUICK_SECRET);
    await world.queue.view(prompt.id, 10).catch(() => undefined);
  }
  const requests = heard.toSorted();
  await world.queue.denyAll();
  return { reply: await reply, prompted: prompt !== undefined, requests };
}

it('generates a call of every method', () => {
  expect(Object.keys(PARAMS).toSorted()).toEqual([...PAGE_METHODS.keys()].toSorted());
});

it.each([
  ['any method', Object.keys(PARAMS)],
  ['vc.store', ['vc.store']],
  ['the Digital Credentials API', ['digital.get']],
  ['an interaction', ['interaction:']],
])('answers %s alike from an empty wallet and a full one with trusted certificates', async (_, methods) => {
  const calls = methods.map((method) =>
    record({
      method: constant(method),
      params: oneof({ arbitrary: PARAMS[method], weight: 9 }, fc.jsonValue({ maxDepth: 2 })),
      isLocked: fc.boolean(),
    }),
  );
  const prompted = new Set();
  await fc.assert(
    fc.asyncProperty(oneof(...calls), async (generated) => {
      const call = { ...generated, params: await generated.params };
      const expected = await seenBySite(empty, emptyProfile, call);
      expect(await seenBySite(full, fullProfile, call)).toEqual(expected);
      prompted.add(expected.prompted);
    }),
    // Each run starts two wallets.
    shareOfRuns(1 / 8, 100),
  );
  expect(prompted.size).toBe(2);
});

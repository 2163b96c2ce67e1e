import { Web5Error } from '../../lib/common/errors.ts';
import { signRaw } from '../../lib/credentials/credentials.fixture.ts';
import { privateKeyFromBytes } from '../../lib/crypto/curves.ts';
import { KeyManager } from '../../lib/crypto/key-manager.ts';
import { BearerDid } from '../../lib/dids/bearer-did.ts';
import { didKeyDocument, didKeyOf } from '../../lib/dids/methods/key.ts';
import { processorFor } from '../../lib/formats/json-ld/load-processor.ts';
import { addProof } from '../../lib/formats/json-ld/signature.ts';
import { SUITES } from '../../lib/formats/json-ld/suites.ts';
import { issueSdJwtVc } from '../../lib/formats/sd-jwt/issue.ts';
import { SCREEN_CALLS } from '../../lib/protocol/screen-calls/index.ts';
import { testWallet } from '../../lib/wallet/wallet.fixture.ts';
import { createMdocIssuer } from '../peers/mdoc-issuer.ts';

// The parties, the credentials and the wallet that the fuzzers share.

export const SHOP = 'https://shop.example';
export const V2 = 'https://www.w3.org/ns/credentials/v2';
export const TERMS = 'https://club.example/terms#';
export const CLAIMS = {
  name: 'Jürgen',
  age: 36,
  address: { city: 'Köln' },
  degrees: [{ title: 'BSc' }, { title: 'MA' }],
};

export async function partyOf(seed) {
  const [key, keyManager] = [privateKeyFromBytes('Ed25519', new Uint8Array(32).fill(seed)), new KeyManager()];
  await keyManager.importKey({ key });
  const did = new BearerDid({ uri: didKeyOf(key), document: didKeyDocument(didKeyOf(key)), keyManager });
  return Object.assign(did, { key, signer: await did.getSigner() });
}

export const issuer = await partyOf(1);

export const proofOptions = (cryptosuite, { signer } = issuer) => ({
  type: 'DataIntegrityProof',
  cryptosuite,
  created: '2024-01-01T00:00:00Z',
  verificationMethod: signer.kid,
  proofPurpose: 'assertionMethod',
});

/** Signs as `proof` says. What cannot be signed gets a signature that is only well formed. */
export async function secured(document, proof, { signer } = issuer) {
  const suite = SUITES.find(({ name }) => name === (proof.cryptosuite ?? proof.type));
  const use = processorFor(() => Promise.reject(new Web5Error('unavailable', 'No such context')));
  return addProof(document, { proof, suite }, signer, use).catch(() => ({
    ...document,
    proof: { ...proof, proofValue: `z${'2'.repeat(87)}` },
  }));
}

export const membership = {
  '@context': [V2, { '@vocab': TERMS }],
  type: ['VerifiableCredential', 'Card'],
  issuer: issuer.uri,
  validFrom: '2024-01-01T00:00:00Z',
  credentialSubject: CLAIMS,
};

/** Long ago, since a wallet's clock stands still while the real one goes on. */
const SIGNED = new Date('2024-01-01');

export const sdJwtFor = (holderKey) =>
  issueSdJwtVc({
    issuer: issuer.uri,
    signer: issuer.signer,
    vct: 'Card',
    claims: CLAIMS,
    holderKey,
    now: () => +SIGNED,
  });

const { validFrom: issuanceDate, ...undated } = membership;
const vc = { ...undated, '@context': ['https://www.w3.org/2018/credentials/v1'], issuanceDate };

/** One of each format. Only the mdoc is bound to a key. */
export async function credentialsFor(deviceKey) {
  return [
    await signRaw(issuer, { iss: issuer.uri, vc }),
    await sdJwtFor(undefined),
    JSON.stringify(await secured(membership, proofOptions('eddsa-jcs-2022'))),
    await createMdocIssuer({ signed: SIGNED, validUntil: new Date('2048-01-01') }).issue(deviceKey, {
      docType: 'Card',
      nameSpaces: { card: CLAIMS },
    }),
  ];
}

export function refuse({ code = 'invalidRequest', message }) {
  throw new Web5Error(code, message);
}

/** A wallet as its screens see it. Its whole network is `served`: JSON, text or a function of the body, by address. */
export async function fuzzedWallet() {
  const world = await testWallet({
    async fetch(url, { body }) {
      const found = Object.hasOwn(world.served, url) ? world.served[url] : undefined;
      const answer = typeof found === 'function' ? await found(body) : found;
      if (answer === undefined) return new Response(null, { status: 404 });
      return typeof answer === 'string' ? new Response(answer) : Response.json(answer);
    },
  });
  const call = (name, input = {}) => SCREEN_CALLS[name].run(input, world);

  /** Presses the main button of each step, with what the prompt has chosen. */
  async function approveAll(id) {
    for (let step = 0; step < 4; step++) {
      const { view } = (await world.queue.view(id, 10)) ?? {};
      if (!view) return;
      if (view.problem ?? view.failure) refuse(view.problem ?? view.failure);
      const chosen = view.connect
        ? { did: view.connect.options[0]?.identity.did }
        : { selections: (view.sharing ?? view).defaults ?? [] };
      await world.queue.approve(id, { ...chosen, turn: view.turn, attempts: 0, transactionCode: '1234' });
    }
    refuse({ message: 'The prompt stays open' });
  }

  return Object.assign(world, {
    served: {},
    call,
    /** Pastes a link, and gives `decide` the id of its prompt. */
    async open(text, served, decide = approveAll) {
      world.served = served;
      // Past the time in which a site's failed requests count against it.
      world.clock.time += 61_000;
      await call('vault.touch');
      await call('links.open', { text });
      const [{ id }] = await world.queue.prompts();
      await decide(id).finally(() => world.queue.handOver(id));
    },
    async add(text) {
      const inputs = [{ text }];
      const { ids, problems } = await call('credentials.previewImport', { inputs });
      if (ids.length === 0) refuse(problems[0].failure);
      await call('credentials.import', { inputs, ids });
    },
    /** Opens each card as its page does, and then deletes it. */
    async browseAndEmpty() {
      const { items } = await call('credentials.list', { skip: 0 });
      for (const { id } of items)
        await call('credentials.get', { id }).finally(() => call('credentials.delete', { id }));
    },
  });
}

export const words = (text) => text.split(/\s+/);

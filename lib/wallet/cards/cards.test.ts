import { describe, expect, it, vi } from 'vitest';
import { StatusIssuer } from '../../../e2e/support/status-issuer.ts';
import { makeCertificate } from '../../credentials/x509/certificate.fixture.ts';
import { put } from '../../vault/collection.ts';
import { RecordCipher } from '../../vault/record-cipher.ts';
import { withRawDatabase } from '../../vault/vault.fixture.ts';
import { identities } from '../identities/stored.ts';
import { keyManagerOf, keys } from '../keys.ts';
import { addCertificates } from '../openid/certificates.ts';
import { ISSUER, openidWorld } from '../openid/openid.fixture.ts';
import { mergeBackup } from '../recovery/merge.ts';
import { backUp, commit } from '../recovery/recovery.fixture.ts';
import { testWallet } from '../wallet.fixture.ts';
import { credentialDetails, listCredentials } from './browse.ts';
import { walletWithIssuer } from './cards.fixture.ts';
import { deleteCard } from './delete.ts';
import { attachments, cardIdOf, credentials, instances, refills } from './stored.ts';

const SHOP = 'https://shop.example.com';
const asking = (type) => ({
  presentationDefinition: {
    id: 'definition',
    input_descriptors: [
      { id: 'one', constraints: { fields: [{ path: ['$.type'], filter: { contains: { const: type } } }] } },
    ],
  },
  challenge: 'challenge',
});
const byDefault = ({ defaults }) => ({ selections: defaults });
const card = (token, members = {}) =>
  put(credentials, cardIdOf(token), { token, savedAt: 1, status: 'valid', statusCheckedAt: 1, ...members });

/** The store of each record that a cold background opens for this work. */
async function openedFor(world, work) {
  world.restart();
  const spies = ['open', 'openMany'].map((method) => vi.spyOn(RecordCipher.prototype, method));
  const result = await work();
  const stores = spies.flatMap(({ mock }) => mock.calls.flat(2)).map(({ store }) => store);
  for (const spy of spies) spy.mockRestore();
  return { result, stores, cards: stores.filter((store) => store === credentials.store).length };
}

it('lists, keeps and backs up a card that cannot be decoded, while the others work', async () => {
  const { world, issuer, save, context } = await walletWithIssuer();
  const [token, id] = ['of.an.older-kind', cardIdOf('of.an.older-kind')];
  await save([await issuer.issue()]);
  await commit(world.wallet, card(token, { display: { name: 'Old pass' } }));
  const { records } = await context();
  const states = async (query) =>
    (await listCredentials(records, { limit: 5, ...query }, Date.now())).items.map(({ state }) => state);
  expect(await states({})).toEqual(['unreadable', 'valid']);
  for (const query of [{ only: 'attention' }, { search: 'old pass' }])
    expect(await states(query)).toEqual(['unreadable']);
  expect(await credentialDetails(records, id, Date.now())).toMatchObject({ state: 'unreadable', token });
  expect((await world.approve(SHOP, 'share', asking('Membership'), byDefault)).presentations).toHaveLength(1);

  const [backup, other] = [await backUp(world.wallet), await testWallet()];
  expect(await mergeBackup(other.wallet, backup)).toMatchObject({ damaged: 0, added: { credentials: 2 } });
  expect(await (await other.wallet.vault.records()).get(credentials, id)).toMatchObject({ token });
});

describe("a card's own key", () => {
  async function holding() {
    const world = await openidWorld({ bindingMethods: ['did:key'] });
    await world.takeOffer({ ids: ['membership'] });
    const records = await world.wallet.vault.records();
    return { world, records, first: (await records.all(credentials))[0] };
  }

  it('is no identity, and goes with the card and all else that was kept for it', async () => {
    const { world, records, first } = await holding();
    const newKey = () => keyManagerOf(records).generateKey({ algorithm: 'Ed25519' });
    await records.commit([
      put(instances, first.name, [{ token: 'another', keyUri: await newKey() }]),
      put(refills, first.name, { grant: {}, keyUris: [await newKey()] }),
      put(attachments, first.name, { [ISSUER]: '{}' }),
    ]);
    expect([await records.count(keys), await records.count(identities)]).toEqual([3, 0]);
    await deleteCard(records, first.name);
    for (const kept of [credentials, instances, refills, attachments, keys])
      expect(await world.stored(kept)).toEqual([]);
  });

  it('stays while a second credential that was bound to it is held, and signs for that one', async () => {
    const { world, records, first } = await holding();
    const token = await (await StatusIssuer.create(ISSUER)).issue({ type: 'Renewal', subject: first.value.holder });
    await world.approve(ISSUER, 'save', { credentials: [token] });
    await deleteCard(records, first.name);
    expect((await world.approve(SHOP, 'share', asking('Renewal'), byDefault)).presentations).toHaveLength(1);
    await deleteCard(records, cardIdOf(token));
    expect(await world.stored(keys)).toEqual([]);
  });
});

describe('a cold background', () => {
  const view = (world, type, limit?) => async () => {
    const call = await world.ask(`https://${crypto.randomUUID()}.example.com`, 'share', asking(type));
    return call.view(limit).finally(() => world.queue.deny(call.id));
  };

  it('opens only the cards of the wanted type, none of their other instances, and one page for a search', async () => {
    const { world, issuer } = await walletWithIssuer();
    const tokens = await Promise.all(['Pass', ...Array(20).fill('Other')].map((type) => issuer.issue({ type })));
    const others = put(instances, cardIdOf(tokens[0]), Array(49).fill({ token: tokens[0] }));
    await commit(world.wallet, others, ...tokens.map((token) => card(token)));
    const prompt = await openedFor(world, view(world, 'Pass'));
    expect(prompt).toMatchObject({ cards: 1, result: { defaults: { length: 1 } } });
    expect(prompt.stores).not.toContain(instances.store);
    const search = async () => listCredentials(await world.wallet.vault.records(), { search: 'gold', limit: 2 }, 0);
    expect(await openedFor(world, search)).toMatchObject({ cards: 2, result: { total: 21 } });
  });

  it('stops at what it will show of very many, says so, and finds the oldest on request', async () => {
    const { world, issuer } = await walletWithIssuer();
    const [header, payload] = (await issuer.issue()).split('.');
    const tokens = Array.from({ length: 600 }, (_, index) => `${header}.${payload}.${`${index}`.padEnd(86, 'A')}`);
    await commit(world.wallet, ...tokens.map((token) => card(token)));
    const newestFirst = tokens.map(cardIdOf).reverse();
    const offersOf = ({ queries }) => queries[0].offers.map(({ credentialId }) => credentialId);
    const { cards, result } = await openedFor(world, view(world, 'Membership'));
    expect([cards, result.queries[0].uncounted, offersOf(result)]).toEqual([128, true, newestFirst.slice(0, 10)]);
    const whole = await view(world, 'Membership', 600)();
    expect([whole.queries[0].uncounted, offersOf(whole)]).toEqual([false, newestFirst]);
  });
});

it('shows no type, claim, issuer or trusted certificate on the disk', async () => {
  const { world, issuer, save, context } = await walletWithIssuer();
  const root = makeCertificate('Root', { ca: true });
  await save([await issuer.issue()]);
  await addCertificates(world.wallet, (await context()).records, [Buffer.from(root.pem)]);
  await world.wallet.settings.change(() => ({ autoLockMinutes: 5 }));
  const [meta, records] = await withRawDatabase((database) =>
    Promise.all([database.getAll('meta'), database.getAll('records')]),
  );
  expect(records.map(({ store }) => store)).toEqual(expect.arrayContaining(['typeIndex', 'listIndex', 'certificates']));
  const disk = JSON.stringify([meta, records.map((one) => ({ ...one, sealed: Buffer.from(one.sealed).toString() }))]);
  expect(disk).not.toMatch(/membership|"gold|club\.example|did:|BEGIN CERTIFICATE/i);
  await world.wallet.vault.lock();
  expect((await world.wallet.network.forWallet()).trustedCertificates).toEqual([]);
});

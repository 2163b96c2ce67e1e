import { describe, expect, it } from 'vitest';
import { createIssuer } from '../../../e2e/peers/data-integrity.ts';
import { createMdocIssuer } from '../../../e2e/peers/mdoc-issuer.ts';
import { createOpenidIssuer } from '../../../e2e/peers/openid-issuer.ts';
import { ageDefinition } from '../../../e2e/support/openid.ts';
import { toToken } from '../../credentials/data-model.ts';
import { linkabilityOf } from '../../exchange/linkability.ts';
import { openPresentation } from '../../formats/presentations.ts';
import { decodeCredential, formatOf } from '../../formats/table.ts';
import { deleteCard } from '../cards/delete.ts';
import { importCredentials } from '../cards/import.ts';
import { batchProgress } from '../cards/progress.ts';
import { cardIdOf, credentials, instances, refills } from '../cards/stored.ts';
import { keys } from '../keys.ts';
import { BAR, QUERIES, SHOP, worldWithBatch } from './batches.fixture.ts';
import { ISSUER, openidWorld } from './openid.fixture.ts';

const TODAY = new Date(new Date().setUTCHours(0, 0, 0, 0));

const sentIn = (presentation) => decodeCredential(openPresentation(toToken(presentation)).credentials[0]);
const holderOf = ({ holderKey, subject }) => JSON.stringify(holderKey ?? subject);
const lineOf = ({ traces, fates }) => {
  const { by, traces: found } = linkabilityOf(traces, (place) => fates[place].sent === 'always');
  return [by, ...new Set(found.map(({ kind }) => kind))];
};

async function refusalOf(world) {
  const call = await world.ask(ISSUER, 'offer', { offer: (await world.issuer.createOffer()).link });
  await world.queue.approve(call.id, {});
  return { ...(await call.view()).failure, id: call.id };
}

describe.each(Object.keys(QUERIES))('a batch of %s', (id) => {
  it('is one card, sends each instance once, as it was shown, and goes with all its keys', async () => {
    const world = await worldWithBatch(
      { batchSize: 4, mdoc: createMdocIssuer({ signed: TODAY }), linkedData: await createIssuer() },
      [id],
    );
    expect(await world.cards()).toHaveLength(1);
    world.servers.requests.length = 0;
    const sent = [];
    for (const origin of [SHOP, SHOP, BAR, SHOP]) {
      const { offer, share } = await world.prompt(origin);
      const [shown] = await world.cards();
      expect(offer.reuse).toBeUndefined();
      expect(lineOf(offer)).toEqual(['membership', 'linked'].includes(id) ? ['sites', 'claim'] : ['issuer']);
      sent.push(sentIn(await share()));
      expect(holderOf(sent.at(-1))).toBe(holderOf(shown.credential));
      world.restart();
    }
    const marks = sent.flatMap((one) => [holderOf(one), ...(formatOf(one).digestsOf?.(one) ?? [])]);
    expect(new Set(marks).size).toBe(marks.length);
    expect(world.servers.requests).toEqual([]);
    expect(await world.batch()).toMatchObject({ size: 4, unsent: 0, canFetch: true });

    await deleteCard(await world.records(), (await world.cards())[0].id);
    for (const collection of [credentials, instances, refills, keys])
      expect(await world.stored(collection)).toEqual([]);
  });
});

describe('taking a batch', () => {
  it('asks for no more than 50, and shows how far their checking has come', async () => {
    const world = await openidWorld({ batchSize: 100 });
    const seen = [];
    world.wallet.onChange((topic) => topic === 'batchProgress' && seen.push(batchProgress(world.wallet)));
    await world.takeOffer();
    expect(await world.stored(keys)).toHaveLength(50);
    expect(seen).toEqual([{ done: 1, total: 50 }, null]);
    expect(world.servers.requests.length).toBeLessThan(20);
  });

  it.each([
    ['a value', { age_over_18: false }],
    ['a claim that the others lack', { title: 'Dr' }],
    ['its type', { vct: 'urn:other' }],
  ])('is refused where one member differs in %s, and leaves no key', async (_, amended) => {
    const world = await openidWorld({ batchSize: 3, amend: (index) => (index === 2 ? amended : {}) });
    const { id, reason } = await refusalOf(world);
    expect(reason).toBe('batchDisagrees');
    await world.queue.deny(id);
    await expect.poll(() => world.stored(keys)).toEqual([]);
    expect(await world.stored(credentials)).toEqual([]);
  });

  it.each([
    ['fewer than it was asked for', (sent) => sent.slice(1), 2],
    ['two for one key', ([first, , third]) => [first, first, third], 2],
    ['one', (sent) => sent.slice(2), 1],
  ])('keeps a key only for each instance, where the issuer sends %s', async (_, alter, size) => {
    const world = await openidWorld({ batchSize: 3 });
    world.servers.meddle = async (request) =>
      request.url.endsWith('/credential')
        ? Response.json({ credentials: alter((await (await world.issuer.handle(request)).json()).credentials) })
        : undefined;
    await world.takeOffer();
    expect((await world.stored(credentials))[0].batch.size).toBe(size);
    expect(await world.stored(keys)).toHaveLength(size);
  });

  it('takes one from an issuer that announces batches and refuses this one', async () => {
    const world = await openidWorld();
    const announcing = createOpenidIssuer(ISSUER, { batchSize: 3 });
    world.servers.meddle = (request) =>
      request.url.includes('credential-issuer') ? announcing.handle(request) : undefined;
    await world.takeOffer();
    expect(world.requestsTo('/credential')).toBeGreaterThan(1);
    expect(await world.stored(keys)).toHaveLength(1);
  });

  it('knows an exported instance when it is imported again', async () => {
    const world = await worldWithBatch({ batchSize: 3 });
    await world.present();
    const { token } = (await world.cards())[0].stored;
    await importCredentials([{ text: token }], [cardIdOf(token)], await world.context());
    expect(await world.cards()).toHaveLength(1);
    expect(await world.batch()).toMatchObject({ size: 3, unsent: 2 });
  });
});

describe('spending', () => {
  it('is the same for a presentation definition', async () => {
    const world = await worldWithBatch({ batchSize: 2 });
    const params = { presentationDefinition: ageDefinition, challenge: 'c' };
    const share = async () =>
      (await world.approve(SHOP, 'share', params, ({ defaults }) => ({ selections: defaults }))).presentations[0];
    expect(holderOf(sentIn(await share()))).not.toBe(holderOf(sentIn(await share())));
    await expect(share()).rejects.toMatchObject({ reason: 'cardChanged' });
  });

  it('gives an instance that two prompts show to one of them only', async () => {
    const world = await worldWithBatch({ batchSize: 3 });
    const prompts = [await world.prompt(SHOP), await world.prompt(BAR)];
    const outcomes = await Promise.allSettled(prompts.map(({ approve }) => approve()));
    expect(outcomes.map(({ reason }) => reason?.reason).sort()).toEqual(['cardChanged', undefined]);
    expect(await world.batch()).toMatchObject({ unsent: 2 });
  });

  it('is on the disk before the answer, and an approval that is repeated takes the same instance', async () => {
    const world = await worldWithBatch({ batchSize: 3 });
    const [shown] = await world.cards();
    const { id, params, approve } = await world.prompt();
    const records = await world.records();
    const commit = records.commit.bind(records);
    records.commit = (changes) =>
      changes.some(({ store }) => store === 'receipts') ? Promise.reject(new Error('Killed')) : commit(changes);
    await expect(approve()).rejects.toThrow('Killed');
    world.restart();
    expect(await world.batch()).toMatchObject({ unsent: 2 });

    const { outcome } = await world.ask(SHOP, 'digitalRequest', params, id);
    await approve();
    expect(holderOf(sentIn((await outcome).result.data.vp_token.card[0]))).toBe(holderOf(shown.credential));
    expect(await world.batch()).toMatchObject({ unsent: 2 });
  });

  it('reuses only when told to, and then one that the site has seen', async () => {
    const world = await worldWithBatch({ batchSize: 2 });
    const seen = { [SHOP]: await world.present(SHOP), [BAR]: await world.present(BAR) };
    for (const origin of [SHOP, BAR]) {
      const { offer, share } = await world.prompt(origin);
      expect(offer.reuse).toEqual({ seen: 'here', canFetch: true });
      expect(lineOf(offer)).toEqual(['sites', 'signature', 'signer', 'identifier']);
      await expect(share()).rejects.toMatchObject({ reason: 'cardChanged' });
      expect(sentIn(await share({ reuse: true })).token).toBe(sentIn(seen[origin]).token);
    }
    expect((await world.prompt('https://cinema.example')).offer.reuse.seen).toBe('elsewhere');
  });
});

describe('what an unsent instance can be recognised by', () => {
  const now = Math.floor(Date.now() / 1000) - 100_000;
  const odd = now - (now % 3600) + 61;
  const status = (idx) => ({ status: { status_list: { uri: `${ISSUER}/list`, idx } } });

  it.each([
    ['a sub that all share', () => ({ sub: 'person-7' }), ['sites', 'identifier']],
    ['a jti that all share', () => ({ jti: 'urn:card:7' }), ['sites', 'identifier']],
    ['serial numbers in a row', (index) => ({ jti: `card-${1007 + index}` }), ['sites', 'identifier']],
    ['a random jti in each', () => ({ jti: crypto.randomUUID() }), ['issuer']],
    ['one exact time', () => ({ iat: odd }), ['sites', 'time']],
    ['times a second apart', (index) => ({ iat: odd + index }), ['sites', 'time']],
    ['times hours apart', (index) => ({ iat: odd + index * 9000 }), ['issuer']],
    ['one status index', () => status(7), ['sites', 'status']],
    ['status indexes in a row', (index) => status(700 + index), ['sites', 'status']],
    ['scattered status indexes', (index) => status(index * 4099), ['issuer']],
    ['a claim that cannot be hidden', () => ({ customer: 'K-1007' }), ['sites', 'claim']],
    ['many a yes and no', () => ({ a: true, b: false, c: true, d: true }), ['sites', 'coarse']],
  ])('%s', async (_, amend, line) => {
    const world = await worldWithBatch({ batchSize: 3, amend });
    expect(lineOf((await world.prompt()).offer)).toEqual(line);
  });

  it('a name that is asked for', async () => {
    const world = await worldWithBatch({ batchSize: 3 });
    const { offer } = await world.prompt(SHOP, { ...QUERIES.identity, claims: [{ path: ['family_name'] }] });
    expect(lineOf(offer)).toEqual(['sites', 'claim']);
  });

  it('decides which card is chosen to begin with, before their age does', async () => {
    let amended = {};
    const world = await worldWithBatch({ batchSize: 2, amend: () => amended });
    const [discreet] = await world.cards();
    amended = { sub: 'person-7' };
    await world.takeOffer();
    const chosen = async () => {
      const { sharing, share } = await world.prompt();
      await share();
      return sharing.defaults[0].credentialId === discreet.id;
    };
    expect([await chosen(), await chosen(), await chosen()]).toEqual([true, true, false]);
  });
});

import { describe, expect, it } from 'vitest';
import { patch, put } from '../../vault/collection.ts';
import { batchView } from '../cards/batch-views.ts';
import { deleteCard } from '../cards/delete.ts';
import { cardIdOf, credentials, instances } from '../cards/stored.ts';
import { keys } from '../keys.ts';
import { BAR, SHOP, worldWithBatch } from '../openid/batches.fixture.ts';
import { refillNow } from '../openid/refill.ts';
import { mergeBackup } from './merge.ts';
import { backUp, commit, contentsOf, emptyProfile, PASSWORD } from './recovery.fixture.ts';
import { restoreFromBackup } from './restore.ts';

const restore = (wallet, backup) => restoreFromBackup(wallet, backup, { password: PASSWORD, replace: true });
const signedPart = (token) => token.split('~')[0];

it('counts no instance of a restored backup as unsent, and reuses first what the other copy would send last', async () => {
  const world = await worldWithBatch({ batchSize: 3 });
  const backup = await backUp(world.wallet);
  const sentSince = [await world.present(), await world.present()].map(signedPart);
  await restore(world.wallet, backup);
  const { offer, share } = await world.prompt(BAR);
  expect(offer.reuse).toEqual({ seen: 'unknown', canFetch: false });
  await expect(share()).rejects.toMatchObject({ reason: 'cardChanged' });
  expect(sentSince).not.toContain(signedPart(await share({ reuse: true })));
});

it('changes nothing by an older backup of the same wallet, before or after a refill', async () => {
  const world = await worldWithBatch({ batchSize: 3 });
  const backup = await backUp(world.wallet);
  await world.present();
  for (const isRefilled of [false, true]) {
    world.clock.time++;
    if (isRefilled) await refillNow((await world.cards())[0].id, await world.context());
    const before = await contentsOf(world.wallet);
    expect((await mergeBackup(world.wallet, backup)).changed).toBe(0);
    expect(await contentsOf(world.wallet)).toEqual(before);
  }
});

it('does not take the revocation of a batch that it has replaced', async () => {
  const world = await worldWithBatch({ batchSize: 2 });
  const [first, { id }] = [await backUp(world.wallet), (await world.cards())[0]];
  world.clock.time++;
  await refillNow(id, await world.context());
  const copy = emptyProfile();
  await restore(copy, first);
  await commit(copy, patch(credentials, id, { status: 'revoked' }));
  await mergeBackup(world.wallet, await backUp(copy));
  expect((await world.cards())[0].check.status).toBe('valid');
});

it('learns from the backup of a second copy what that has sent, and that it may send more', async () => {
  const world = await worldWithBatch({ batchSize: 3 });
  const [first, { id }] = [await backUp(world.wallet), (await world.cards())[0]];
  const copy = await worldWithBatch({ batchSize: 2 });
  await restore(copy.wallet, first);
  await (await copy.prompt(SHOP)).share({ reuse: true });
  const second = await backUp(copy.wallet);

  await mergeBackup(world.wallet, second);
  expect(await batchView(await world.records(), id)).toMatchObject({ unsent: 0, restored: true, canFetch: true });
  expect((await world.stored(instances))[0].map(({ sentTo }) => sentTo)).toEqual([undefined, undefined, [SHOP]]);
  expect((await mergeBackup(world.wallet, second)).changed).toBe(0);
});

it('takes a later batch in place of its own, as one that the other copy may have sent', async () => {
  const world = await worldWithBatch({ batchSize: 2 });
  const [first, { id }] = [await backUp(world.wallet), (await world.cards())[0]];
  world.clock.time++;
  await refillNow(id, await world.context());
  const [second, later] = [await backUp(world.wallet), (await world.stored(instances))[0]];

  const copy = emptyProfile();
  await restore(copy, first);
  await mergeBackup(copy, second);
  const records = await copy.vault.records();
  expect(await records.get(instances, id)).toEqual(later.map((instance) => ({ ...instance, restored: true })));
  expect((await records.all(keys)).map(({ name }) => name).sort()).toEqual(later.map(({ keyUri }) => keyUri).sort());
});

describe("a second card that is bound to an instance's key", () => {
  async function withSecondCard(world) {
    const [{ stored }] = await world.cards();
    const second = { ...stored, id: undefined, batch: undefined, token: `${signedPart(stored.token)}~` };
    await commit(world.wallet, put(credentials, cardIdOf(second.token), second));
    return second;
  }
  const keyNames = async (wallet) => (await (await wallet.vault.records()).all(keys)).map(({ name }) => name);

  it('leaves the batch that key when it is deleted', async () => {
    const world = await worldWithBatch({ batchSize: 2 });
    const { token, keyUri } = await withSecondCard(world);
    await world.present();
    await deleteCard(await world.records(), cardIdOf(token));
    expect(await keyNames(world.wallet)).toContain(keyUri);
  });

  it('brings that key from a backup, though the batch has been replaced since', async () => {
    const world = await worldWithBatch({ batchSize: 2 });
    const [{ id }] = await world.cards();
    const { token, keyUri } = await withSecondCard(world);
    const backup = await backUp(world.wallet);
    await deleteCard(await world.records(), cardIdOf(token));
    world.clock.time++;
    await refillNow(id, await world.context());
    await mergeBackup(world.wallet, backup);
    expect(await keyNames(world.wallet)).toContain(keyUri);
  });
});

import { expect, it } from 'vitest';
import { reviseInstances } from './batch.ts';
import { keepBatch } from './batch-intake.ts';
import { HOUR, SITE, walletWithIssuer } from './cards.fixture.ts';
import { refreshDue } from './refresh.ts';
import { cardIdOf, instances } from './stored.ts';

/** A card with an instance for each of these lists. */
async function holding(...purposes) {
  const setting = await walletWithIssuer();
  const { issuer, save, context, pass } = setting;
  const tokens = await Promise.all(purposes.map((purpose, index) => issuer.issueListed(index, {}, [purpose])));
  const id = cardIdOf(tokens[0]);
  await save([tokens[0]]);
  await (await context()).records.commit(
    keepBatch(
      id,
      tokens.map((token) => ({ token })),
      0,
    ),
  );
  async function round() {
    await pass(7 * HOUR);
    await refreshDue(await context());
    return [...issuer.requests];
  }
  return { ...setting, id, tokens, round };
}

it('reads the lists of all instances, in one order whichever is next', async () => {
  const { id, context, round } = await holding('suspension', 'revocation', 'suspension');
  expect(await round()).toEqual(['/revocation', '/suspension']);
  for (const count of [1, 2]) {
    const spend = (held) => held.map((one, index) => (index < count ? { ...one, sentTo: [SITE] } : one));
    await (await context()).records.commit(reviseInstances(id, spend));
    expect(await round()).toEqual(['/revocation', '/suspension']);
  }
});

it('takes out an instance that is revoked, and counts the card as revoked once all are', async () => {
  const { id, tokens, issuer, context, round, states } = await holding('revocation', 'revocation', 'revocation');
  issuer.set.revocation = [0];
  await round();
  expect(await states()).toEqual(['valid']);
  expect((await (await context()).records.get(instances, id)).map(({ token }) => token)).toEqual(tokens.slice(1));
  issuer.set.revocation = [0, 1, 2];
  await round();
  expect(await states()).toEqual(['revoked']);
});

it('counts the card as suspended where an instance that is not the next one is', async () => {
  const { issuer, round, states } = await holding('suspension', 'suspension');
  issuer.set.suspension = [1];
  await round();
  expect(await states()).toEqual(['suspended']);
});

import { beforeAll, describe, expect, test } from 'vitest';
import { listCredentials } from './browse.ts';
import { walletWithIssuer } from './cards.fixture.ts';

describe('the list of credentials', () => {
  let list;
  beforeAll(async () => {
    const { issuer, save, context, world } = await walletWithIssuer();
    const claimsAt = (number) => ({ number, seat: { side: number % 2 ? 'Café' : 'Garden' } });
    await save(await Promise.all([1, 2, 3, 4, 5, 6, 7].map((number) => issuer.issue({ claims: claimsAt(number) }))));
    const { records } = await context();
    list = async (query) => {
      const { items, next, ...rest } = await listCredentials(records, { limit: 2, ...query }, world.clock.time);
      return { numbers: items.map(({ preview }) => preview[0].value), isEnd: next === null, ...rest };
    };
  });

  test.each([{}, { only: 'valid' }])('gives a slice from any place, under the filter %j', async (filter) => {
    expect(await list(filter)).toEqual({ numbers: [7, 6], isEnd: false, total: 7, skip: 0 });
    expect(await list({ ...filter, skip: 3 })).toEqual({ numbers: [4, 3], isEnd: false, total: 7, skip: 3 });
    expect(await list({ ...filter, skip: 5 })).toEqual({ numbers: [2, 1], isEnd: true, total: 7, skip: 5 });
    expect(await list({ ...filter, skip: 9 })).toEqual({ numbers: [], isEnd: true, total: 7, skip: 9 });
  });

  test('finds nested claims by name and value, whatever the case and accents', async () => {
    expect(await list({ search: 'SEAT cafe', skip: 1 })).toMatchObject({ numbers: [5, 3], total: 4 });
  });

  test('does not search what is not about the person', async () => {
    expect(await list({ search: 'w3.org' })).toMatchObject({ total: 0 });
  });
});

test('finds a card by what the screen calls its kind', async () => {
  const { issuer, save, context, world } = await walletWithIssuer();
  const types = ['Iso18013DriversLicenseCredential', 'Membership'];
  await save(await Promise.all(types.map((type) => issuer.issue({ type, claims: { town: 'Köln' } }))));
  const { records } = await context();
  const kindNames = { drivingLicence: 'Führerschein', personalId: 'Personalausweis' };
  const typesFound = async (search) =>
    (await listCredentials(records, { limit: 2, search, kindNames }, world.clock.time)).items.map(
      (one) => one.types[1],
    );
  expect(await typesFound('fuhrerschein Köln')).toEqual([types[0]]);
  expect(await typesFound('Personalausweis')).toEqual([]);
});

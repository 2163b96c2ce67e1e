import { expect, test } from './support/fixtures.ts';
import { askToProveAge, getIdentityCard, verifiedBy } from './support/story.ts';

test("the shop's server learns that a visitor is over 18, and no other claim", async ({ wallet, demo }) => {
  await getIdentityCard(wallet, demo, 'Müller');

  const party = await askToProveAge(wallet, demo, 18);
  await wallet.decide('Deny');
  await party.role('status').shows('You declined');

  await party.button('Prove that I am over 18').press();
  await (await wallet.promptWith('Share')).shows('Stays hidden');
  await wallet.decide('Share');
  const { iss, iat, vct, cnf, ...claims } = await verifiedBy(party);
  expect(claims).toEqual({ age_over_18: true });
});

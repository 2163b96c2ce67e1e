import { createCredential } from '../lib/credentials/issue.ts';
import { expect, test } from './support/fixtures.ts';
import { definitionFor } from './support/peers.ts';
import { askFor, holdCredential } from './support/steps.ts';

test("the Verify page judges a site's response, a forged credential and another format", async ({ wallet, site }) => {
  const { type, credential } = await holdCredential(wallet, site);
  const sharing = await askFor(site, type);
  await wallet.decide('Share');

  const page = await wallet.openPage();
  const row = (check: string) => page.css('.checks > li').containing(check);
  await page.role('link', 'Developer tools').press();
  await page.role('link', 'Verify').press();
  await page.field('Credential or presentation').fill(JSON.stringify(await sharing.result(), null, 2));
  await page.css('summary').containing('Compare with').press();
  await page.field('Audience').fill(site.origin);
  await page.field('Challenge').fill('challenge');
  await page.field('Presentation definition').fill(JSON.stringify(definitionFor(type)));
  await page.button('Verify').press();
  await page.shows(/It passes.*The definition is met/s);
  await row('Answers this challenge').shows('Passed');
  expect(await page.accessibilityViolations()).toEqual([]);

  await page.field('Challenge').fill('another');
  await page.containing('It passes').waitUntilGone();
  await page.field('Presentation definition').fill(JSON.stringify(definitionFor('Passport')));
  await page.button('Verify').press();
  await page.shows(/It does not pass.*The definition is not met/s);
  await row('Answers this challenge').shows(/Failed\s*It answers another challenge/);

  const forged = credential.replace(/[^.]+$/, Buffer.alloc(64, 1).toString('base64url'));
  await page.css('input[type=file]').nth(0).setFiles({ name: 'forged.jwt', content: forged });
  await row('Unchanged since it was signed').shows(/Failed\s*The signature does not match/);

  await page.button('Remove').press();
  await page.field('Credential or presentation').fill('shc:/5676290952432060346029243740');
  await page.button('Verify').press();
  await page.shows('SMART Health Card');
});

test('the Verify page says what it cannot check, from a file in Shift JIS', async ({ wallet }) => {
  const vc = createCredential({ issuer: 'did:ebsi:zabc', claims: { level: 'gold' } });
  const parts = [JSON.stringify({ alg: 'ES256' }), JSON.stringify({ vc }), Buffer.alloc(64, 1)];
  const token = parts.map((part) => Buffer.from(part).toString('base64url')).join('.');
  const content = Buffer.from(`{"name":"\x95\x5c","credential":"${token}"}`, 'latin1');
  const page = await wallet.openPage();
  await page.role('link', 'Developer tools').press();
  await page.role('link', 'Verify').press();
  await page.css('input[type=file]').nth(0).setFiles({ name: 'card.json', content });
  await page.shows(/It cannot be checked here.*ebsi/s);
});

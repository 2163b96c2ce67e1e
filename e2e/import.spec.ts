import { expect, test } from './support/fixtures.ts';
import { mountIssuer, openCredential } from './support/issuer.ts';
import { freshType } from './support/peers.ts';

test('credentials come in from files and a paste, and go out as files', async ({ wallet, network }) => {
  const issuer = await mountIssuer(network);
  issuer.set.revocation = [0];
  const type = freshType('Ticket');
  const issue = (seat: string) => issuer.issue({ type, claims: { seat } });
  const [first, second, pasted] = [await issue('Stalls'), await issue('Circle'), await issue('Gallery')];
  const held = async () => (await wallet.screenCall('credentials.list', { search: type })).total;

  const page = await wallet.openPage();
  await page.button('Add').press();
  await page.css('input[type=file]').setFiles(
    {
      name: 'notepad.txt',
      content: Buffer.from(`\uFEFF${first}\r\n\r\n${await issuer.issueListed(0)}\r\n`, 'utf16le'),
    },
    { name: 'answer.json', content: JSON.stringify({ credential: second }) },
    { name: 'scan.pdf', content: '%PDF-1.7' },
  );
  await page.shows('2 credentials can be saved');
  await page.shows(/notepad\.txt › Credential 2 › Membership\s*Its issuer has revoked it/);
  await page.shows(/scan\.pdf\s*It is a PDF/);
  expect(await page.button('Save').isEnabled()).toBe(false);
  expect(await page.accessibilityViolations()).toEqual([]);
  expect(await held()).toBe(0);
  await page.field(/^Leave out/).check();
  await page.button('Save').press();
  await page.shows('Saved to your wallet');

  await page.button('Add').press();
  await page.field('Or paste it').fill(`${pasted}\n\n${first}`.replace(/.{1,70}/g, '> $&\n'));
  await page.button('Continue').press();
  await page.shows('1 is in your wallet already');
  await page.button('Save').press();
  await page.button('Export all').press();
  const all = await wallet.download(() => page.button('Save file').press());
  expect(JSON.parse(all.content.toString()).credentials.slice(-3)).toEqual([first, second, pasted]);

  const details = await openCredential(wallet, `${type} Circle`);
  await details.button('Export').press();
  const one = await wallet.download(() => details.button('Save file').press());
  expect([one.name, one.content.toString()]).toEqual([expect.stringMatching(/^ticket.*\.jwt$/), second]);
});

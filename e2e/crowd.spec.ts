import { decodeJwt } from 'jose';
import type { Browser } from 'webextension-polyfill';
import { expect, test } from './support/fixtures.ts';
import { freshType } from './support/peers.ts';
import { screenCallFrom } from './support/screen-call.ts';
import type { Site } from './support/site.ts';
import { StatusIssuer } from './support/status-issuer.ts';
import { type Connection, save } from './support/steps.ts';

declare const chrome: Browser;

test('twenty tabs that ask at once each get their own answer, and Deny all clears the queue', async ({ wallet }) => {
  test.slow();
  const sites: Site[] = [];
  while (sites.length < 20) sites.push(await wallet.openSite());
  const screen = await wallet.openPage('popup.html');
  const badge = () => screen.evaluate(() => chrome.action.getBadgeText({}));

  const calls = await Promise.all(sites.map((site) => site.start<Connection>('did.request', { challenge: site.host })));
  await expect.poll(badge).toBe('20');
  const prompt = await wallet.promptWith('Deny all');
  await prompt.shows('19 more requests');
  expect(await wallet.prompts()).toHaveLength(1);

  const approved = (await screenCallFrom(screen, 'requests.list', {})).filter((_, place) => place % 4 !== 0);
  await Promise.all(
    approved.map(async ({ id }) => {
      const shown = await screenCallFrom(screen, 'requests.view', { id });
      const choice = shown?.kind === 'connect' && shown.view.options[0]?.identity;
      await screenCallFrom(screen, 'requests.approve', { id, choice });
    }),
  );
  await expect.poll(badge).toBe('5');
  await prompt.button('Deny all').press();
  await prompt.waitUntilClosed();
  await expect.poll(badge).toBe('');

  const dids = new Set<string>();
  for (const [index, { origin, host }] of sites.entries()) {
    if (approved.some((one) => one.origin === origin)) {
      const { did = '', proof = '' } = (await calls[index]?.result()) ?? {};
      expect(decodeJwt(proof)).toMatchObject({ iss: did, aud: origin, nonce: host });
      dids.add(did);
    } else {
      expect(await calls[index]?.error()).toMatchObject({ code: 'denied' });
    }
  }
  expect(dids.size).toBe(15);
});

test('a list neither drops nor repeats an item while others come and go', async ({ wallet, site }) => {
  const [issuer, type] = [await StatusIssuer.create(site.origin), freshType()];
  const issue = (serial: number) => issuer.issue({ type, claims: { serial } });
  await save(wallet, site, ...(await Promise.all(Array.from({ length: 12 }, (_, serial) => issue(serial)))));
  const screen = await wallet.openPage('popup.html');
  const list = (limit: number, cursor?: number) =>
    screenCallFrom(screen, 'credentials.list', { search: type, limit, cursor });
  const idsOf = ({ items }: { items: { id: string }[] }) => items.map(({ id }) => id);
  const all = idsOf(await list(50));
  expect(all).toHaveLength(12);

  const first = await list(5);
  // One that was seen, the one that the cursor stands on, and one that is still to come.
  for (const id of [all[0], all[4], all[7]]) await screenCallFrom(screen, 'credentials.delete', { id: id ?? '' });
  await save(wallet, site, await issue(12));
  await wallet.killBackground();
  const rest = await list(50, first.next ?? undefined);
  expect([...idsOf(first), ...idsOf(rest)]).toEqual(all.toSpliced(7, 1));
});

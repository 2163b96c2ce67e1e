import { expect, test } from './support/fixtures.ts';
import { inspect } from './support/inspect.ts';
import { mountIssuer } from './support/openid.ts';
import type { Tab } from './support/tab.ts';

/** Until the page is loaded again, whatever draws this message throws. */
function spoilMessage(tab: Tab, message: string): Promise<void> {
  return tab.evaluate((spoilt) => {
    const { split } = String.prototype;
    String.prototype.split = function (this: string, ...rest) {
      if (String(this) === spoilt) throw new Error('Drawing failed');
      return split.apply(this, rest);
    };
  }, message);
}

for (const [what, message, menus] of [
  ['view', 'Trusted certificates', 1],
  ['page', 'Activity', 0],
] as const) {
  test(`a ${what} that fails to draw says so, and can be tried again`, async ({ wallet }) => {
    const tab = await wallet.openPage();
    await tab.button('Lock').waitFor();
    await spoilMessage(tab, message);
    await tab.role('link', 'Settings').press();
    await tab.button('Try again').waitFor();
    expect(await tab.evaluate(() => document.querySelectorAll('nav').length)).toBe(menus);
    await inspect(tab, `failed-${what}`);
    await tab.button('Try again').press();
    await tab.shows('Trusted certificates');
  });
}

test('an approval that takes long shows that it is under way', async ({ wallet, network }) => {
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const issuer = mountIssuer(network, {}, (request) =>
    request.method === 'POST' ? released.then(() => issuer.handle(request)) : undefined,
  );
  const site = await wallet.openSite(issuer.origin);
  await site.start('vc.acceptOffer', { offer: (await issuer.createOffer()).object });
  const prompt = await wallet.promptWith('Save');
  await prompt.button('Save').press();
  await prompt.shows('Still working');
  await inspect(prompt, 'still-working');
  release();
  await prompt.waitUntilClosed();
});

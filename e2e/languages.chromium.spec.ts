import { fileURLToPath } from 'node:url';
import { readLocales } from '../components/i18n/sources.ts';
import { expect, test } from './support/fixtures.ts';
import { inspect, inspectPrompt } from './support/inspect.ts';
import { freshType, issueWithWeb5 } from './support/peers.ts';
import { askFor, type Connection } from './support/steps.ts';
import { PASSWORD } from './support/wallet.ts';

const locales = readLocales(fileURLToPath(new URL('../components/locales', import.meta.url)));

for (const [language, messages] of [...locales].filter(([name]) => name !== 'en')) {
  const text = (key: string): string => {
    const message = messages.get(key);
    if (typeof message !== 'string') throw new Error(`${key} is not a plain message in ${language}`);
    return message;
  };

  test(`a browser set to ${language} shows the wallet in that language, and it fits`, async ({ installWallet }) => {
    const wallet = await installWallet(undefined, { language });
    const tab = await wallet.waitForTab(`${wallet.extensionOrigin}/wallet.html`);
    await tab.shows(text('access.welcome'));
    expect(await tab.evaluate(() => document.documentElement.lang)).toBe(language);
    await inspect(tab, 'onboarding');
    await tab.field(text('access.password')).fill(PASSWORD);
    await tab.field(text('access.confirmPassword')).fill(PASSWORD);
    await tab.button(text('access.create')).press();
    await tab.shows(text('credentials.emptyTitle'));

    const site = await wallet.openSite();
    const approve = async (key: string): Promise<void> => {
      const prompt = await wallet.promptWith(text(key));
      await inspectPrompt(prompt, text(key), key);
      await prompt.button(text(key)).press();
      await prompt.waitUntilClosed();
    };
    const connection = await site.start<Connection>('did.request');
    await approve('consent.connect');
    const type = freshType();
    const credential = await issueWithWeb5({ type, subject: (await connection.result()).did });
    const saving = await site.start('vc.store', { credentials: [credential] });
    await approve('consent.save');
    await saving.result();
    const sharing = await askFor(site, type);
    await approve('sharing.share');
    await sharing.result();

    await tab.resize(1200, 800);
    await tab.role('link', text('settings.title')).press();
    await tab.shows(text('settings.modelTranslated'));
    await inspect(tab, 'settings');
  });
}

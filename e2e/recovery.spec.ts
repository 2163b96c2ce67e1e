import { expect, test } from './support/fixtures.ts';
import { openGuarded, setNewPassword } from './support/recovery.ts';
import { connect, holdCredential } from './support/steps.ts';
import { createWalletIn, PASSWORD, unlockIn } from './support/wallet.ts';

const [SECOND, THIRD] = ['violet harbour pickle 12 summit', 'walnut ferry comet 83 ladder'];

test('the phrase and the password, from a new profile to starting over', async ({ wallet, site, installWallet }) => {
  const did = await connect(wallet, site);
  const words = (await wallet.screenCall('phrase.reveal', { password: PASSWORD })).own.split(' ');
  const fresh = await installWallet();
  const tab = await fresh.waitForTab(`${fresh.extensionOrigin}/wallet.html`);
  const contractNames = () => tab.button(/password|lock|create wallet/i).count();

  await test.step('a mistyped word is named, and the phrase gives the site its DID', async () => {
    await tab.button('I have a wallet already').waitFor();
    expect(await contractNames()).toBe(1);
    await tab.button('I have a wallet already').press();
    await tab.role('link', /^Use my recovery phrase/).press();
    await tab.shows('It does not bring back your credentials');
    await tab.field('Recovery phrase').fill(words.with(6, 'lanyrd').join(' '));
    await setNewPassword(tab, PASSWORD);
    await tab.button('Restore').press();
    await tab.shows('Word 7, “lanyrd”, is not a recovery word');
    expect(await tab.accessibilityViolations()).toEqual([]);
    const columns = words.slice(0, 6).map((word, row) => `${row + 1}. ${word}   ${row + 7}. ${words[row + 6]}`);
    await tab.field('Recovery phrase').fill(columns.join('\n').toUpperCase());
    await tab.button('Restore').press();
    await tab.button('Lock').waitFor();
    expect((await holdCredential(fresh, await fresh.openSite(site.origin))).did).toBe(did);
  });

  await test.step('the password changes and the key rotates', async () => {
    await tab.role('link', 'Settings').press();
    const change = await openGuarded(tab, 'Change password');
    await setNewPassword(change, SECOND);
    await change.shows('Strong.');
    await change.button('Save new password').press();
    await tab.shows('Your password has been changed');
    const rotate = await openGuarded(tab, 'Replace the key', PASSWORD);
    await rotate.button('Replace').press();
    await rotate.shows('That is not the password');
    await rotate.field('Current password').fill(SECOND);
    await rotate.button('Replace').press();
    await tab.shows('The wallet is encrypted under a new key');
  });

  await test.step('the phrase replaces a forgotten password and keeps the credential', async () => {
    await tab.button('Lock').press();
    await tab.button('Forgot it?').waitFor();
    expect(await contractNames()).toBe(1);
    await tab.button('Forgot it?').press();
    await tab.role('link', /^Use my recovery phrase/).press();
    await tab.field('Recovery phrase').fill(words.join(' '));
    await setNewPassword(tab, THIRD);
    await tab.button('Restore').press();
    await tab.button('Lock').press();
    await unlockIn(tab, THIRD);
    await tab.button('Lock').waitFor();
    expect(await fresh.screenCall('credentials.count', {})).toBe(1);
  });

  await test.step('erasing takes the typed word', async () => {
    await tab.button('Lock').press();
    await tab.button('Forgot it?').press();
    await tab.role('link', /^Erase and start over/).press();
    await tab.button('Erase the wallet').press();
    await tab.shows('Nothing is erased until you type ERASE');
    await tab.field('Type ERASE to confirm').fill('erase');
    await tab.button('Erase the wallet').press();
    await createWalletIn(tab);
    await tab.button('Lock').waitFor();
    expect(await fresh.screenCall('credentials.count', {})).toBe(0);
  });

  await test.step('the reminder stays until the new phrase is confirmed', async () => {
    await tab.role('link', 'Sites').press();
    await tab.role('link', 'Write it down').waitFor();
    expect(await contractNames()).toBe(1);
    await tab.role('link', 'Write it down').press();
    const dialog = await openGuarded(tab, 'Show the phrase');
    await dialog.button('Continue').press();
    const shown = (await dialog.role('list').text()).match(/[a-z]+/g) ?? [];
    expect(shown).toHaveLength(12);
    expect(shown).not.toEqual(words);
    expect(await tab.accessibilityViolations()).toEqual([]);
    await dialog.button('I have written them down').press();
    await dialog.button('Confirm').press();
    await dialog.shows('That is not word');
    for (const [, place] of (await dialog.text()).matchAll(/^Word (\d+)$/gm)) {
      await dialog.field(`Word ${place}`).fill(shown[Number(place) - 1] ?? '');
    }
    await dialog.button('Confirm').press();
    await tab.shows('You have written it down and confirmed it');
    expect((await fresh.screenCall('recovery.status', {})).phraseConfirmed).toBe(true);
  });
});

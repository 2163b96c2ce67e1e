import { expect, test } from './support/fixtures.ts';
import { inspect } from './support/inspect.ts';
import { openGuarded } from './support/recovery.ts';
import { unlockIn } from './support/wallet.ts';

test('a passkey unlocks the wallet, beside the password', async ({ wallet }) => {
  const tab = await wallet.openPage('wallet.html#/settings');
  const devtools = await wallet.native.newCDPSession(tab.native);
  await devtools.send('WebAuthn.enable');
  const plugIn = (hasPrf: boolean) =>
    devtools.send('WebAuthn.addVirtualAuthenticator', {
      options: {
        protocol: 'ctap2',
        ctap2Version: 'ctap2_1',
        transport: 'internal',
        hasResidentKey: true,
        hasUserVerification: true,
        isUserVerified: true,
        hasPrf,
      },
    });

  const withoutPrf = await plugIn(false);
  const dialog = await openGuarded(tab, 'Add a passkey');
  await dialog.button('Continue').press();
  await dialog.shows('cannot give Lanyard a key');
  await inspect(tab, 'passkey');
  await devtools.send('WebAuthn.removeVirtualAuthenticator', withoutPrf);

  const authenticator = await plugIn(true);
  await dialog.button('Continue').press();
  await tab.shows('A passkey opens this wallet');
  await tab.button('Lock').press();
  await tab.button('Use my passkey').press();
  await tab.button('Lock').press();

  await devtools.send('WebAuthn.setUserVerified', { ...authenticator, isUserVerified: false });
  await tab.button('Use my passkey').press();
  await tab.shows('The passkey was not used');
  await inspect(tab, 'passkey-unlock');
  await unlockIn(tab);
  await tab.button('Remove the passkey').press();
  await tab.button('Add a passkey').waitFor();
  expect(await wallet.screenCall('passkey.get', {})).toBeNull();
});

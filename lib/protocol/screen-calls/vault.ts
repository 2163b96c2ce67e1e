import * as v from 'valibot';
import { fromBase64Url } from '../../common/bytes.ts';
import { base64Url, type Secret } from '../../vault/key-slots.ts';
import { credentials } from '../../wallet/cards/stored.ts';
import { rotateVaultKey } from '../../wallet/recovery/ways-in.ts';
import { createWallet, eraseWallet, newPasswordSchema, passwordSecret, walletStatus } from '../../wallet/setup.ts';
import { noInput, screenCall, unlockedCall } from './define.ts';

const password = v.string();

const passkey = v.pipe(
  // WebAuthn's PRF gives 32 bytes.
  v.object({ credentialId: base64Url, salt: base64Url, output: v.pipe(base64Url, v.length(43)) }),
  v.transform(
    ({ output, ...rest }): Secret => ({ kind: 'passkey', ...rest, output: fromBase64Url(output, 'The output') }),
  ),
);

export const vaultCalls = {
  'vault.status': screenCall(noInput, (_, { wallet }) => walletStatus(wallet)),
  /** The share that is done, while a vault of an earlier version is being migrated. */
  'vault.migration': screenCall(noInput, async (_, { wallet }) => wallet.vault.migration.progress ?? null),
  'vault.create': screenCall(v.object({ password: newPasswordSchema }), ({ password }, { wallet }) =>
    createWallet(wallet, password),
  ),
  'vault.unlock': screenCall(v.object({ password }), ({ password }, { wallet }) =>
    wallet.vault.unlock(passwordSecret(password), [credentials]),
  ),
  'vault.lock': screenCall(noInput, (_, { wallet }) => wallet.vault.lock()),
  'vault.touch': screenCall(noInput, (_, { wallet }) => wallet.vault.touch()),

  'vault.checkPassword': unlockedCall(v.object({ password }), ({ password }, { wallet }) =>
    wallet.vault.confirm(passwordSecret(password)),
  ),
  'vault.changePassword': unlockedCall(
    v.object({ password, newPassword: newPasswordSchema }),
    ({ password, newPassword }, { wallet }) =>
      wallet.vault.setSecret(passwordSecret(password), passwordSecret(newPassword)),
  ),
  'vault.rotateKey': unlockedCall(v.object({ password }), ({ password }, { wallet, records }) =>
    rotateVaultKey(wallet, records, password),
  ),
  'vault.erase': screenCall(noInput, async (_, { wallet, queue }) => {
    await eraseWallet(wallet);
    await queue.denyAll();
  }),

  /** What to ask the authenticator for. Neither is a secret. */
  'passkey.get': screenCall(noInput, async (_, { wallet }) => {
    const slot = (await wallet.vault.slots()).find((candidate) => candidate.kind === 'passkey');
    return slot ? { credentialId: slot.credentialId, salt: slot.salt } : null;
  }),
  'passkey.add': unlockedCall(v.object({ password, passkey }), ({ password, passkey }, { wallet }) =>
    wallet.vault.setSecret(passwordSecret(password), passkey),
  ),
  'passkey.unlock': screenCall(passkey, (secret, { wallet }) => wallet.vault.unlock(secret)),
  'passkey.remove': unlockedCall(noInput, (_, { wallet }) => wallet.vault.removePasskey()),
};

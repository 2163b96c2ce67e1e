import { batchCalls } from './batches.ts';
import { credentialCalls } from './credentials.ts';
import { identityCalls } from './identities.ts';
import { openidCalls } from './openid.ts';
import { recoveryCalls } from './recovery.ts';
import { requestCalls } from './requests.ts';
import { settingsCalls } from './settings.ts';
import { siteCalls } from './sites.ts';
import { vaultCalls } from './vault.ts';
import { verifyCalls } from './verify.ts';

/** All that the extension's own pages can ask of the background. No page of a site reaches any of it. */
export const SCREEN_CALLS = {
  ...vaultCalls,
  ...requestCalls,
  ...credentialCalls,
  ...batchCalls,
  ...identityCalls,
  ...siteCalls,
  ...settingsCalls,
  ...openidCalls,
  ...verifyCalls,
  ...recoveryCalls,
};

type Calls = typeof SCREEN_CALLS;
export type CallName = keyof Calls;
export type InputOf<Name extends CallName> = NonNullable<Calls[Name]['input']>;
export type OutputOf<Name extends CallName> = Awaited<ReturnType<Calls[Name]['run']>>;

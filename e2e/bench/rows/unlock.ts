import { setTimeout as pause } from 'node:timers/promises';
import { screenCallFrom } from '../../support/screen-call.ts';
import { PASSWORD, type Wallet } from '../../support/wallet.ts';
import { compare } from '../compare.ts';
import type { Sample } from '../page/sample.ts';
import { SETTLE_MS, type Stage } from '../stage.ts';
import { duration, type Line, ratioAtMost } from '../table.ts';

async function lockAndUnlock(wallet: Wallet): Promise<Sample> {
  const tab = await wallet.openPage();
  await screenCallFrom(tab, 'vault.lock', {});
  await pause(SETTLE_MS);
  const unlocked = await tab.evaluate((password) => probe.unlock(password), PASSWORD);
  await tab.close();
  await pause(SETTLE_MS);
  return unlocked;
}

export async function unlock(stage: Stage): Promise<Line[]> {
  const wallet = await stage.walletWith(10_000);
  const ms = await compare(
    {
      unlock: { run: () => lockAndUnlock(wallet), expected: 10_000 },
      derive: await stage.inPage('derive', 'argon2id', PASSWORD, 'password'),
    },
    { warmUp: 1, timed: 7 },
  );
  return [
    {
      work: 'Unlock 10,000 credentials, up to the drawn list',
      lanyard: duration(ms('unlock')),
      beside: [`key derivation alone ${duration(ms('derive'))}`],
      target: ratioAtMost(1.5, ms('unlock') / ms('derive'), 'the derivation'),
    },
  ];
}

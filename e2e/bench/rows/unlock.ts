import { setTimeout as pause } from 'node:timers/promises';
import { screenCallFrom } from '../../support/screen-call.ts';
import { PASSWORD, type Wallet } from '../../support/wallet.ts';
import { compare } from '../compare.ts';
import { MIXED_SIZE } from '../mixed-workload.ts';
import type { Sample } from '../page/sample.ts';
import { SETTLE_MS, type Stage } from '../stage.ts';
import { duration, type Line, ratioAtMost } from '../table.ts';

async function lockAndUnlock(wallet: Wallet): Promise<Sample> {
  const tab = await wallet.openPage();
  await screenCallFrom(tab, 'vault.lock', {});
  await pause(SETTLE_MS);
  const unlocked = await tab.evaluate((password) => probe.unlock(password), PASSWORD);
  await tab.close();
  return unlocked;
}

export async function unlock(stage: Stage): Promise<Line[]> {
  const [large, mixed] = [await stage.walletWith(10_000), await stage.mixedWallet()];
  const derive = await stage.inPage('derive', 'argon2id', PASSWORD, 'password');
  const ms = await compare(
    {
      large: { run: () => lockAndUnlock(large), expected: 10_000 },
      mixed: { run: () => lockAndUnlock(mixed), expected: MIXED_SIZE },
      derive: { ...derive, run: () => pause(SETTLE_MS).then(derive.run) },
    },
    { warmUp: 1, timed: 5 },
  );
  const line = (work: string, name: string): Line => ({
    work,
    lanyard: duration(ms(name)),
    beside: [`key derivation alone ${duration(ms('derive'))}`],
    target: ratioAtMost(1.5, ms(name) / ms('derive'), 'the derivation'),
  });
  return [line('Unlock 10,000 credentials, up to the drawn list', 'large'), line('The same, the mixed 1,000', 'mixed')];
}

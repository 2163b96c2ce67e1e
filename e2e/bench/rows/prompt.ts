import { setTimeout as pause } from 'node:timers/promises';
import type { Web5Provider } from '../../../lib/provider/types.ts';
import { RELEASE } from '../../support/release.ts';
import type { Wallet } from '../../support/wallet.ts';
import { type Contender, compare } from '../compare.ts';
import type { Sample } from '../page/sample.ts';
import { SETTLE_MS, type Stage } from '../stage.ts';
import { duration, type Line, ratioAtMost } from '../table.ts';
import { DEFINITION } from '../workload.ts';

declare const web5: Web5Provider;

/** From a new site each time, since one that is refused again and again is made to wait. */
async function coldPrompt(wallet: Wallet, definition: object = DEFINITION, said = /\w+ card/gi): Promise<Sample> {
  const site = await wallet.openSite();
  await wallet.killBackground();
  await pause(SETTLE_MS);
  const opening = wallet.native.waitForEvent('page');
  const calledAt = await site.evaluate((presentationDefinition) => {
    const at = Date.now();
    web5.vc.request({ presentationDefinition, challenge: 'challenge' }).catch(() => undefined);
    return at;
  }, definition);
  const window = await opening;
  await window.waitForURL('**/consent.html', { waitUntil: 'commit' });
  const drawn = await window.evaluate(() => probe.prompt);
  await Promise.all([window.waitForEvent('close'), site.close()]);
  return { ms: (drawn?.at ?? Number.NaN) - calledAt, answer: drawn?.says?.match(said)?.sort() };
}

export async function prompt(stage: Stage): Promise<Line[]> {
  const contenders: Record<string, Contender> = {};
  const expected = ['Club card', 'Gym card', 'Library card'];
  for (const size of [3, 1000, 10_000]) {
    const wallet = await stage.walletWith(size);
    contenders[size] = { run: () => coldPrompt(wallet), expected };
  }
  const released = await stage.walletWith(3, 'released');
  contenders.released = { run: () => coldPrompt(released), expected };
  const ms = await compare(contenders, { warmUp: 2, timed: 9 });
  const line = (work: string, size: string, limit: number): Line => ({
    work,
    lanyard: duration(ms(size)),
    target: ratioAtMost(limit, ms(size) / ms('3'), 'that with 3'),
  });
  return [
    {
      work: 'From the call to a drawn prompt, background cold, 3 credentials',
      lanyard: duration(ms('3')),
      beside: [`release ${RELEASE} ${duration(ms('released'))}`],
      target: ratioAtMost(1.15, ms('3') / ms('released'), 'the release'),
    },
    line('The same, 1,000', '1000', 1.3),
    line('The same, 10,000', '10000', 1.3),
  ];
}

export async function batch(stage: Stage): Promise<Line[]> {
  // By its address, since the peers have no annotations for the type checker to follow.
  const { ageDefinition, holdIdentityCard } = await import(new URL('../../support/openid.ts', import.meta.url).href);
  const contenders: Record<string, Contender> = {};
  for (const size of [1, 50]) {
    const wallet = await stage.walletFilledBy((empty) =>
      holdIdentityCard(empty, stage.network, size > 1 ? { batchSize: size } : {}),
    );
    contenders[size] = {
      run: () => coldPrompt(wallet, ageDefinition, /Sends \d+ detail/g),
      expected: ['Sends 1 detail'],
    };
  }
  const ms = await compare(contenders, { warmUp: 2, timed: 9 });
  return [
    {
      work: 'From the call to a drawn prompt, background cold, a card of 50 instances',
      lanyard: duration(ms('50')),
      beside: [`a card of one ${duration(ms('1'))}`],
      target: ratioAtMost(1.1, ms('50') / ms('1'), 'a card of one'),
    },
  ];
}

import { setTimeout as pause } from 'node:timers/promises';
import type { Web5Provider } from '../../../lib/provider/types.ts';
import { PATIENCE_MS } from '../../support/eventually.ts';
import { ageDefinition, holdIdentityCard } from '../../support/openid.ts';
import { RELEASE } from '../../support/release.ts';
import type { Wallet } from '../../support/wallet.ts';
import { type Contender, compare } from '../compare.ts';
import { MIXED_DEFINITION } from '../mixed-workload.ts';
import { type Drawn, REPORTS_HOST } from '../page/report.ts';
import type { Sample } from '../page/sample.ts';
import { SETTLE_MS, type Stage } from '../stage.ts';
import { duration, type Line, ratioAtMost } from '../table.ts';
import { DEFINITION } from '../workload.ts';

declare const web5: Web5Provider;

/** Chromium keeps a page's compiled code from its second load on. */
const ROUNDS = { warmUp: 2, timed: 9 };

function nextReport({ network }: Stage): Promise<Drawn> {
  return new Promise((resolve, reject) => {
    setTimeout(reject, PATIENCE_MS, new Error('No prompt was drawn')).unref();
    network.mount(REPORTS_HOST, async (request) => {
      resolve(await request.json());
      return new Response();
    });
  });
}

/** From a new site each time, since one that is refused again and again is made to wait. */
async function coldPrompt(stage: Stage, wallet: Wallet, definition: object, said = /\w+ card/gi): Promise<Sample> {
  const site = await wallet.openSite();
  await wallet.killBackground();
  await pause(SETTLE_MS);
  const report = nextReport(stage);
  const calledAt = await site.evaluate((presentationDefinition) => {
    const at = Date.now();
    web5.vc.request({ presentationDefinition, challenge: 'challenge' }).catch(() => undefined);
    return at;
  }, definition);
  const { at, says } = await report;
  const window = await wallet.prompt();
  await site.close();
  await window.waitUntilClosed();
  return { ms: at - calledAt, answer: says.match(said)?.sort() };
}

export async function prompt(stage: Stage): Promise<Line[]> {
  const asking = (wallet: Wallet, definition: object = DEFINITION): Contender => ({
    run: () => coldPrompt(stage, wallet, definition),
    expected: ['Club card', 'Gym card', 'Library card'],
  });
  const contenders = {
    three: asking(await stage.walletWith(3)),
    released: asking(await stage.walletWith(3, 'released')),
    large: asking(await stage.walletWith(10_000)),
    thousand: asking(await stage.walletWith(1000)),
    mixed: asking(await stage.mixedWallet(), MIXED_DEFINITION),
  };
  const ms = await compare(contenders, ROUNDS);
  const line = (work: string, name: string): Line => ({
    work,
    lanyard: duration(ms(name)),
    target: ratioAtMost(1.3, ms(name) / ms('three'), 'that with 3'),
  });
  return [
    {
      work: 'From the call to a drawn prompt, background cold, 3 credentials',
      lanyard: duration(ms('three')),
      beside: [`release ${RELEASE} ${duration(ms('released'))}`],
      target: ratioAtMost(0.7, ms('three') / ms('released'), 'the release'),
    },
    line('The same, 1,000', 'thousand'),
    line('The same, 10,000', 'large'),
    line('The same, 1,000 of mixed formats with portraits', 'mixed'),
  ];
}

export async function batch(stage: Stage): Promise<Line[]> {
  const contenders: Record<string, Contender> = {};
  for (const size of [1, 50]) {
    const wallet = await stage.walletFilledBy(`batch ${size}`, (empty) =>
      holdIdentityCard(empty, stage.network, size > 1 ? { batchSize: size } : {}),
    );
    contenders[size] = {
      run: () => coldPrompt(stage, wallet, ageDefinition, /Sends \d+ detail/g),
      expected: ['Sends 1 detail'],
    };
  }
  const ms = await compare(contenders, ROUNDS);
  return [
    {
      work: 'From the call to a drawn prompt, background cold, a card of 50 instances',
      lanyard: duration(ms('50')),
      beside: [`a card of one ${duration(ms('1'))}`],
      target: ratioAtMost(1.1, ms('50') / ms('1'), 'a card of one'),
    },
  ];
}

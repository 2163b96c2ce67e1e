import { setTimeout as pause } from 'node:timers/promises';
import { RELEASE } from '../../support/release.ts';
import type { Tab } from '../../support/tab.ts';
import type { Wallet } from '../../support/wallet.ts';
import { type Contender, compare, quantile } from '../compare.ts';
import { MIXED_SIZE } from '../mixed-workload.ts';
import { SETTLE_MS, type Stage } from '../stage.ts';
import { count, duration, type Line, ratioAtMost } from '../table.ts';
import { numberAt } from '../workload.ts';

const SIZE = 10_000;
const [FRAMES, PIXELS_PER_FRAME] = [300, 50];
/** An answer within the first feels immediate, and one within the second keeps the person's train of thought. */
const [IMMEDIATE_MS, UNBROKEN_MS] = [100, 1000];
/** At 60 Hz, a longer gap means that a frame was dropped. */
const LATE_FRAME_MS = 25;
const COLD_ROUNDS = { warmUp: 0, timed: 5 };

async function onColdList<Result>(wallet: Wallet, act: (tab: Tab) => Promise<Result>): Promise<Result> {
  await wallet.killBackground();
  const tab = await wallet.openPage();
  await pause(SETTLE_MS);
  return act(tab).finally(() => tab.close());
}

const search = (tab: Tab, text: string) => tab.evaluate((typed) => probe.search(typed), text);
const goldAmong = (size: number): number => Math.ceil(size / 3);

function firstSearch(wallet: Wallet, size: number): Contender {
  return { run: () => onColdList(wallet, (tab) => search(tab, 'gold')), expected: goldAmong(size) };
}

function within(work: string, ms: number, limit: number): Line {
  return { work, lanyard: duration(ms), target: { text: `At most ${count(limit)} ms`, isMet: ms <= limit } };
}

/** All on one open list, since none of it reads anything that the others leave in memory. */
function browse(wallet: Wallet, size: number, name: string): Promise<Line[]> {
  return onColdList(wallet, async (tab) => {
    const { gaps, unfilled } = await tab.evaluate((...pace) => probe.scroll(...pace), FRAMES, PIXELS_PER_FRAME);
    const late = gaps.filter((gap) => gap > LATE_FRAME_MS).length;
    const jump = { run: () => tab.evaluate(() => probe.jumpToEnd()), expected: numberAt(0) };
    const jumping = await compare({ jump }, COLD_ROUNDS);
    const run = async () => {
      await search(tab, numberAt(7));
      return search(tab, 'gold');
    };
    const searching = await compare({ search: { run, expected: goldAmong(size) } }, { warmUp: 1, timed: 15 });
    return [
      within('Each later search', searching('search'), IMMEDIATE_MS),
      within(`Jump to the end of ${name}`, jumping('jump'), UNBROKEN_MS),
      {
        work: `Scroll ${name} for ${FRAMES} frames, ${PIXELS_PER_FRAME} px each`,
        lanyard: `${duration(quantile(gaps, 0.5))} a frame; ${late} late, ${unfilled} with a card missing`,
        target: { text: 'At most 5% of either', isMet: Math.max(late, unfilled) <= FRAMES * 0.05 },
      },
    ];
  });
}

export async function list(stage: Stage): Promise<Line[]> {
  const [large, mixed] = [await stage.walletWith(SIZE), await stage.mixedWallet()];
  const ms = await compare(
    {
      large: firstSearch(large, SIZE),
      released: firstSearch(await stage.walletWith(SIZE, 'released'), SIZE),
      mixed: firstSearch(mixed, MIXED_SIZE),
    },
    COLD_ROUNDS,
  );
  return [
    {
      work: 'The first search of 10,000, background cold',
      lanyard: duration(ms('large')),
      beside: [`release ${RELEASE} ${duration(ms('released'))}`],
      target: ratioAtMost(0.3, ms('large') / ms('released'), 'the release'),
    },
    ...(await browse(large, SIZE, '10,000')),
    within('The first search of the mixed 1,000, background cold', ms('mixed'), UNBROKEN_MS),
    ...(await browse(mixed, MIXED_SIZE, 'the mixed 1,000')),
  ];
}

import { setTimeout as pause } from 'node:timers/promises';
import { RELEASE } from '../../support/release.ts';
import type { Tab } from '../../support/tab.ts';
import { compare, quantile } from '../compare.ts';
import { SETTLE_MS, type Stage } from '../stage.ts';
import { count, duration, type Line, ratioAtMost } from '../table.ts';
import { numberAt } from '../workload.ts';

const SIZE = 10_000;
const [FRAMES, PIXELS_PER_FRAME] = [600, 50];
/** An answer within the first feels immediate, and one within the second keeps the person's train of thought. */
const [IMMEDIATE_MS, UNBROKEN_MS] = [100, 1000];
/** At 60 Hz, a longer gap means that a frame was dropped. */
const LATE_FRAME_MS = 25;

export async function list(stage: Stage): Promise<Line[]> {
  const wallet = await stage.walletWith(SIZE);
  const released = await stage.walletWith(SIZE, 'released');
  const onColdList = async <Result>(act: (tab: Tab) => Promise<Result>, browser = wallet): Promise<Result> => {
    await browser.killBackground();
    const tab = await browser.openPage();
    await pause(SETTLE_MS);
    return act(tab).finally(() => tab.close());
  };
  const search = (tab: Tab, text: string) => tab.evaluate((typed) => probe.search(typed), text);
  const gold = Math.ceil(SIZE / 3);

  const cold = await compare(
    {
      search: { run: () => onColdList((tab) => search(tab, 'gold')), expected: gold },
      released: { run: () => onColdList((tab) => search(tab, 'gold'), released), expected: gold },
      jump: { run: () => onColdList((tab) => tab.evaluate(() => probe.jumpToEnd())), expected: numberAt(0) },
    },
    { warmUp: 1, timed: 5 },
  );
  const warm = await onColdList((tab) => {
    const run = async () => {
      await search(tab, numberAt(7));
      return search(tab, 'gold');
    };
    return compare({ search: { run, expected: gold } }, { warmUp: 1, timed: 15 });
  });
  const { gaps, unfilled } = await onColdList((tab) =>
    tab.evaluate((...pace) => probe.scroll(...pace), FRAMES, PIXELS_PER_FRAME),
  );
  const late = gaps.filter((gap) => gap > LATE_FRAME_MS).length;

  const within = (work: string, ms: number, limit: number): Line => ({
    work,
    lanyard: duration(ms),
    target: { text: `At most ${count(limit)} ms`, isMet: ms <= limit },
  });
  return [
    {
      work: 'The first search of 10,000, background cold',
      lanyard: duration(cold('search')),
      beside: [`release ${RELEASE} ${duration(cold('released'))}`],
      target: ratioAtMost(0.3, cold('search') / cold('released'), 'the release'),
    },
    within('Each later search', warm('search'), IMMEDIATE_MS),
    within('Jump to the end of 10,000', cold('jump'), UNBROKEN_MS),
    {
      work: `Scroll 10,000 for ${FRAMES} frames, ${PIXELS_PER_FRAME} px each`,
      lanyard: `${duration(quantile(gaps, 0.5))} a frame; ${late} late, ${unfilled} with a card missing`,
      target: { text: 'At most 5% of either', isMet: Math.max(late, unfilled) <= FRAMES * 0.05 },
    },
  ];
}

import '../support/loopback-only.ts';
import { parseArgs } from 'node:util';
import type { BrowserName } from '../scripts/browsers.ts';
import { startNetwork } from '../support/network.ts';
import { releasedBuild } from '../support/release.ts';
import { Wallet } from '../support/wallet.ts';
import { SHARES, schedule } from './schedule.ts';
import { type Round, soak } from './soak.ts';

const { values } = parseArgs({
  options: {
    kills: { type: 'string', default: '200' },
    seed: { type: 'string', default: '1' },
    browser: { type: 'string' },
  },
});
const browsers = (['chromium', 'firefox'] as const).filter((name) => (values.browser ?? name) === name);
const killsEach = Math.ceil(Number(values.kills) / browsers.length);
if (!Number.isSafeInteger(killsEach) || killsEach < 1) {
  throw new Error('Usage: npm run soak -- [--kills 200] [--seed 1] [--browser chromium|firefox]');
}

const rounds: (Round & { browser: BrowserName })[] = [];
const wallets: Wallet[] = [];
const started = performance.now();
const seconds = (): string => ((performance.now() - started) / 1000).toFixed(1);

async function soakIn(browser: BrowserName): Promise<void> {
  await releasedBuild(browser);
  const network = await startNetwork();
  const wallet = await Wallet.install({ browser, network });
  wallets.push(wallet);
  let count = 0;
  for await (const round of soak(wallet, network, schedule(killsEach, `${values.seed} ${browser}`))) {
    rounds.push({ ...round, browser });
    const { victim, operation, landed } = round;
    console.log(`${seconds()} s, ${browser} ${++count}/${killsEach}: ${victim} during ${operation}, ${landed}`);
  }
}

function figuresOf(some: Round[]): Record<string, number> {
  const count = (test: (round: Round) => boolean): number => some.filter(test).length;
  return {
    kills: some.length,
    'of the browser': count(({ victim }) => victim === 'browser'),
    'aimed inside': count(({ moment }) => moment === 'inside'),
    'landed inside': count(({ landed }) => landed === 'inside'),
    'before a transaction': count(({ landed }) => landed === 'before'),
    'after a commit': count(({ landed }) => landed === 'committed'),
    'not held': count(({ landed }) => landed === 'timed'),
    acknowledged: count(({ acknowledged }) => acknowledged),
    forfeited: count(({ forfeited }) => forfeited),
  };
}

let failure: string | undefined;
let isOver = false;
const soaking = browsers.map((browser) =>
  soakIn(browser).catch((error: unknown) => {
    if (isOver) return;
    console.error(browser, error);
    failure = 'FAILED: see above.';
  }),
);
const interruptions = ['SIGINT', 'SIGTERM'].map(async (signal) => {
  // It may come twice, from the terminal and from npm. The tsx command would answer it with SIGKILL in a busy run.
  await new Promise((resolve) => process.on(signal, resolve));
  failure ??= 'INTERRUPTED: these kills were checked, and nothing was wrong.';
});
await Promise.race([Promise.all(soaking), ...interruptions]);
isOver = true;

const rows = [...Object.keys(SHARES), ...browsers].map((name) => [
  name,
  figuresOf(rounds.filter(({ operation, browser }) => name === operation || name === browser)),
]);
console.table({ ...Object.fromEntries(rows), all: figuresOf(rounds) });
console.log(`Seed ${values.seed}, ${browsers.join(' and ')}, ${seconds()} s.`);
console.log(
  failure ??
    'Each time the vault opened, nothing acknowledged was lost, nothing took effect twice or in part, the indexes equalled a full scan, no instance was sent twice, and no call hung.',
);
await Promise.allSettled(wallets.map((wallet) => wallet.close()));
// Calls that were cut off may still be waiting.
process.exit(failure ? 1 : 0);

import '../support/loopback-only.ts';
import { parseArgs } from 'node:util';
import type { BrowserName } from '../scripts/browsers.ts';
import { startNetwork } from '../support/network.ts';
import { Wallet } from '../support/wallet.ts';
import { OPERATIONS, type OperationName } from './operations.ts';
import { draw, type Kill, type Round, soak } from './soak.ts';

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

const names = Object.keys(OPERATIONS) as OperationName[];

/** Each operation as often as the others, in a seeded order. One kill in six takes the whole browser. */
function killsFor(seed: string): Kill[] {
  return Array.from({ length: killsEach }, (_, index) => ({
    operation: names[index % names.length] ?? 'save',
    victim: (index + Math.floor(index / names.length)) % 6 === 0 ? ('browser' as const) : ('background' as const),
    place: draw(seed, index, 'place'),
  })).sort((one, other) => one.place - other.place);
}

async function soakIn(browser: BrowserName): Promise<Round[]> {
  const seed = `${values.seed} ${browser}`;
  const network = await startNetwork();
  const wallet = await Wallet.install({ browser, network });
  const rounds: Round[] = [];
  try {
    for await (const round of soak(wallet, network, killsFor(seed), seed)) {
      rounds.push(round);
      console.log(`${browser} ${rounds.length}/${killsEach}: ${round.victim} during ${round.operation}, ${round.end}`);
    }
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
  }
  await wallet.close();
  await network.close();
  return rounds;
}

function figuresOf(rounds: Round[]): Record<string, number> {
  const count = (test: (round: Round) => boolean): number => rounds.filter(test).length;
  return {
    kills: rounds.length,
    'of the browser': count(({ victim }) => victim === 'browser'),
    'inside the operation': count(({ inside }) => inside),
    acknowledged: count(({ end }) => end === 'acknowledged'),
    'cut off': count(({ end }) => end !== 'acknowledged'),
    'cut off, yet done': count(({ end }) => end === 'tookEffect'),
  };
}

const started = performance.now();
const rounds = (await Promise.all(browsers.map(soakIn))).flat();
const rows = names.map((name) => [name, figuresOf(rounds.filter(({ operation }) => operation === name))]);
console.table({ ...Object.fromEntries(rows), all: figuresOf(rounds) });
const verdict = process.exitCode
  ? 'FAILED: see above.'
  : 'Each time the vault opened, nothing acknowledged was lost, nothing took effect twice or in part, no instance was sent twice, and no call hung.';
console.log(`Seed ${values.seed}, ${browsers.join(' and ')}, ${Math.round((performance.now() - started) / 1000)} s.`);
console.log(verdict);

import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import { credentials, refills } from '../../lib/wallet/cards/stored.ts';
import { issuances } from '../../lib/wallet/openid/issuances.ts';
import { eventually, PATIENCE_MS } from '../support/eventually.ts';
import type { Network } from '../support/network.ts';
import { Interrupted } from '../support/screen-call.ts';
import type { Wallet } from '../support/wallet.ts';
import { OPERATIONS, type OperationName, type Plan } from './operations.ts';
import type { Kill } from './schedule.ts';
import { type Setting, setUp } from './setting.ts';
import { type Aim, WITNESS } from './trap.ts';

export interface Round extends Kill {
  /** Where the wallet was seen to be held. It is `timed` too where the operation ended short of the aim. */
  landed: Kill['moment'];
  acknowledged: boolean;
  forfeited: boolean;
}

/** An operation as it runs undisturbed. */
interface Shape {
  writesByTransaction: number[];
  ms: number;
}

/** The log only grows, so past this the wallet is put back to its beginning. */
const MOST_RECORDS = 200;
/** A request's last transaction, which drops its receipt, follows the answer. */
const AFTER_ANSWER_MS = 1000;

function aimOf({ moment, at }: Kill, { writesByTransaction: writes }: Shape): Aim | null {
  if (moment === 'timed') return null;
  const places = moment === 'inside' ? writes.reduce((sum, count) => sum + count, 0) : writes.length;
  return { moment, nth: Math.floor(at * places) + 1 };
}

function unlessHanging<Result>(work: Promise<Result>): Promise<Result> {
  const over = new AbortController();
  const waited = pause(4 * PATIENCE_MS, undefined, over).then(() => assert.fail('A call was left hanging'));
  return Promise.race([work, waited]).finally(() => over.abort());
}

async function prepare(setting: Setting, operation: OperationName): Promise<Plan> {
  const { subject, ledger, first } = setting;
  await subject.parkConsentWindow();
  if (ledger.copy.disk.records.length > MOST_RECORDS) await ledger.putBack(first);
  return OPERATIONS[operation](setting);
}

async function rehearse(setting: Setting, operation: OperationName): Promise<Shape> {
  const { subject, ledger } = setting;
  const plan = await prepare(setting, operation);
  const receipts = async () => (await subject.readDisk()).records.filter(({ store }) => store === 'receipts').length;
  const earlier = await receipts();
  await subject.setTrap(null);
  const started = performance.now();
  await plan.run();
  const ms = performance.now() - started;
  await eventually('for the receipt to go', async () => assert.ok((await receipts()) <= earlier));
  const writesByTransaction = await subject.writesByTransaction();
  await ledger.expect([plan.after]);
  await subject.restartBackground();
  return { writesByTransaction, ms };
}

async function runAndKill({ subject }: Setting, plan: Plan, kill: Kill, shape: Shape) {
  const aim = aimOf(kill, shape);
  if (aim) await subject.setTrap(aim);
  let isKilled = false;
  const running = plan.run().then(
    () => true,
    (error: unknown) => {
      if (isKilled && (error instanceof Interrupted || kill.victim === 'browser')) return false;
      throw error;
    },
  );
  const isHeld = await Promise.race([
    aim ? subject.trapSprung().then(() => true) : pause(kill.at * shape.ms, false),
    running.then(() => pause(AFTER_ANSWER_MS, false)),
  ]);
  isKilled = true;
  if (kill.victim === 'browser') {
    await subject.wallet.restart('kill');
    await subject.openTabs(subject.site.origin);
  } else {
    await subject.wallet.killBackground();
  }
  return { landed: isHeld ? kill.moment : 'timed', acknowledged: await running };
}

/** The background that has started since must see what is on the disk, and have nothing left over. */
async function assertAtRest({ subject, ledger: { copy, state } }: Setting): Promise<void> {
  const [status, { total }, prompt, current] = await Promise.all([
    subject.call('vault.status', {}),
    subject.call('credentials.list', { only: 'valid', limit: 1 }),
    subject.promptOfSite(),
    subject.site.evaluateSource('window.web5.did.current()'),
  ]);
  assert.deepEqual(status, { state: 'unlocked', damagedRecords: 0 });
  assert.equal(total, copy.all(credentials).length);
  assert.equal(prompt, undefined, 'A request was left waiting');
  assert.deepEqual(current, { did: state.did });
  assert.deepEqual(copy.all(issuances), [], 'An offer was left open');
  assert.ok(!copy.values(refills).some(({ keyUris }) => keyUris.length > 0), 'A refill was left under way');
}

async function play(setting: Setting, kill: Kill, shape: Shape): Promise<Round> {
  const { subject, ledger } = setting;
  const plan = await prepare(setting, kill.operation);
  const { landed, acknowledged } = await runAndKill(setting, plan, kill, shape);

  const disk = await subject.readDisk();
  assert.ok(!(WITNESS in disk.meta), 'The transaction that was held has committed');
  const allowed = acknowledged ? [plan.after] : [ledger.state, plan.between ?? ledger.state, plan.after];
  await ledger.expect(allowed, { disk, locked: kill.victim === 'browser' });

  await subject.insist('vault.touch', {});
  const resumed = acknowledged ? undefined : await plan.resume?.(kill.victim);
  if (resumed) await ledger.expect([resumed === 'done' ? plan.after : ledger.state]);
  await assertAtRest(setting);
  return { ...kill, landed, acknowledged, forfeited: resumed === 'forfeited' };
}

/** Takes a wallet that is not yet onboarded through the kills. It throws at the first thing that is wrong. */
export async function* soak(wallet: Wallet, network: Network, kills: Kill[]): AsyncGenerator<Round> {
  const setting = await unlessHanging(setUp(wallet, network));
  const shapes = new Map<OperationName, Shape>();
  for (const [index, kill] of kills.entries()) {
    try {
      const shape = shapes.get(kill.operation) ?? (await unlessHanging(rehearse(setting, kill.operation)));
      shapes.set(kill.operation, shape);
      yield await unlessHanging(play(setting, kill, shape));
    } catch (cause) {
      throw new Error(`Kill ${index + 1}: ${JSON.stringify(kill)}`, { cause });
    }
  }
}

import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { IDENTITY_TYPE } from '../peers/openid-credentials.ts';
import { PATIENCE_MS } from '../support/eventually.ts';
import type { Network } from '../support/network.ts';
import { mountIssuer } from '../support/openid.ts';
import { Interrupted } from '../support/screen-call.ts';
import { StatusIssuer } from '../support/status-issuer.ts';
import { connect } from '../support/steps.ts';
import { PASSWORD, type Wallet } from '../support/wallet.ts';
import { BATCH_SIZE, Batches } from './batch.ts';
import {
  FIRST_TYPE,
  issueMany,
  OPERATIONS,
  type OperationName,
  type Plan,
  type Setting,
  type State,
} from './operations.ts';
import { Subject, sorted } from './subject.ts';

export interface Kill {
  operation: OperationName;
  victim: 'background' | 'browser';
}

export interface Round extends Kill {
  /** The operation had started and was not yet acknowledged when the kill was sent. */
  inside: boolean;
  /** `unacknowledged`: it was cut off, and what it changes cannot be seen from outside. */
  end: 'acknowledged' | 'tookEffect' | 'noEffect' | 'unacknowledged';
}

const FIRST_CREDENTIALS = 100;

/** In [0, 1), the same for the same words. */
export function draw(...words: (string | number)[]): number {
  return createHash('sha256').update(words.join(' ')).digest().readUInt32BE() / 2 ** 32;
}

/** As a share of the operation's time. Every other kill aims at the end, since the write follows the key stretching. */
function momentOf(seed: string, index: number): number {
  const chance = draw(seed, index, 'moment');
  return index % 2 === 0 ? chance : 0.8 + 0.25 * chance;
}

async function setUp(wallet: Wallet, network: Network): Promise<Setting> {
  await (await wallet.onboard()).close();
  const site = await wallet.openSite();
  const did = await connect(wallet, site);
  const subject = new Subject(wallet, site, await wallet.openPage('popup.html'));
  const issuer = await StatusIssuer.create(site.origin);
  const tokens = await issueMany(issuer, did, FIRST_TYPE, FIRST_CREDENTIALS);
  await subject.approved('vc.store', { credentials: tokens });
  const batches = new Batches(subject, mountIssuer(network, { batchSize: BATCH_SIZE }));
  await batches.take();

  const { transfer, head, partCount } = await subject.call('backup.make', { password: PASSWORD });
  const parts: string[] = [];
  for (let index = 0; index < partCount; index++)
    parts.push(await subject.call('backup.takePart', { transfer, index }));
  const contents = sorted({ tokens, activity: ['connected ', `saved ${FIRST_TYPE}`, `saved ${IDENTITY_TYPE}`] });
  return { subject, issuer, batches, did, backup: { file: { ...head, parts }, contents } };
}

function failAfterWaiting(signal: AbortSignal): Promise<never> {
  return pause(2 * PATIENCE_MS, undefined, { signal }).then(() => assert.fail('A call was left hanging'));
}

async function runAndKill(subject: Subject, plan: Plan, victim: Kill['victim'], afterMs: number) {
  const [browserGone, over] = [new AbortController(), new AbortController()];
  const started = performance.now();
  let tookMs: number | undefined;
  const running = plan.run(browserGone.signal).then(
    () => {
      tookMs = performance.now() - started;
    },
    (error: unknown) => {
      const isExpected = browserGone.signal.aborted || (error instanceof Interrupted && !plan.bySite);
      return isExpected ? undefined : error;
    },
  );
  await pause(afterMs);
  const undisturbedMs = tookMs;
  if (victim === 'browser') {
    browserGone.abort();
    await subject.wallet.restart('kill');
  } else {
    await subject.wallet.killBackground();
  }
  assert.ifError(await Promise.race([running, failAfterWaiting(over.signal)]).finally(() => over.abort()));
  if (victim === 'browser') await subject.reopen();
  return { undisturbedMs, acknowledged: tookMs !== undefined };
}

/** Opens the vault, and gives the one of the allowed states in which it is. */
async function findState({ subject, did }: Setting, allowed: State[], mustUnlock: boolean): Promise<State> {
  let password: string | undefined;
  for (const candidate of new Set(allowed.map((state) => state.password))) {
    if (!password && (!mustUnlock || (await subject.opensWith(candidate)))) password = candidate;
  }
  assert.ok(password, 'The vault does not open');
  await subject.insist('vault.touch', {});
  const contents = await subject.contents();
  const found = { password, contents };
  const state = allowed.find((one) => isDeepStrictEqual(one, found));
  if (!state) assert.deepEqual(found, allowed[0]);
  assert.deepEqual(await subject.insist('vault.status', {}), { state: 'unlocked', damagedRecords: 0 });
  assert.deepEqual(await subject.insist('requests.list', {}), [], 'A request was left waiting');
  assert.deepEqual(await subject.site.call('did.current'), { did });
  return state ?? found;
}

function endOf({ before, after }: Plan, state: State, acknowledged: boolean): Round['end'] {
  if (acknowledged) return 'acknowledged';
  if (before === after) return 'unacknowledged';
  return state === after ? 'tookEffect' : 'noEffect';
}

/** Takes a wallet that is not yet onboarded through the kills. It throws at the first thing that is wrong. */
export async function* soak(wallet: Wallet, network: Network, kills: Kill[], seed: string): AsyncGenerator<Round> {
  const setting = await setUp(wallet, network);
  let state: State = { password: PASSWORD, contents: setting.backup.contents };
  const durations = new Map<OperationName, number>();

  for (const [index, { operation, victim }] of kills.entries()) {
    if (!durations.has(operation)) {
      const rehearsal = await OPERATIONS[operation](setting, state);
      const started = performance.now();
      await rehearsal.run(new AbortController().signal);
      durations.set(operation, performance.now() - started);
      state = rehearsal.after;
    }
    const plan = await OPERATIONS[operation](setting, state);
    const afterMs = momentOf(seed, index) * (durations.get(operation) ?? 0);
    try {
      const { undisturbedMs, acknowledged } = await runAndKill(setting.subject, plan, victim, afterMs);
      if (undisturbedMs !== undefined) durations.set(operation, undisturbedMs);
      const allowed = acknowledged ? [plan.after] : [plan.before, plan.after];
      state = await findState(setting, allowed, victim === 'browser' || !plan.bySite);
      yield { operation, victim, inside: undisturbedMs === undefined, end: endOf(plan, state, acknowledged) };
    } catch (cause) {
      throw new Error(`Kill ${index + 1} of seed ${seed}: the ${victim}, ${Math.round(afterMs)} ms into ${operation}`, {
        cause,
      });
    }
  }
}

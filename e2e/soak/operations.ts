import assert from 'node:assert/strict';
import { decodeJwt } from 'jose';
import { credentials, instances, refills } from '../../lib/wallet/cards/stored.ts';
import { issuances } from '../../lib/wallet/openid/issuances.ts';
import { IDENTITY_TYPE } from '../peers/openid-credentials.ts';
import { definitionFor, freshType } from '../support/peers.ts';
import type { Shared } from '../support/steps.ts';
import { PASSWORD } from '../support/wallet.ts';
import { BATCH_SIZE } from './batch.ts';
import type { Ledger, State } from './ledger.ts';
import { FIRST_TYPE, issueMany, PASSKEY, type Setting } from './setting.ts';
import { PromptFailed, SiteCall } from './site-call.ts';

export type Victim = 'background' | 'browser';

/** An operation that is ready to start. A kill must leave the wallet as it was, as `after`, or as `between`. */
export interface Plan {
  between?: State;
  after: State;
  /** Resolves once the operation is acknowledged. */
  run(): Promise<unknown>;
  /** Goes on after a kill, as the site or the person would. Without it the wallet must stay as the kill left it. */
  resume?(victim: Victim): Promise<Resumed>;
}

/** `forfeited`: the issuer took a code or token that works once, and the kill came before its answer was stored. */
export type Resumed = 'done' | 'dropped' | 'forfeited';

type Operation = (setting: Setting) => Promise<Plan>;

const INDEXES = credentials.indexes.map(({ store }) => store).sort();

const logging = (state: State, line: string): State => ({ ...state, activity: [...state.activity, line].sort() });
const withBatch = (state: State): State => ({ ...logging(state, `saved ${IDENTITY_TYPE}`), unsent: [BATCH_SIZE] });

/** A site's call outlives the background, so it must get its answer unless the whole browser dies. */
function bySite(call: Pick<SiteCall<unknown>, 'run'>): Required<Pick<Plan, 'run' | 'resume'>> {
  return {
    run: () => call.run(),
    resume: async (victim) => (victim === 'browser' ? 'dropped' : call.run().then((): Resumed => 'done')),
  };
}

const repeatable = (run: Plan['run']): Pick<Plan, 'run' | 'resume'> => ({
  run,
  resume: () => run().then(() => 'done'),
});

/** Beside any from a backup, the wallet holds one batch at most. */
const batchIdIn = ({ copy }: Ledger): string | undefined =>
  copy.all(credentials).find(({ value }) => value.batch && !value.restored)?.name;

async function dropBatch({ subject, ledger }: Setting): Promise<void> {
  const id = batchIdIn(ledger);
  if (!id) return;
  await subject.insist('credentials.delete', { id });
  await ledger.expect([{ ...ledger.state, unsent: [] }]);
}

async function replaceBatch(setting: Setting): Promise<void> {
  const { batches, ledger } = setting;
  await dropBatch(setting);
  await (await batches.taking()).run();
  await ledger.expect([withBatch(ledger.state)]);
}

const save: Operation = async ({ subject, issuer, ledger: { state } }) => {
  const type = freshType();
  const tokens = await issueMany(issuer, state.did, type, 5);
  const after = { ...logging(state, `saved ${type}`), tokens: [...state.tokens, ...tokens].sort() };
  return { after, ...bySite(new SiteCall(subject, 'vc.store', { credentials: tokens })) };
};

const share: Operation = async ({ subject, ledger: { state } }) => {
  const options = { presentationDefinition: definitionFor(FIRST_TYPE), challenge: crypto.randomUUID() };
  const call = new SiteCall<Shared>(subject, 'vc.request', options, ({ presentations }) => {
    const signed = presentations.map((token) => decodeJwt(String(token))).map(({ iss, nonce }) => [iss, nonce]);
    assert.deepEqual(signed, [[state.did, options.challenge]]);
  });
  return { after: logging(state, `shared ${FIRST_TYPE}`), ...bySite(call) };
};

const takeBatch: Operation = async (setting) => {
  const { subject, batches, ledger } = setting;
  await dropBatch(setting);
  const { run, resume: resumeCall } = bySite(await batches.taking());
  const resume = async (victim: Victim): Promise<Resumed> => {
    const [issuance] = ledger.copy.all(issuances);
    if (victim === 'browser' && issuance) {
      // What the alarm does ten minutes later.
      await subject.call('issuances.keep', { id: issuance.name });
      return 'done';
    }
    const mayBeForfeited = !issuance && batches.isJustRedeemed;
    return resumeCall(victim).catch(async (error: unknown) => {
      if (!(error instanceof PromptFailed && mayBeForfeited)) throw error;
      // Three denials would pause the site.
      await subject.call('requests.handOver', { id: (await subject.promptOfSite()) ?? '' });
      return 'forfeited';
    });
  };
  return { after: withBatch(ledger.state), run, resume };
};

const shareFromBatch: Operation = async (setting) => {
  const { batches, ledger } = setting;
  if (!ledger.state.unsent[0]) await replaceBatch(setting);
  const between = { ...ledger.state, unsent: ledger.state.unsent.map((count) => count - 1) };
  return { between, after: logging(between, `shared ${IDENTITY_TYPE}`), ...bySite(batches.presenting()) };
};

const refill: Operation = async (setting) => {
  const { subject, batches, ledger } = setting;
  const refreshToken = (): string | undefined => ledger.copy.values(refills)[0]?.grant.session.refreshToken;
  if (!refreshToken()) await replaceBatch(setting);
  const [id = '', spent] = [batchIdIn(ledger), refreshToken()];
  const former = ledger.copy.all(instances).find(({ name }) => name === id)?.value ?? [];
  const run = async (): Promise<void> => {
    assert.deepEqual(await subject.call('batches.fetch', { id }), { arrived: true });
  };
  const resume = async (): Promise<Resumed> => {
    const mayBeForfeited = refreshToken() === spent && batches.isJustRedeemed;
    try {
      await run();
    } catch (error) {
      if (!mayBeForfeited || (await subject.call('batches.get', { id }))?.canFetch) throw error;
      return 'forfeited';
    }
    const shown = await subject.call('credentials.get', { id });
    assert.ok(shown && !former.some(({ token }) => token === shown.token), 'The refill brought nothing new');
    return 'done';
  };
  return { after: { ...ledger.state, unsent: [BATCH_SIZE] }, run, resume };
};

const rebuildIndex: Operation = async ({ subject, ledger }) => {
  const { copy, state } = ledger;
  const records = copy.disk.records.filter(({ store }) => !INDEXES.includes(store));
  await subject.putBack({ ...copy.disk, records }, copy.key);
  await ledger.expect([{ ...state, indexes: [] }]);
  return { after: state, ...repeatable(() => subject.call('credentials.list', { search: FIRST_TYPE, limit: 1 })) };
};

const migrate: Operation = async ({ subject, released, ledger }) => {
  await ledger.putBack(await released(), { locked: true });
  const { did = '', certificates } = ledger.state;
  const changes = { version: 2, identities: [did], certificates: { open: [], sealed: certificates.open } };
  const run = () => subject.call('passkey.unlock', PASSKEY).then(() => subject.call('credentials.count', {}));
  return { after: { ...ledger.state, ...changes, indexes: INDEXES }, ...repeatable(run) };
};

const changePassword: Operation = async ({ subject, ledger: { state } }) => {
  const newPassword = crypto.randomUUID();
  const run = () => subject.call('vault.changePassword', { password: state.password, newPassword });
  return { after: { ...state, password: newPassword }, run };
};

const rotateKey: Operation = async ({ subject, ledger: { state } }) => ({
  after: { ...state, keyNumber: state.keyNumber + 1 },
  run: () => subject.call('vault.rotateKey', { password: state.password }),
});

const restore: Operation = async ({ subject, backup, ledger }) => {
  const { file, contents } = await backup();
  const { parts, ...head } = file;
  const [transfer, password] = [await subject.insist('backup.give', head), crypto.randomUUID()];
  for (const part of parts) await subject.call('backup.givePart', { transfer, part });
  const run = () =>
    subject.call('backup.restore', { transfer, secret: { password: PASSWORD }, password, replace: true });
  return { after: { ...contents, password, keyNumber: ledger.state.keyNumber + 1 }, run };
};

export const OPERATIONS = {
  save,
  share,
  takeBatch,
  shareFromBatch,
  refill,
  rebuildIndex,
  migrate,
  changePassword,
  rotateKey,
  restore,
};
export type OperationName = keyof typeof OPERATIONS;

import assert from 'node:assert/strict';
import { decodeJwt } from 'jose';
import type { BackupFile } from '../../lib/wallet/recovery/backup-file.ts';
import { IDENTITY_TYPE } from '../peers/openid-credentials.ts';
import { definitionFor, freshType } from '../support/peers.ts';
import type { StatusIssuer } from '../support/status-issuer.ts';
import type { Shared } from '../support/steps.ts';
import { PASSWORD } from '../support/wallet.ts';
import type { Batches } from './batch.ts';
import { type Contents, type Subject, sorted } from './subject.ts';

/** What the wallet should be. It is worked out here, and never taken from the wallet's own word. */
export interface State {
  password: string;
  contents: Contents;
}

export interface Setting {
  subject: Subject;
  issuer: StatusIssuer;
  batches: Batches;
  did: string;
  backup: { file: BackupFile; contents: Contents };
}

/** An operation that is ready to start. The wallet must end as `before` or as `after`, and never between. */
export interface Plan {
  before: State;
  after: State;
  /** Resolves once the operation is acknowledged. The signal says that the browser is gone. */
  run(signal: AbortSignal): Promise<unknown>;
  /** A site's call outlives the background, so it must be acknowledged unless the whole browser dies. */
  bySite?: boolean;
}

type Operation = (setting: Setting, before: State) => Promise<Plan>;

/** The type of the credentials that the wallet starts with. */
export const FIRST_TYPE = 'Founder';

export function issueMany(issuer: StatusIssuer, subject: string, type: string, count: number): Promise<string[]> {
  return Promise.all(Array.from({ length: count }, (_, serial) => issuer.issue({ type, subject, claims: { serial } })));
}

function adding({ password, contents }: State, tokens: string[], entry: string): State {
  return {
    password,
    contents: sorted({ tokens: [...contents.tokens, ...tokens], activity: [...contents.activity, entry] }),
  };
}

async function handOver(subject: Subject, { parts, ...head }: BackupFile): Promise<string> {
  const transfer = await subject.call('backup.give', head);
  for (const part of parts) await subject.call('backup.givePart', { transfer, part });
  return transfer;
}

const save: Operation = async ({ subject, issuer, did }, before) => {
  const type = freshType();
  const credentials = await issueMany(issuer, did, type, 5);
  const run = (signal: AbortSignal) => subject.approved('vc.store', { credentials }, signal);
  return { before, after: adding(before, credentials, `saved ${type}`), run, bySite: true };
};

const share: Operation = async ({ subject, did }, before) => {
  const options = { presentationDefinition: definitionFor(FIRST_TYPE), challenge: crypto.randomUUID() };
  const run = async (signal: AbortSignal) => {
    const { presentations } = await subject.approved<Shared>('vc.request', options, signal);
    const signed = presentations.map((token) => decodeJwt(token)).map(({ iss, nonce }) => [iss, nonce]);
    assert.deepEqual(signed, [[did, options.challenge]]);
  };
  return { before, after: adding(before, [], `shared ${FIRST_TYPE}`), run, bySite: true };
};

const shareFromBatch: Operation = async ({ batches }, found) => {
  const hasUnsent = await batches.hasUnsent();
  if (!hasUnsent) await batches.take();
  const before = hasUnsent ? found : adding(found, [], `saved ${IDENTITY_TYPE}`);
  return {
    before,
    after: adding(before, [], `shared ${IDENTITY_TYPE}`),
    run: (signal) => batches.present(signal),
    bySite: true,
  };
};

const changePassword: Operation = async ({ subject }, before) => {
  const newPassword = crypto.randomUUID();
  const run = () => subject.call('vault.changePassword', { password: before.password, newPassword });
  return { before, after: { ...before, password: newPassword }, run };
};

const rotateKey: Operation = async ({ subject }, before) => ({
  before,
  after: before,
  run: () => subject.call('vault.rotateKey', { password: before.password }),
});

const restore: Operation = async ({ subject, backup }, before) => {
  const [transfer, password] = [await handOver(subject, backup.file), crypto.randomUUID()];
  const run = () =>
    subject.call('backup.restore', { transfer, secret: { password: PASSWORD }, password, replace: true });
  return { before, after: { password, contents: backup.contents }, run };
};

export const OPERATIONS = { save, share, shareFromBatch, changePassword, rotateKey, restore };
export type OperationName = keyof typeof OPERATIONS;

import { Web5Error } from '../../common/errors.ts';
import type { Credential, CredentialStatus, VerificationContext } from '../../credentials/credential.ts';
import { validityAt } from '../../crypto/jwt.ts';
import { statusListsOf } from '../../formats/table.ts';
import { checkStatus } from '../../formats/verify.ts';
import { patch } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import type { NetworkAccess } from '../network/network.ts';
import type { Wallet } from '../wallet.ts';
import { instancesOf, reviseInstances } from './batch.ts';
import { decodeStored } from './decode.ts';
import { releaseKeys } from './delete.ts';
import { freshNetwork } from './fresh-network.ts';
import { ageOf, type StatusCheck, worstStatus, writeChecks } from './status.ts';
import { allCards, type Card, credentials } from './stored.ts';

const HOUR_MS = 3_600_000;
const REFRESH_AFTER_MS = 6 * HOUR_MS;
/** Not sooner, or an issuer could make its list fail in order to hear from the wallet at each use. */
const RETRY_AFTER_MS = HOUR_MS;
const GROUPS_AT_ONCE = 4;
/** A long refresh keeps what it has learnt, since the background may be stopped. */
const SAVE_EVERY_MS = 5000;

export interface RefreshContext {
  wallet: Wallet;
  records: Records;
  /** Whether a site's request waits. A fetch at that moment would tell an issuer that its credential is in use. */
  isAsked(): Promise<boolean>;
}

export const requestWaiting = (): Web5Error =>
  new Web5Error('busy', "A site's request is waiting", { reason: 'requestWaiting' });

/** A card with all its instances, sent or not, in the order of their lists: no fetch shows which is next. */
interface Member extends Card {
  instances: { credential: Credential; lists: string; keyUri: string | undefined }[];
}

async function memberOf(card: Card, records: Records): Promise<Member> {
  const instances = (card.stored.batch ? await instancesOf(records, card) : [card.stored]).flatMap((instance) => {
    const credential = decodeStored(instance);
    return credential ? { credential, lists: JSON.stringify(statusListsOf(credential)), keyUri: instance.keyUri } : [];
  });
  return { ...card, instances: instances.sort((one, other) => (one.lists < other.lists ? -1 : 1)) };
}

/** An instance that is revoked while others stand is only taken out. */
async function checkMember(
  { id, instances }: Member,
  network: VerificationContext,
  records: Records,
): Promise<CredentialStatus> {
  const statuses = await Promise.all(instances.map(({ credential }) => checkStatus(credential, network)));
  const revoked = instances.filter((_, index) => statuses[index] === 'revoked');
  if (revoked.length === 0 || revoked.length === instances.length) return worstStatus(statuses);
  await records.commit([
    ...reviseInstances(id, (held) =>
      held.filter(({ token }) => !revoked.some((one) => one.credential.token === token)),
    ),
    ...(await releaseKeys(
      records,
      id,
      revoked.map(({ keyUri }) => keyUri),
    )),
  ]);
  return worstStatus(statuses.filter((status) => status !== 'revoked'));
}

/** Credentials with the same lists and the same right to reach them. */
interface Group {
  network: VerificationContext;
  members: Member[];
}

function canChange({ credential, check }: Card, now: number): boolean {
  return (
    check.status !== 'revoked' && validityAt(credential, now) !== 'expired' && statusListsOf(credential).length > 0
  );
}

function isDue({ check: { status, checkedAt, triedAt } }: Card, now: number): boolean {
  const hasFailed = status === 'unknown' || triedAt !== checkedAt;
  return ageOf(triedAt, now) >= (hasFailed ? RETRY_AFTER_MS : REFRESH_AFTER_MS);
}

/** Ordered by issuer, so that groups which share a list follow each other. */
async function groupByLists(held: readonly Card[], { wallet, records }: RefreshContext): Promise<Group[]> {
  const byAccess = new Map<NetworkAccess, VerificationContext>();
  const byOrigin = new Map<string | undefined, VerificationContext>();
  const groups = new Map<string, Group>();
  for (const one of held) {
    const { origin } = one.stored;
    let network = byOrigin.get(origin);
    if (!network) {
      const access = await wallet.network.forWallet(origin);
      network = byAccess.get(access) ?? freshNetwork(access);
      byAccess.set(access, network);
      byOrigin.set(origin, network);
    }
    const reach = [...byAccess.values()].indexOf(network);
    const member = await memberOf(one, records);
    const key = JSON.stringify([
      one.credential.issuer,
      [...new Set(member.instances.map(({ lists }) => lists))],
      reach,
    ]);
    const group = groups.get(key) ?? { network, members: [] };
    group.members.push(member);
    groups.set(key, group);
  }
  return [...groups].sort(([one], [other]) => (one < other ? -1 : 1)).map(([, group]) => group);
}

/** Where the lists do not answer, what was known stands. With `insist`, an earlier `valid` does not. */
function nextCheck(earlier: StatusCheck, status: CredentialStatus, now: number, insist: boolean): StatusCheck {
  const stands = status === 'unknown' && !(insist && earlier.status === 'valid');
  return stands ? { ...earlier, triedAt: now } : { id: earlier.id, status, checkedAt: now, triedAt: now };
}

async function saveChecks(records: Records, checks: StatusCheck[]): Promise<void> {
  if (checks.length === 0) return;
  const heldIds = new Set((await records.all(credentials)).map(({ name }) => name));
  // A revocation is final, so it goes with the credential, into backups too.
  const revocations = checks
    .filter(({ status }) => status === 'revoked')
    .map(({ id, status, checkedAt }) => patch(credentials, id, { status, statusCheckedAt: checkedAt }));
  await records.commit([...revocations, writeChecks(checks, (id) => heldIds.has(id))]);
}

/** Gives the number of credentials whose lists did not answer, or were not asked because a request came. */
async function checkGroups(groups: Group[], context: RefreshContext, insist: boolean): Promise<number> {
  const { wallet, records, isAsked } = context;
  const unsaved: StatusCheck[] = [];
  let unanswered = groups.reduce((sum, { members }) => sum + members.length, 0);
  let savedAt = wallet.now();
  for (let start = 0; start < groups.length && !(await isAsked()); start += GROUPS_AT_ONCE) {
    const checking = groups.slice(start, start + GROUPS_AT_ONCE).flatMap(({ network, members }) =>
      members.map(async (member) => {
        const status = await checkMember(member, network, records);
        if (status !== 'unknown') unanswered--;
        unsaved.push(nextCheck(member.check, status, wallet.now(), insist));
      }),
    );
    await Promise.all(checking);
    if (wallet.now() - savedAt < SAVE_EVERY_MS) continue;
    await saveChecks(records, unsaved.splice(0));
    savedAt = wallet.now();
  }
  await saveChecks(records, unsaved);
  return unanswered;
}

/** The background's round: each list that a credential is due for, and with it all credentials on that list. */
export async function refreshDue(context: RefreshContext): Promise<void> {
  const now = context.wallet.now();
  const held = (await allCards(context.records)).filter((one) => canChange(one, now));
  const groups = await groupByLists(held, context);
  const due = groups.filter(({ members }) => members.some((one) => isDue(one, now)));
  await checkGroups(due, context, false);
}

/** The person's own "Check now", for one credential or for all. */
export async function checkNow(
  id: string | undefined,
  context: RefreshContext,
): Promise<{ checked: number; unanswered: number }> {
  if (await context.isAsked()) throw requestWaiting();
  const now = context.wallet.now();
  const held = (await allCards(context.records)).filter((one) => (id ?? one.id) === one.id && canChange(one, now));
  const unanswered = await checkGroups(await groupByLists(held, context), context, true);
  return { checked: held.length, unanswered };
}

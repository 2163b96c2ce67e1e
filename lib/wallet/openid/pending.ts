import { type Entry, update } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import type { Failure } from '../requests/outcome.ts';
import type { CardDisplay } from '../view-models.ts';
import type { Wallet } from '../wallet.ts';
import { collect, settled } from './collecting.ts';
import { cardDisplay, issuances, mayStillCome, type OpenIssuance } from './issuances.ts';
import { acceptOtherTypes, type OtherType, otherTypesIn } from './other-type.ts';

export interface PendingView {
  id: string;
  issuer: string;
  credentials: { types: string[]; display: CardDisplay }[];
  /** Set where it will never come. */
  failure?: Failure | undefined;
  /** What has come in place of what was offered. */
  otherTypes: OtherType[];
}

/** What may still come, and when nothing may, what failed. */
function pendingView(id: string, { session, awaited }: OpenIssuance): PendingView {
  const shown = awaited.some(mayStillCome) ? awaited.filter(mayStillCome) : awaited;
  return {
    id,
    issuer: session.issuer,
    credentials: shown.map(({ entitlement }) => ({ types: entitlement.types, display: cardDisplay(entitlement) })),
    failure: shown[0]?.failure,
    otherTypes: otherTypesIn(shown),
  };
}

export async function listPending(records: Records): Promise<PendingView[]> {
  return (await records.all(issuances))
    .filter(({ value }) => value.awaited.length > 0)
    .map(({ name, value }) => pendingView(name, value));
}

/** One with nothing awaited lost its prompt just before the end, and is yet to be settled. */
const needsWork = ({ awaited }: OpenIssuance): boolean => awaited.length === 0 || awaited.some(mayStillCome);

async function poll(wallet: Wallet, records: Records, id: string, { origin }: OpenIssuance): Promise<void> {
  await collect(id, mayStillCome, { wallet, records, network: await wallet.network.forWallet(origin) });
  await records.commit([update(issuances, id, (current) => settled(current, wallet.now()))]);
}

export async function keepOtherTypes(wallet: Wallet, records: Records, id: string): Promise<void> {
  await acceptOtherTypes(records, id);
  const issuance = await records.get(issuances, id);
  if (issuance) await poll(wallet, records, id, issuance);
}

/** Asks each issuer that is due. Gives the time of the next one; none while locked, since the tokens are sealed. */
export async function collectDue(wallet: Wallet): Promise<number | undefined> {
  const records = await wallet.vault.recordsIfUnlocked();
  if (!records) return undefined;
  const live = async (): Promise<Entry<OpenIssuance>[]> =>
    (await records.all(issuances)).filter(({ value }) => needsWork(value));
  const due = (await live()).filter(({ value }) => value.dueAt <= wallet.now());
  await Promise.all(due.map(({ name, value }) => poll(wallet, records, name, value)));
  const times = (await live()).map(({ value }) => value.dueAt);
  return times.length > 0 ? Math.min(...times) : undefined;
}

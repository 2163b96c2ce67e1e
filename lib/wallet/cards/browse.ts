import { formatOf, statusListsOf } from '../../formats/table.ts';
import type { Entry } from '../../vault/collection.ts';
import type { Page, PageQuery, Records } from '../../vault/records.ts';
import type { CredentialDetails, CredentialSummary } from '../view-models.ts';
import { listIndex } from './indexes.ts';
import { displayOf } from './language.ts';
import { fold, type Listing, listingOf } from './listing.ts';
import { latestCheck, readChecks, stateFrom } from './status.ts';
import { credentials, readable, type StoredCard } from './stored.ts';
import { credentialSummary, credentialView } from './views.ts';

export interface CredentialQuery extends PageQuery {
  search?: string | undefined;
  /** What the screen calls each common kind of card, by which a search finds it too. */
  kindNames?: Record<string, string> | undefined;
  /** `attention` is every state but valid. */
  only?: 'valid' | 'attention' | undefined;
}

export interface CredentialPage extends Page<CredentialSummary> {
  /** How many the query finds, over all pages. */
  total: number;
  /** As it was asked, for a screen that has scrolled on meanwhile. */
  skip: number;
}

/** What was noted on saving, which is all that is known of a card that cannot be decoded. */
function unreadableSummary({ name, value }: Entry<StoredCard>): CredentialSummary {
  const display = displayOf(value);
  const issuer = { id: '', name: display?.issuerName, domain: value.issuerDomain };
  return { id: name, name: value.name, types: [], issuer, state: 'unreadable', display, preview: [] };
}

/** Of every card, newest first. Only those whose row has none are opened. */
async function listings(records: Records): Promise<Entry<Listing | undefined>[]> {
  const rows = await records.rows(credentials, listIndex);
  const lacking = rows.filter(({ value }) => !value.listing).map(({ name }) => name);
  const opened = new Map(
    (await records.getMany(credentials, lacking)).map(({ name, value }) => [name, listingOf(value)]),
  );
  return rows.map(({ name, position, value }) => ({ name, position, value: value.listing ?? opened.get(name) }));
}

/** Only the page itself is decrypted, so the list appears at once at any size. */
export async function listCredentials(records: Records, query: CredentialQuery, now: number): Promise<CredentialPage> {
  const { skip = 0, cursor = Number.POSITIVE_INFINITY } = query;
  const checks = await readChecks(records);
  const summarise = (entry: Entry<StoredCard>): CredentialSummary => {
    const [held] = readable([entry], checks);
    return held ? credentialSummary(held, now) : unreadableSummary(entry);
  };
  const words = fold(query.search ?? '')
    .split(/\s+/)
    .filter(Boolean);
  if (words.length === 0 && !query.only) {
    const [{ items, next }, total] = await Promise.all([records.page(credentials, query), records.count(credentials)]);
    return { items: items.map(summarise), next, total, skip };
  }
  const isValid = (id: string, { facts, ...saved }: Listing): boolean =>
    facts !== undefined && stateFrom(facts, latestCheck(id, saved, checks.get(id)), now) === 'valid';
  const kindNames = new Map<unknown, string>(
    Object.entries(query.kindNames ?? {}).map(([kind, name]) => [kind, fold(name)]),
  );
  const found = (await listings(records)).filter(
    ({ name, value }) =>
      value &&
      words.every((word) => value.text.includes(word) || kindNames.get(value.kind)?.includes(word)) &&
      (!query.only || isValid(name, value) === (query.only === 'valid')),
  );
  const rest = found.filter(({ position }) => position < cursor).slice(skip);
  const wanted = rest.slice(0, query.limit);
  const items = await records.getMany(
    credentials,
    wanted.map(({ name }) => name),
  );
  const next = (rest.length > wanted.length && wanted.at(-1)?.position) || null;
  // A record that was damaged after its row was written is not counted.
  return { items: items.map(summarise), next, total: found.length - wanted.length + items.length, skip };
}

export async function credentialDetails(records: Records, id: string, now: number): Promise<CredentialDetails | null> {
  const [entry] = await records.getMany(credentials, [id]);
  if (!entry) return null;
  const { savedAt, origin, token } = entry.value;
  const [held] = readable([entry], await readChecks(records));
  if (!held)
    return { ...unreadableSummary(entry), claims: [], savedAt, origin, fileExtension: 'txt', payload: {}, token };
  const { label: formatLabel, fileExtension } = formatOf(held.credential);
  const contents = { formatLabel, fileExtension, payload: held.credential.payload, token };
  const statusCheckedAt = statusListsOf(held.credential).length > 0 ? held.check.checkedAt : undefined;
  return { ...(await credentialView(records, held, now)), savedAt, origin, statusCheckedAt, ...contents };
}

import type { Entry } from '../../vault/collection.ts';
import type { Records } from '../../vault/records.ts';
import { credentials } from '../cards/stored.ts';
import { type Activity, activity, type LoggedCredential } from './log.ts';

export interface ActivityQuery {
  site?: string | undefined;
  /** The `key` of a `CardChoice`. */
  card?: string | undefined;
  cursor?: number | undefined;
  limit: number;
}

export interface CardChoice {
  key: string;
  card: LoggedCredential;
  /** When the log first names it. */
  since: number;
}

/** An import can log thousands of cards. Beyond the latest of them, none is opened for its name or offered. */
const MOST_CARDS = 300;

const kindOf = ({ types, issuer }: LoggedCredential): string => JSON.stringify([types, issuer.id]);
/** Older entries name no card, only its type and issuer. */
const keyOf = (card: LoggedCredential): string => card.id ?? kindOf(card);

/** Gives a card the name that it has today. One that has been deleted keeps its name of the time. */
async function renaming(
  records: Records,
  cards: LoggedCredential[],
): Promise<(card: LoggedCredential) => LoggedCredential> {
  const ids = [...new Set(cards.flatMap(({ id }) => id ?? []))].slice(0, MOST_CARDS);
  const names = new Map((await records.getMany(credentials, ids)).map(({ name, value }) => [name, value.name]));
  return (card) => (card.id !== undefined && names.has(card.id) ? { ...card, name: names.get(card.id) } : card);
}

async function filteredPage(
  records: Records,
  { site, card, cursor = Number.POSITIVE_INFINITY, limit }: ActivityQuery,
): Promise<{ items: Entry<Activity>[]; next: number | null }> {
  const found = (await records.all(activity)).filter(
    ({ position, value: { origin, recipient, credentials: cards = [] } }) =>
      position < cursor &&
      (site === undefined || site === origin || site === recipient) &&
      (card === undefined || cards.some((logged) => keyOf(logged) === card)),
  );
  const items = found.slice(0, limit);
  return { items, next: (found.length > limit && items.at(-1)?.position) || null };
}

/** Newest first. Only a filter has the whole log opened. */
export async function listActivity(
  records: Records,
  query: ActivityQuery,
): Promise<{ items: (Activity & { id: string })[]; next: number | null }> {
  const isFiltered = query.site !== undefined || query.card !== undefined;
  const { items, next } = await (isFiltered ? filteredPage(records, query) : records.page(activity, query));
  const renamed = await renaming(
    records,
    items.flatMap(({ value }) => value.credentials ?? []),
  );
  return {
    items: items.map(({ name, value }) => ({
      id: name,
      ...value,
      ...(value.credentials && { credentials: value.credentials.map(renamed) }),
    })),
    next,
  };
}

/** The sites and the cards that the log names, the latest first. */
export async function activityChoices(records: Records): Promise<{ sites: string[]; cards: CardChoice[] }> {
  const entries = (await records.all(activity)).map(({ value }) => value);
  const cards = new Map<string, CardChoice>();
  for (const { at, credentials: logged = [] } of entries) {
    for (const { claims: _, ...card } of logged) {
      const key = keyOf(card);
      if (cards.has(key) || cards.size < MOST_CARDS) cards.set(key, { key, card, ...cards.get(key), since: at });
    }
  }
  const choices = [...cards.values()];
  const renamed = await renaming(
    records,
    choices.map(({ card }) => card),
  );
  return {
    sites: [...new Set(entries.flatMap(({ origin, recipient }) => [origin ?? [], recipient ?? []].flat()))],
    cards: choices.map((choice) => ({ ...choice, card: renamed(choice.card) })),
  };
}

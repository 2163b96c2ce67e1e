import type { Records } from '../../vault/records.ts';
import { findCards } from '../cards/stored.ts';
import { activity, type LoggedCredential } from './log.ts';

export interface Recipient {
  origin: string;
  times: number;
  lastAt: number;
  /** The names of all the claims that it has been sent, at one time or another. */
  claims: NonNullable<LoggedCredential['claims']>;
  /** The log names only the type and the issuer, so it may have been a card like this one. */
  uncertain: boolean;
}

/** With whom a card was shared, as far as the log tells, the latest first. */
export async function recipientsOf(records: Records, id: string): Promise<Recipient[]> {
  const [card] = await findCards(records, [id]);
  const recipients = new Map<string, Recipient>();
  const entries = (await records.all(activity)).map(({ value }) => value).sort((one, other) => other.at - one.at);
  for (const { kind, at, origin: asker, recipient: origin = asker, credentials = [] } of entries) {
    if (kind !== 'shared' || origin === undefined) continue;
    const isAlike = ({ types, issuer }: LoggedCredential): boolean =>
      issuer.id === card?.credential.issuer &&
      types.join() === card.credential.types.join() &&
      at >= card.stored.savedAt;
    const sent = credentials.find((logged) => (logged.id === undefined ? isAlike(logged) : logged.id === id));
    if (!sent) continue;
    const known = recipients.get(origin) ?? { origin, times: 0, lastAt: at, claims: [], uncertain: false };
    const claims = new Map([...known.claims, ...(sent.claims ?? [])].map((name) => [JSON.stringify(name), name]));
    const uncertain = known.uncertain || sent.id === undefined;
    recipients.set(origin, { ...known, times: known.times + 1, claims: [...claims.values()], uncertain });
  }
  return [...recipients.values()];
}

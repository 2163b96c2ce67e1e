import type { ReactNode } from 'react';
import type { Recipient } from '../../lib/wallet/activity/recipients.ts';
import type { ClaimView } from '../../lib/wallet/view-models.ts';
import { briefTitles } from '../claims/badge-claims.ts';
import { Loaded } from '../data/loaded.tsx';
import { useQuery } from '../data/use-query.ts';
import { formatDateTime } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Panel } from '../kit/panel.tsx';
import { LongForeign } from '../text/foreign.tsx';
import { Origin } from '../text/origin.tsx';

function RecipientRow({ recipient, claims }: { recipient: Recipient; claims: ClaimView[] }): ReactNode {
  const { origin, times, lastAt, uncertain } = recipient;
  const byName = new Map(claims.toReversed().map((claim) => [JSON.stringify(claim.name), claim]));
  const sent = recipient.claims.map((name) => byName.get(JSON.stringify(name)) ?? { name });
  return (
    <li>
      <Origin origin={origin} />
      <p>
        <LongForeign text={briefTitles(sent).join(' · ')} />
      </p>
      <p className="muted small">
        {t('cards.sharedTimes', { count: times, date: formatDateTime(lastAt) })} {uncertain && t('cards.sharedAlike')}
      </p>
    </li>
  );
}

/** Asked for apart from the card, which need not wait for a long log. */
export function SharedWith({ id, claims }: { id: string; claims: ClaimView[] }): ReactNode {
  const query = useQuery('credentials.recipients', { id }, ['activity']);
  return (
    <Panel title={t('cards.sharedWith')}>
      <Loaded query={query}>
        {(recipients) =>
          recipients.length === 0 ? (
            <p className="muted">{t('cards.sharedWithNobody')}</p>
          ) : (
            <ul className="stack">
              {recipients.map((recipient) => (
                <RecipientRow key={recipient.origin} recipient={recipient} claims={claims} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Panel>
  );
}

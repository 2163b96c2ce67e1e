import type { ReactNode } from 'react';
import type { ActivityQuery, CardChoice } from '../../lib/wallet/activity/list.ts';
import { credentialTitle } from '../cards/card-names.ts';
import { useQuery } from '../data/use-query.ts';
import { formatDateTime } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Select } from '../kit/field.tsx';
import { plainText } from '../text/hidden-characters.ts';

export type Filter = Pick<ActivityQuery, 'site' | 'card'>;

const LONGEST_TITLE = 80;

/** Cards of one name are told apart by their dates. */
function cardOptions(choices: CardChoice[]): { value: string; label: string }[] {
  const titles = choices.map(({ card }) => plainText(credentialTitle(card).slice(0, LONGEST_TITLE)));
  return choices.map(({ key, since }, index) => {
    const title = titles[index] ?? '';
    const isUnique = titles.indexOf(title) === titles.lastIndexOf(title);
    // A key may hold an issuer's own text.
    return { value: encodeURIComponent(key), label: isUnique ? title : `${title} · ${formatDateTime(since)}` };
  });
}

export function ActivityFilters({ filter, onChange }: { filter: Filter; onChange: (to: Filter) => void }): ReactNode {
  const { sites = [], cards = [] } = useQuery('activity.choices', {}, ['activity', 'credentials']).data ?? {};
  if (sites.length + cards.length === 0) return null;
  const siteOptions = sites.map((origin) => ({ value: origin, label: origin.replace('https://', '') }));
  return (
    <search className="activity-filters">
      <Select
        label={t('activity.site')}
        value={filter.site ?? ''}
        options={[{ value: '', label: t('activity.allSites') }, ...siteOptions]}
        onChange={(site) => onChange({ ...filter, site: site || undefined })}
      />
      <Select
        label={t('activity.card')}
        value={encodeURIComponent(filter.card ?? '')}
        options={[{ value: '', label: t('activity.allCards') }, ...cardOptions(cards)]}
        onChange={(card) => onChange({ ...filter, card: decodeURIComponent(card) || undefined })}
      />
    </search>
  );
}

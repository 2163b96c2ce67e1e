import type { ReactNode } from 'react';
import type { QueryView, SharingView } from '../../lib/wallet/sharing/view.ts';
import { credentialTitle } from '../cards/card-names.ts';
import { t } from '../i18n/t.ts';
import { Badge } from '../kit/badge.tsx';
import { LongForeign, Quote } from '../text/foreign.tsx';
import { queryName } from './query-name.ts';
import { isAlternative, isRequired } from './selections.ts';

/** What the site calls one part of its request, and why it asks. A name that adds nothing is only read aloud. */
export function QueryHeading({ view, query }: { view: SharingView; query: QueryView }): ReactNode {
  const required = isRequired(view, query.id);
  const firstFit = view.credentials[query.offers[0]?.credentialId ?? ''];
  const saysNothingNew = !query.name || (firstFit && query.name === credentialTitle(firstFit));
  return (
    <>
      <div className={required && saysNothingNew ? 'visually-hidden' : 'row'}>
        <h2 className="grow">
          <LongForeign text={queryName(view, query)} />
        </h2>
        {!required && (
          <Badge>{t(isAlternative(view.rule, query.id) ? 'sharing.alternative' : 'sharing.optional')}</Badge>
        )}
      </div>
      {query.purpose && query.purpose !== view.purpose && (
        <Quote caption={t('consent.siteSays')} text={query.purpose} />
      )}
    </>
  );
}

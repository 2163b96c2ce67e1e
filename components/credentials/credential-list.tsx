import { RefreshCw, SearchX } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { create } from 'zustand';
import { kindNames } from '../cards/card-names.ts';
import { Loaded } from '../data/loaded.tsx';
import { FIRST_SLICE } from '../data/slice.ts';
import { useQuery } from '../data/use-query.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { EmptyState } from '../kit/empty-state.tsx';
import { SearchField, Select } from '../kit/field.tsx';
import { FirstSteps } from '../wallet/first-steps.tsx';
import { Page } from '../wallet/page.tsx';
import { CardGrid } from './card-grid.tsx';
import { CheckAllOutcome, useStatusCheck } from './check-status.tsx';
import { ExportAll } from './export.tsx';
import { JustImported } from './just-imported.tsx';

const STATES = ['all', 'valid', 'attention'] as const;

/** Outlives the list, so that it is the same on the way back from a credential. */
const useFilter = create<{ search: string; state: (typeof STATES)[number] }>(() => ({ search: '', state: 'all' }));

export function CredentialList(): ReactNode {
  const { search, state } = useFilter();
  const held = useQuery('credentials.count', {}, ['credentials']).data;
  const [slice, setSlice] = useState(FIRST_SLICE);
  const only = state === 'all' ? undefined : state;
  const listed = useQuery('credentials.list', { search, kindNames: kindNames(), only, ...slice }, [
    'credentials',
    'statusChecks',
  ]);
  const check = useStatusCheck();
  if (held === 0) {
    return (
      <Page title={t('credentials.title')} description={t('credentials.emptyTitle')}>
        <FirstSteps />
      </Page>
    );
  }
  const clear = (
    <Button onClick={() => useFilter.setState(useFilter.getInitialState())}>{t('credentials.clear')}</Button>
  );
  const actions = held && (
    <>
      <Button icon={RefreshCw} busy={check.busy} onClick={() => check.run()}>
        {t('credentials.checkAll')}
      </Button>
      <ExportAll />
    </>
  );
  return (
    <Page title={t('credentials.title')} actions={actions} wide>
      <JustImported />
      <CheckAllOutcome check={check} />
      {held !== undefined && (
        <search className="credential-filters">
          <SearchField
            label={t('credentials.search')}
            value={search}
            onChange={(typed) => useFilter.setState({ search: typed })}
          />
          <Select
            label={t('credentials.filter')}
            hideLabel
            value={state}
            options={STATES.map((value) => ({ value, label: t(`credentials.${value}`) }))}
            onChange={(chosen) => useFilter.setState({ state: chosen })}
          />
          <p className="muted" role="status">
            {listed.data && t('credentials.count', { count: listed.data.total })}
          </p>
        </search>
      )}
      <Loaded query={listed}>
        {(page) =>
          page.items.length > 0 || (page.skip > 0 && page.total > 0) ? (
            <CardGrid page={page} onWant={setSlice} />
          ) : (
            held && (
              <EmptyState icon={SearchX} title={t('credentials.noneFound')} action={clear}>
                {t('credentials.noneFoundHint')}
              </EmptyState>
            )
          )
        }
      </Loaded>
    </Page>
  );
}

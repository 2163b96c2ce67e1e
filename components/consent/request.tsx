import { createElement, type FunctionComponent, type ReactNode, useState } from 'react';
import { ALTERNATIVES_AT_FIRST } from '../../lib/common/limits.ts';
import type { KindName } from '../../lib/wallet/requests/kinds.ts';
import type { Prompt } from '../../lib/wallet/requests/waiting-list.ts';
import { useQuery } from '../data/use-query.ts';
import { t } from '../i18n/t.ts';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { Loading } from '../kit/loading.tsx';
import { OfferView } from '../openid/offer-view.tsx';
import { DigitalRequestView, LinkRequestView } from '../openid/request-views.tsx';
import { InteractionView } from '../vc-api/interaction-view.tsx';
import { Asker, DecisionBar, type ViewProps } from './decision.tsx';
import { ConnectView } from './views/connect.tsx';
import { DecryptView } from './views/decrypt.tsx';
import { IssueView } from './views/issue.tsx';
import { SaveView } from './views/save.tsx';
import { ShareView } from './views/share.tsx';
import { SignView } from './views/sign.tsx';

const VIEWS: { [Kind in KindName]: FunctionComponent<ViewProps<Kind>> } = {
  connect: ConnectView,
  save: SaveView,
  share: ShareView,
  issue: IssueView,
  sign: SignView,
  decrypt: DecryptView,
  digitalRequest: DigitalRequestView,
  linkRequest: LinkRequestView,
  offer: OfferView,
  offerLink: OfferView,
  interaction: InteractionView,
};

const TOPICS = ['credentials', 'identities', 'sites', 'requests', 'statusChecks'];

function viewFor<Kind extends KindName>(props: ViewProps<Kind>): ReactNode {
  return createElement<ViewProps<Kind>>(VIEWS[props.prompt.kind], props);
}

export function Request({ prompt: { id, origin } }: { prompt: Prompt }): ReactNode {
  const [limit, setLimit] = useState(ALTERNATIVES_AT_FIRST);
  const { data, error, reload } = useQuery('requests.view', { id, limit }, TOPICS);
  if (data) return viewFor({ prompt: data, onMore: () => setLimit(limit * 3) });
  if (!error) return <Loading />;
  return (
    <>
      <main>
        <Asker origin={origin} asks={t('consent.cannotShow')} />
        <ErrorNotice error={error} onRetry={reload} />
      </main>
      <DecisionBar id={id} />
    </>
  );
}

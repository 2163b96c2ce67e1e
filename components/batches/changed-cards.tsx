import type { ReactNode } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { ChangedCard } from '../../lib/wallet/cards/batch-views.ts';
import { credentialTitle } from '../cards/card-names.ts';
import { claimName } from '../claims/claim-words.ts';
import { useQuery } from '../data/use-query.ts';
import { formatList } from '../i18n/format.ts';
import { rich, t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { Notice } from '../kit/notice.tsx';
import { useAction } from '../kit/use-action.ts';
import { LongForeign } from '../text/foreign.tsx';

export function ChangeNotice({ credential, names }: ChangedCard): ReactNode {
  const dismiss = useAction(() => call('batches.dismissChange', { id: credential.id }));
  const action = (
    <Button compact busy={dismiss.busy} onClick={() => dismiss.run()}>
      {t('batches.dismiss')}
    </Button>
  );
  const title = rich('batches.changed', { card: <LongForeign text={credentialTitle(credential)} /> });
  return (
    <>
      <Notice title={title} action={action}>
        {rich('batches.changedClaims', { claims: <LongForeign text={formatList(names.map(claimName))} /> })}
      </Notice>
      <ErrorNotice error={dismiss.error} />
    </>
  );
}

/** The cards that came back from a refill with other claims. It draws nothing while there are none. */
export function ChangedCards(): ReactNode {
  const { data = [] } = useQuery('batches.changed', {}, ['credentials']);
  return data.map((changed) => <ChangeNotice key={changed.credential.id} {...changed} />);
}

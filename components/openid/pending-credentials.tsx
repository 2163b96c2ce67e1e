import { type ReactNode, useState } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { PendingView } from '../../lib/wallet/openid/pending.ts';
import { credentialTitle } from '../cards/card-names.ts';
import { useQuery } from '../data/use-query.ts';
import { formatList } from '../i18n/format.ts';
import { rich, t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { errorSentence } from '../kit/error-words.ts';
import { FormDialog } from '../kit/form-dialog.tsx';
import { Notice } from '../kit/notice.tsx';
import { TechnicalText } from '../kit/technical-text.tsx';
import { useAction } from '../kit/use-action.ts';
import { LongForeign } from '../text/foreign.tsx';
import { Origin } from '../text/origin.tsx';
import { OtherTypes } from './other-types.tsx';

function Pending({ pending: { id, issuer, credentials, failure, otherTypes } }: { pending: PendingView }): ReactNode {
  const [confirming, setConfirming] = useState(false);
  const abandon = (): Promise<void> => call('issuances.abandon', { id });
  const dismiss = useAction(abandon);
  const keep = useAction(() => call('issuances.keep', { id }));
  const title = rich(failure ? 'openid.pendingFailed' : 'openid.pendingTitle', {
    credentials: <LongForeign text={formatList(credentials.map(credentialTitle))} />,
    issuer: <Origin origin={issuer} />,
  });
  const action = (
    <Button compact busy={dismiss.busy} onClick={() => (failure ? dismiss.run() : setConfirming(true))}>
      {t(failure ? 'openid.dismiss' : 'openid.stopWaiting')}
    </Button>
  );
  return (
    <>
      <Notice tone={failure ? 'warning' : 'info'} title={title} action={action}>
        {!failure && t('openid.pendingHint')}
        {failure && failure.reason !== 'otherType' && (
          <>
            <p>{errorSentence(failure, {}, 'openid.askAgain')}</p>
            <TechnicalText text={failure.message} />
          </>
        )}
        <OtherTypes list={otherTypes} />
        {otherTypes.length > 0 && (
          <Button compact busy={keep.busy} onClick={() => keep.run()}>
            {t('openid.keepAnyway')}
          </Button>
        )}
      </Notice>
      <ErrorNotice error={dismiss.error ?? keep.error} />
      {confirming && (
        <FormDialog
          title={t('openid.stopWaiting')}
          submitLabel={t('openid.stopWaiting')}
          danger
          onSubmit={abandon}
          onClose={() => setConfirming(false)}
        >
          <p>{t('openid.stopWaitingHint')}</p>
        </FormDialog>
      )}
    </>
  );
}

/** The credentials that their issuers have put off. It draws nothing while there are none. */
export function PendingCredentials(): ReactNode {
  const { data = [] } = useQuery('issuances.list', {}, ['issuances']);
  return data.map((pending) => <Pending key={pending.id} pending={pending} />);
}

import type { ReactNode } from 'react';
import type { Offer } from '../../lib/wallet/sharing/view.ts';
import type { CredentialSummary } from '../../lib/wallet/view-models.ts';
import { t } from '../i18n/t.ts';
import { Checkbox } from '../kit/choice.tsx';
import { Notice } from '../kit/notice.tsx';
import { ChangeNotice } from './changed-cards.tsx';
import { FetchMore } from './fetch-more.tsx';

interface BeforeSharingProps {
  offer: Offer;
  credential: CredentialSummary;
  mayReuse: boolean;
  onReuse: (mayReuse: boolean) => void;
}

/** What the person must know of a chosen card's instances: that its claims have changed, or that none is left. */
export function BeforeSharing({
  offer: { reuse, changed },
  credential,
  mayReuse,
  onReuse,
}: BeforeSharingProps): ReactNode {
  return (
    <>
      {changed && <ChangeNotice credential={credential} names={changed} />}
      {reuse && (
        <Notice tone="warning" title={t('batches.noneLeft')}>
          <div className="stack tight">
            <Checkbox
              label={t('batches.reuse')}
              hint={t(`batches.seen-${reuse.seen}`)}
              checked={mayReuse}
              onChange={onReuse}
            />
            <FetchMore id={credential.id} canFetch={reuse.canFetch} hint={t('batches.fetchNowHint')} />
          </div>
        </Notice>
      )}
    </>
  );
}

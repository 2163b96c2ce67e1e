import { Children, type ReactNode, useEffect, useState } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { FileOrPaste } from '../../lib/wallet/cards/file-or-paste.ts';
import type { ImportPreview, ImportProblem } from '../../lib/wallet/cards/import.ts';
import { typeName } from '../cards/card-names.ts';
import { IncomingCredential } from '../cards/incoming-credential.tsx';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { Checkbox } from '../kit/choice.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { Notice } from '../kit/notice.tsx';
import { useAction } from '../kit/use-action.ts';
import { LongForeign } from '../text/foreign.tsx';
import { Cause } from '../verify/cause.tsx';
import { showImported } from './just-imported.tsx';

function problemNotice({ fileName, position, types, failure }: ImportProblem): ReactNode {
  const place = [
    fileName ?? t('credentials.pasted'),
    position && t('credentials.position', { position }),
    types && typeName(types),
  ];
  return (
    <Notice tone="danger" title={<LongForeign text={place.filter(Boolean).join(' › ')} />}>
      <Cause {...failure} />
    </Notice>
  );
}

interface ImportReviewProps {
  inputs: FileOrPaste[];
  preview: ImportPreview;
  onCancel: () => void;
}

/** While anything is wrong, nothing is saved unless the person chooses to leave that out. */
export function ImportReview({ inputs, preview, onCancel }: ImportReviewProps): ReactNode {
  const { ids, items, alreadySaved, problems, problemCount } = preview;
  const [leaveOut, setLeaveOut] = useState(false);
  const save = useAction(async () => {
    await call('credentials.import', { inputs, ids });
    return true;
  });
  useEffect(() => {
    // Not as soon as the call returns: a person who has gone elsewhere meanwhile stays there.
    if (save.result) showImported();
  }, [save.result]);
  return (
    <>
      {Children.toArray(problems.map(problemNotice))}
      {problemCount > problems.length && (
        <p>{t('credentials.moreProblems', { count: problemCount - problems.length })}</p>
      )}
      <div className="panel stack">
        <div>
          <h2>{ids.length > 0 ? t('credentials.ready', { count: ids.length }) : t('credentials.noneReady')}</h2>
          {alreadySaved > 0 && <p className="muted">{t('credentials.alreadyHeld', { count: alreadySaved })}</p>}
        </div>
        {problemCount > 0 && ids.length > 0 && (
          <Checkbox label={t('credentials.leaveOut')} checked={leaveOut} onChange={setLeaveOut} />
        )}
        <ErrorNotice error={save.error} />
        <div className="actions">
          <Button onClick={onCancel}>{t('kit.cancel')}</Button>
          <Button
            variant="primary"
            busy={save.busy}
            disabled={ids.length === 0 || (problemCount > 0 && !leaveOut)}
            onClick={() => save.run()}
          >
            {t('kit.save')}
          </Button>
        </div>
      </div>
      <div className="import-items">
        {items.map((item) => (
          <IncomingCredential key={item.credential.id} item={item} />
        ))}
      </div>
      {ids.length > items.length && <p>{t('credentials.moreReady', { count: ids.length - items.length })}</p>}
    </>
  );
}

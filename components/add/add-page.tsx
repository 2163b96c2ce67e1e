import { type ReactNode, useEffect, useState } from 'react';
import { ImportReview } from '../credentials/import-review.tsx';
import { useQuery } from '../data/use-query.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { TextArea } from '../kit/field.tsx';
import { FileDrop } from '../kit/file-drop.tsx';
import { Form } from '../kit/form.tsx';
import { Notice } from '../kit/notice.tsx';
import { useAction } from '../kit/use-action.ts';
import { routeTo } from '../wallet/links.ts';
import { Page } from '../wallet/page.tsx';
import { useAddPresses } from './add-button.tsx';
import { type Source, takeIn } from './take-in.ts';

/** A screenshot from the clipboard, and a file that is dropped beside the field, which would replace the page. */
function useFilesFromAnywhere(onFiles: (files: File[]) => void): void {
  useEffect(() => {
    const take = (event: Event, data: DataTransfer | null): void => {
      if (event.defaultPrevented || !data?.types.includes('Files')) return;
      // A word processor copies a picture of the text along with the text.
      if (event.type === 'paste' && data.types.includes('text/rtf')) return;
      event.preventDefault();
      if (event.type !== 'dragover' && data.files.length > 0) onFiles([...data.files]);
    };
    const listening = new AbortController();
    const { signal } = listening;
    addEventListener('paste', (event) => take(event, event.clipboardData), { signal });
    addEventListener('dragover', (event) => take(event, event.dataTransfer), { signal });
    addEventListener('drop', (event) => take(event, event.dataTransfer), { signal });
    return () => listening.abort();
  }, [onFiles]);
}

function OpenedNotice(): ReactNode {
  const isWaiting = useQuery('requests.queue', {}, ['requests']).data?.prompts.length;
  return Boolean(isWaiting) && <Notice>{t('add.opened')}</Notice>;
}

function Adding(): ReactNode {
  const [text, setText] = useState('');
  const add = useAction(async (sources: Source[]) => {
    const taken = await takeIn(sources);
    if (taken.opened) setText('');
    return taken;
  });
  useFilesFromAnywhere(add.run);
  const { review, opened, unusable } = add.result ?? {};
  const back = { href: routeTo('credentials'), label: t('credentials.back') };
  if (review) {
    return (
      <Page key="review" title={t('credentials.reviewTitle')} description={t('credentials.reviewHint')} back={back}>
        <ImportReview {...review} onCancel={add.reset} />
      </Page>
    );
  }
  return (
    <Page title={t('add.title')} description={t('add.description')} back={back}>
      <div className="panel">
        <Form onSubmit={() => add.run([text])}>
          <FileDrop multiple label={t('add.choose')} busy={add.busy} onFiles={add.run} />
          {unusable && <Notice tone="danger">{t(`add.${unusable}`)}</Notice>}
          {opened && <OpenedNotice />}
          <ErrorNotice error={add.error} reasons={{ notALink: 'add.notALink', notText: 'add.unopenable' }} />
          <TextArea label={t('add.paste')} hint={t('add.pasteHint')} dir="ltr" value={text} onChange={setText} />
          <div className="actions">
            <Button type="submit" variant="primary" busy={add.busy} disabled={text.trim() === ''}>
              {t('add.continue')}
            </Button>
          </div>
        </Form>
      </div>
      <p className="muted">{t('add.onAPage')}</p>
    </Page>
  );
}

export function AddPage(): ReactNode {
  return <Adding key={useAddPresses()} />;
}

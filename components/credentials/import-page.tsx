import { type ReactNode, useState } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { TextArea } from '../kit/field.tsx';
import { FileDrop } from '../kit/file-drop.tsx';
import { Form } from '../kit/form.tsx';
import { useAction } from '../kit/use-action.ts';
import { routeTo } from '../wallet/links.ts';
import { Page } from '../wallet/page.tsx';
import { ImportReview } from './import-review.tsx';
import { readSources } from './read-sources.ts';

export function ImportPage(): ReactNode {
  const [text, setText] = useState('');
  const read = useAction(async (sources: (string | File)[]) => {
    const inputs = await readSources(sources);
    return { inputs, preview: await call('credentials.previewImport', { inputs }) };
  });
  const back = { href: routeTo('credentials'), label: t('credentials.back') };
  if (read.result) {
    return (
      <Page key="review" title={t('credentials.reviewTitle')} description={t('credentials.reviewHint')} back={back}>
        <ImportReview {...read.result} onCancel={read.reset} />
      </Page>
    );
  }
  return (
    <Page title={t('credentials.importTitle')} description={t('credentials.importHint')} back={back}>
      <div className="panel">
        <Form onSubmit={() => read.run([text])}>
          <FileDrop multiple busy={read.busy} onFiles={read.run} />
          <TextArea
            label={t('credentials.paste')}
            hint={t('credentials.pasteHint')}
            dir="ltr"
            value={text}
            onChange={setText}
          />
          <ErrorNotice error={read.error} />
          <div className="actions">
            <Button type="submit" variant="primary" busy={read.busy} disabled={text.trim() === ''}>
              {t('credentials.review')}
            </Button>
          </div>
        </Form>
      </div>
    </Page>
  );
}

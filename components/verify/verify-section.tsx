import './verify.css';
import { ShieldCheck } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import { readSources } from '../credentials/read-sources.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { Disclosure } from '../kit/disclosure.tsx';
import { TextField } from '../kit/field.tsx';
import { Form } from '../kit/form.tsx';
import { Notice } from '../kit/notice.tsx';
import { useAction } from '../kit/use-action.ts';
import { Page } from '../wallet/page.tsx';
import { Cause, causeOf } from './cause.tsx';
import { InspectionView } from './inspection.tsx';
import { TextOrFile } from './text-or-file.tsx';

interface Fields {
  input: string | File;
  definition: string | File;
  audience: string;
  challenge: string;
}

const isGiven = (value: string | File): boolean => typeof value !== 'string' || value.trim() !== '';

export function VerifySection(): ReactNode {
  const [fields, setFields] = useState<Fields>({ input: '', definition: '', audience: '', challenge: '' });
  const verify = useAction(async (asked: Fields) => {
    const [input = { text: '' }, definition] = await readSources([asked.input, ...[asked.definition].filter(isGiven)]);
    return { asked, inspection: await call('verify.inspect', { ...asked, input, definition }) };
  });
  const change = (changed: Partial<Fields>): void => {
    const next = { ...fields, ...changed };
    setFields(next);
    verify.reset();
    if (changed.input instanceof File) verify.run(next);
  };
  return (
    <Page title={t('verify.title')} description={t('verify.description')}>
      <div className="panel">
        <Form onSubmit={() => verify.run(fields)}>
          <TextOrFile
            label={t('verify.input')}
            hint={t('verify.inputHint')}
            fileLabel={t('kit.chooseFile')}
            value={fields.input}
            onChange={(input) => change({ input })}
          />
          <Disclosure summary={t('verify.expectations')}>
            <TextField
              label={t('verify.audience')}
              hint={t('verify.audienceHint')}
              value={fields.audience}
              onChange={(audience) => change({ audience })}
            />
            <TextField
              label={t('verify.challenge')}
              hint={t('verify.challengeHint')}
              value={fields.challenge}
              onChange={(challenge) => change({ challenge })}
            />
            <TextOrFile
              label={t('verify.definition')}
              hint={t('verify.definitionHint')}
              fileLabel={t('verify.chooseDefinition')}
              value={fields.definition}
              onChange={(definition) => change({ definition })}
            />
          </Disclosure>
          <div className="actions">
            <Button
              type="submit"
              variant="primary"
              icon={ShieldCheck}
              busy={verify.busy}
              disabled={!isGiven(fields.input)}
            >
              {t('verify.submit')}
            </Button>
          </div>
        </Form>
      </div>
      {verify.error && (
        <Notice tone="danger" title={t('verify.unreadable')}>
          <Cause unfolded {...causeOf(verify.error)} />
        </Notice>
      )}
      {/* An answer that arrives after an edit is about something else. */}
      {verify.result?.asked === fields && <InspectionView inspection={verify.result.inspection} />}
    </Page>
  );
}

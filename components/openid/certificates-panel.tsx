import './openid.css';
import { Plus, ShieldCheck } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { toBase64Url } from '../../lib/common/bytes.ts';
import { Web5Error } from '../../lib/common/errors.ts';
import { LIMITS } from '../../lib/common/limits.ts';
import type { CertificateDescription } from '../../lib/credentials/x509/pem.ts';
import { call } from '../../lib/protocol/screen-client.ts';
import { Loaded } from '../data/loaded.tsx';
import { useQuery } from '../data/use-query.ts';
import { formatDate } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Tile } from '../kit/badge.tsx';
import { Button } from '../kit/button.tsx';
import { Dialog } from '../kit/dialog.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { each } from '../kit/error-words.ts';
import { TextArea } from '../kit/field.tsx';
import { FileDrop } from '../kit/file-drop.tsx';
import { Form } from '../kit/form.tsx';
import { Opener } from '../kit/form-dialog.tsx';
import { Panel } from '../kit/panel.tsx';
import { useAction } from '../kit/use-action.ts';
import { LongForeign } from '../text/foreign.tsx';

async function encode(content: Blob): Promise<string> {
  if (content.size > LIMITS.requestBytes) throw new Web5Error('tooLarge', 'The file is too large for a certificate');
  return toBase64Url(new Uint8Array(await content.arrayBuffer()));
}

function AddDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [text, setText] = useState('');
  const add = useAction(async (contents: Blob[]) => {
    await call('certificates.add', { files: await Promise.all(contents.map(encode)) });
    onClose();
  });
  return (
    <Dialog title={t('certificates.add')} onClose={onClose}>
      <p className="muted">{t('certificates.addHint')}</p>
      <FileDrop multiple busy={add.busy} onFiles={add.run} />
      <Form onSubmit={() => add.run([new Blob([text])])}>
        <TextArea label={t('certificates.text')} value={text} onChange={setText} />
        <ErrorNotice
          error={add.error}
          reasons={each('certificates.unreadable', 'badCertificate', 'notText', 'pdf', 'archive')}
        />
        <div className="actions">
          <Button onClick={onClose}>{t('kit.cancel')}</Button>
          <Button type="submit" variant="primary" disabled={text.trim() === ''} busy={add.busy}>
            {t('certificates.confirm')}
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}

function CertificateRow({ certificate }: { certificate: CertificateDescription }): ReactNode {
  const { name, validUntil, isAuthority, fingerprint } = certificate;
  const nameId = useId();
  const remove = useAction(() => call('certificates.remove', { fingerprint }));
  const expired = validUntil < Date.now();
  return (
    <li className="list-row">
      <Tile icon={ShieldCheck} tone={expired ? 'warning' : 'good'} />
      <div className="grow">
        <p id={nameId}>
          <LongForeign text={name} />
        </p>
        <p className="muted small">
          {t(expired ? 'certificates.expired' : 'certificates.until', { date: formatDate(validUntil) })}
          {isAuthority && ` · ${t('certificates.authority')}`}
        </p>
        <p className="muted small fingerprint">
          {t('certificates.fingerprint')} <code>{fingerprint}</code>
        </p>
        <ErrorNotice error={remove.error} />
      </div>
      <Button compact busy={remove.busy} aria-describedby={nameId} onClick={() => remove.run()}>
        {t('certificates.remove')}
      </Button>
    </li>
  );
}

export function CertificatesPanel(): ReactNode {
  const query = useQuery('certificates.list', {}, ['certificates']);
  const add = (
    <Opener label={t('certificates.add')} icon={Plus}>
      {(close) => <AddDialog onClose={close} />}
    </Opener>
  );
  return (
    <Panel title={t('certificates.title')} description={t('certificates.hint')} action={add}>
      <Loaded query={query}>
        {(certificates) =>
          certificates.length === 0 ? (
            <p className="muted">{t('certificates.none')}</p>
          ) : (
            <ul className="list">
              {certificates.map((certificate) => (
                <CertificateRow key={certificate.fingerprint} certificate={certificate} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Panel>
  );
}

import { Download, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import type { HostedFile } from '../../lib/dids/registrar/method-registrar.ts';
import { call } from '../../lib/protocol/screen-client.ts';
import type { IdentityDetails } from '../../lib/wallet/identities/details.ts';
import { formatDateTime } from '../i18n/format.ts';
import { type MessageKey, t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { download } from '../kit/download.ts';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { Notice } from '../kit/notice.tsx';
import { Panel } from '../kit/panel.tsx';
import { TechnicalText } from '../kit/technical-text.tsx';
import { useAction } from '../kit/use-action.ts';
import { Identifier } from '../text/foreign.tsx';
import { REFUSALS } from './words.ts';

const ADVICE = new Map<string, MessageKey>([
  ['hostFiles', 'identities.problem-hostFiles'],
  ['pending', 'identities.problem-pending'],
  ['changedElsewhere', 'identities.problem-changedElsewhere'],
  ['notSigned', 'identities.problem-notSigned'],
]);

function FileRow({ file: { name, url, content }, optional }: { file: HostedFile; optional: boolean }): ReactNode {
  // A browser would add `.json` to the name of a log that it took for JSON.
  const type = name.endsWith('.json') ? 'application/json' : 'application/octet-stream';
  return (
    <li>
      <div className="grow">
        <p className="muted small">{t(optional ? 'identities.optionalFileGoes' : 'identities.fileGoes')}</p>
        <Identifier value={url} />
      </div>
      <Button compact icon={Download} onClick={() => download(name, content, type)}>
        {t('identities.download', { name })}
      </Button>
    </li>
  );
}

function Status({ identity }: { identity: IdentityDetails }): ReactNode {
  const { publication, problem, publishedAt, files } = identity;
  const lastWorked = publishedAt !== undefined && (
    <p>
      {t(files.length > 0 ? 'identities.lastFound' : 'identities.lastPublished', { date: formatDateTime(publishedAt) })}
    </p>
  );
  if (publication === 'ready' && !problem) return lastWorked && <Notice tone="good">{lastWorked}</Notice>;
  const waiting = publication === 'unhosted' ? 'identities.hostNow' : 'identities.publishNowHint';
  return (
    <Notice tone="warning" title={publication !== 'ready' && t(`identities.publication-${publication}`)}>
      <p>{t(problem ? (ADVICE.get(problem.reason) ?? 'identities.problem-other') : waiting)}</p>
      {problem && <TechnicalText text={problem.message} />}
      {lastWorked}
    </Notice>
  );
}

export function PublicationPanel({ identity }: { identity: IdentityDetails }): ReactNode {
  const { did, method, files } = identity;
  const publish = useAction(() => call('identities.publish', { did }));
  const place = files.length > 0 ? 'site' : method === 'dht' ? 'dht' : 'ion';
  const action = (
    <Button compact icon={RefreshCw} busy={publish.busy} onClick={() => publish.run()}>
      {t(place === 'site' ? 'identities.checkFiles' : 'identities.publishNow')}
    </Button>
  );
  return (
    <Panel title={t('identities.publication')} description={t(`identities.publication-${place}`)} action={action}>
      <ErrorNotice error={publish.error} reasons={REFUSALS} />
      <Status identity={identity} />
      {files.length > 0 && (
        <ul className="identity-parts">
          {files.map((file, index) => (
            <FileRow key={file.name} file={file} optional={index > 0} />
          ))}
        </ul>
      )}
    </Panel>
  );
}

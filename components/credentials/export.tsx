import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { fromBase64Url } from '../../lib/common/bytes.ts';
import { call } from '../../lib/protocol/screen-client.ts';
import type { CredentialDetails } from '../../lib/wallet/view-models.ts';
import { credentialTitle } from '../cards/card-names.ts';
import { t } from '../i18n/t.ts';
import { download } from '../kit/download.ts';
import { FormDialog, Opener } from '../kit/form-dialog.tsx';
import { Notice } from '../kit/notice.tsx';

const TOKENS_PER_CALL = 200;
const LONGEST_FILE_NAME = 60;

function ExportButton({ label, saveFile }: { label: string; saveFile: () => Promise<void> }): ReactNode {
  return (
    <Opener label={label} icon={Download}>
      {(close) => (
        <FormDialog
          title={t('credentials.exportTitle')}
          submitLabel={t('kit.saveFile')}
          onSubmit={saveFile}
          onClose={close}
        >
          <Notice tone="warning">{t('credentials.exportWarning')}</Notice>
          <p className="muted">{t('credentials.exportHint')}</p>
        </FormDialog>
      )}
    </Opener>
  );
}

/** The file that it came in, or else the token alone, as its issuer wrote it. */
export function ExportOne({ credential }: { credential: CredentialDetails }): ReactNode {
  const saveFile = async (): Promise<void> => {
    // The title is the issuer's text, so only its letters and digits go into the name.
    const words = credentialTitle(credential)
      .slice(0, LONGEST_FILE_NAME)
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu);
    const original = await call('credentials.original', { id: credential.id });
    download(
      `${words?.join('-') ?? 'credential'}.${original?.extension ?? credential.fileExtension}`,
      original ? fromBase64Url(original.bytes, 'The file') : credential.token,
      'application/octet-stream',
    );
  };
  return <ExportButton label={t('credentials.export')} saveFile={saveFile} />;
}

/** In the form that `vc.store` takes. Oldest first, so that importing the file keeps their order. */
async function saveAll(): Promise<void> {
  const tokens: string[] = [];
  let cursor: number | undefined;
  do {
    const page = await call('credentials.export', { cursor, limit: TOKENS_PER_CALL });
    tokens.push(...page.tokens);
    cursor = page.next ?? undefined;
  } while (cursor !== undefined);
  download('lanyard-credentials.json', `${JSON.stringify({ credentials: tokens.reverse() }, null, 2)}\n`);
}

export function ExportAll(): ReactNode {
  return <ExportButton label={t('credentials.exportAll')} saveFile={saveAll} />;
}

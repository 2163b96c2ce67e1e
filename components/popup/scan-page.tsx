import { ScanQrCode } from 'lucide-react';
import type { ReactNode } from 'react';
import { fromAnyBase64 } from '../../lib/common/bytes.ts';
import { call } from '../../lib/protocol/screen-client.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { Notice } from '../kit/notice.tsx';
import { useAction } from '../kit/use-action.ts';
import { isWalletLink, readCodes } from '../qr/read-codes.ts';
import { type PageInFront, readPage } from './capture-page.ts';

type Unusable = 'noCode' | 'notForWallet' | 'severalCodes' | 'pageChanged';

async function codesIn(dataUrl: string): Promise<string[]> {
  const bytes = fromAnyBase64(dataUrl.slice(dataUrl.indexOf(',') + 1), 'The picture');
  const picture = await createImageBitmap(new Blob([bytes]));
  return readCodes(picture).finally(() => picture.close());
}

/** Only the link leaves the popup. */
async function scan(page: PageInFront): Promise<Unusable | undefined> {
  const codes = await readPage(page, codesIn);
  if (!codes) return 'pageChanged';
  const [link, another] = codes.filter(isWalletLink);
  if (link === undefined) return codes.length > 0 ? 'notForWallet' : 'noCode';
  if (another !== undefined) return 'severalCodes';
  await call('links.openScanned', { ...page, link });
  return undefined;
}

export function ScanPage({ page }: { page: PageInFront }): ReactNode {
  const { run, busy, result, error } = useAction(() => scan(page));
  return (
    <>
      <Button variant="primary" icon={ScanQrCode} busy={busy} onClick={() => run()}>
        {t('popup.scan')}
      </Button>
      {result && <Notice tone="warning">{t(`popup.${result}`)}</Notice>}
      <ErrorNotice error={error} />
    </>
  );
}

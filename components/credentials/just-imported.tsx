import { type ReactNode, useEffect } from 'react';
import { create } from 'zustand';
import { t } from '../i18n/t.ts';
import { Notice } from '../kit/notice.tsx';
import { navigate } from '../wallet/route.ts';

const useJustImported = create<boolean>(() => false);

export function showImported(): void {
  useJustImported.setState(true, true);
  navigate('credentials');
}

/** Above the list that an import leads to, until the person leaves it. */
export function JustImported(): ReactNode {
  useEffect(() => () => useJustImported.setState(false, true), []);
  return useJustImported() && <Notice tone="good">{t('credentials.imported')}</Notice>;
}

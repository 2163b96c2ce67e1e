import type { ReactNode } from 'react';
import { t } from '../i18n/t.ts';
import icon from './icon.svg';

export function Logo({ size }: { size: number }): ReactNode {
  return <img src={icon} alt="" width={size} height={size} />;
}

export function Brand(): ReactNode {
  return (
    <span className="brand">
      <Logo size={26} />
      {t('manifest.extensionName')}
    </span>
  );
}

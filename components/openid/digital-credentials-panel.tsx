import type { ReactNode } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { Settings } from '../../lib/wallet/settings/settings.ts';
import { t } from '../i18n/t.ts';
import { Switch } from '../kit/choice.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { Panel } from '../kit/panel.tsx';
import { useAction } from '../kit/use-action.ts';

export function DigitalCredentialsPanel({ settings }: { settings: Settings }): ReactNode {
  const change = useAction((digitalCredentials: boolean) => call('settings.change', { digitalCredentials }));
  return (
    <Panel title={t('openid.digitalTitle')} description={t('openid.digitalHint')}>
      <Switch
        label={t('openid.digitalSwitch')}
        hint={t('openid.digitalSwitchHint')}
        checked={settings.digitalCredentials}
        onChange={change.run}
      />
      <ErrorNotice error={change.error} />
    </Panel>
  );
}

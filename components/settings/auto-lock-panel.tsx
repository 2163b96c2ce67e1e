import type { ReactNode } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { Settings } from '../../lib/wallet/settings/settings.ts';
import { locale, t } from '../i18n/t.ts';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { Select } from '../kit/field.tsx';
import { Panel } from '../kit/panel.tsx';
import { useAction } from '../kit/use-action.ts';

const USUAL_MINUTES = [1, 5, 15, 30, 60, 4 * 60, 8 * 60, 24 * 60];

function inWords(minutes: number): string {
  const [amount, unit] = minutes % 60 === 0 ? [minutes / 60, 'hour'] : [minutes, 'minute'];
  return amount.toLocaleString(locale(), { style: 'unit', unit, unitDisplay: 'long' });
}

export function AutoLockPanel({ settings }: { settings: Settings }): ReactNode {
  const change = useAction((autoLockMinutes: number) => call('settings.change', { autoLockMinutes }));
  const choices = [...new Set([...USUAL_MINUTES, settings.autoLockMinutes])].sort((one, other) => one - other);
  return (
    <Panel title={t('settings.autoLockTitle')} description={t('settings.autoLockHint')}>
      <div className="row">
        <Select
          label={t('settings.autoLockAfter')}
          value={settings.autoLockMinutes}
          options={choices.map((value) => ({ value, label: inWords(value) }))}
          onChange={change.run}
        />
      </div>
      <ErrorNotice error={change.error} />
    </Panel>
  );
}

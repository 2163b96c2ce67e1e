import { type ReactNode, useState } from 'react';
import { DEFAULT_PKARR_RELAYS } from '../../lib/dids/methods/dht/relays.ts';
import { call } from '../../lib/protocol/screen-client.ts';
import type { Settings } from '../../lib/wallet/settings/settings.ts';
import { formatList } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { TextArea, TextField } from '../kit/field.tsx';
import { Form } from '../kit/form.tsx';
import { Panel } from '../kit/panel.tsx';
import { useAction } from '../kit/use-action.ts';
import { linesOf } from './words.ts';

interface ServerPanelProps {
  name: 'pkarrRelays' | 'ionNode' | 'universalResolver';
  settings: Settings;
}

function ServerPanel({ name, settings }: ServerPanelProps): ReactNode {
  const isList = name === 'pkarrRelays';
  const [draft, setDraft] = useState<string>();
  const text = draft ?? [settings[name] ?? []].flat().join('\n');
  const save = useAction(async () => {
    const lines = linesOf(text);
    const value = isList ? lines : lines[0];
    await call('settings.change', { [name]: lines.length === 0 ? null : value });
    return text;
  });
  const Input = isList ? TextArea : TextField;
  return (
    <Panel title={t(`identities.${name}`)} description={t(`identities.${name}Hint`)}>
      <Form onSubmit={save.run}>
        <Input
          label={t(`identities.${name}Field`)}
          hint={isList && t('identities.defaultRelays', { relays: formatList([...DEFAULT_PKARR_RELAYS]) })}
          {...(isList && { rows: 2 })}
          dir="ltr"
          value={text}
          onChange={setDraft}
        />
        <ErrorNotice
          error={save.error}
          reasons={{ malformed: isList ? 'identities.badRelays' : 'identities.badServer' }}
        />
        <div className="actions">
          <span className="muted" role="status">
            {save.result === text && t('identities.saved')}
          </span>
          <Button type="submit" busy={save.busy}>
            {t(`identities.${name}Save`)}
          </Button>
        </div>
      </Form>
    </Panel>
  );
}

export function ServerPanels({ settings }: { settings: Settings }): ReactNode {
  return (['pkarrRelays', 'ionNode', 'universalResolver'] as const).map((name) => (
    <ServerPanel key={name} name={name} settings={settings} />
  ));
}

import type { ReactNode } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { ClientChoice, ClientView } from '../../lib/wallet/openid/registrations.ts';
import { t } from '../i18n/t.ts';
import { Checkbox } from '../kit/choice.tsx';
import { CopyButton } from '../kit/copy-button.tsx';
import { Disclosure } from '../kit/disclosure.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { TextField } from '../kit/field.tsx';
import { useAction } from '../kit/use-action.ts';

interface ClientStepProps {
  id: string;
  client: ClientView;
  /** Where the person signs in, the issuer must know this too. */
  redirectUri: string | undefined;
  value: ClientChoice;
  onChange: (value: ClientChoice) => void;
}

function ToRegister({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <div className="small">
      <p className="muted">{label}</p>
      <span className="copyable">
        <code dir="ltr">{text}</code>
        <CopyButton text={text} />
      </span>
    </div>
  );
}

/** For an issuer that serves only the clients that are registered with it. */
export function ClientStep({ id, client, redirectUri, value, onChange }: ClientStepProps): ReactNode {
  const makeKey = useAction((chosen: ClientChoice) =>
    call('requests.approve', { id, choice: { client: chosen, onlyRegister: true } }),
  );
  const setSigns = (signs: boolean): void => {
    onChange({ ...value, signs });
    if (signs && !client.publicKey) makeKey.run({ ...value, signs });
  };
  return (
    <Disclosure summary={t('openid.ownClient')}>
      <TextField
        label={t('openid.clientId')}
        hint={t('openid.clientIdHint')}
        value={value.clientId}
        onChange={(clientId) => onChange({ ...value, clientId })}
      />
      {redirectUri && <ToRegister label={t('openid.redirectUri')} text={redirectUri} />}
      {client.canSign && <Checkbox label={t('openid.clientSigns')} checked={value.signs} onChange={setSigns} />}
      <ErrorNotice error={makeKey.error} />
      {value.signs && client.publicKey && (
        <ToRegister label={t('openid.clientKey')} text={JSON.stringify({ keys: [client.publicKey] })} />
      )}
    </Disclosure>
  );
}

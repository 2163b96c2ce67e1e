import { type ReactNode, useState } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { IdentityMethod } from '../../lib/wallet/identities/stored.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { Checkbox, Radio } from '../kit/choice.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { Select, TextField } from '../kit/field.tsx';
import { Form } from '../kit/form.tsx';
import { Notice } from '../kit/notice.tsx';
import { useAction } from '../kit/use-action.ts';
import { Page } from '../wallet/page.tsx';
import { navigate } from '../wallet/route.ts';
import { SIGNING_KEY_TYPES } from './keys-panel.tsx';
import { backToList, REFUSALS } from './words.ts';

/** From the plainest to the most demanding. */
const METHODS: IdentityMethod[] = ['jwk', 'key', 'dht', 'web', 'webvh', 'ion'];

export function CreateIdentityPage({ suggested }: { suggested: string | undefined }): ReactNode {
  const [method, setMethod] = useState(METHODS.find((one) => one === suggested) ?? 'jwk');
  const [chosenKeyType, setKeyType] = useState<(typeof SIGNING_KEY_TYPES)[number]>('Ed25519');
  const [label, setLabel] = useState('');
  const [domain, setDomain] = useState('');
  const [wantsDecentrl, setWantsDecentrl] = useState(false);
  const [alias, setAlias] = useState('');
  const [mediator, setMediator] = useState('');
  const hosted = method === 'web' || method === 'webvh';
  const decentrl = method === 'web' && wantsDecentrl;
  const keyType = decentrl ? 'P-256' : chosenKeyType;
  const create = useAction(async () => {
    const input = { method, keyType, label, ...(hosted && { domain }), ...(decentrl && { alias, mediator }) };
    navigate('identities', String((await call('identities.create', input)).position ?? ''));
  });
  return (
    <Page title={t('identities.create')} description={t('identities.createHint')} back={backToList()}>
      <Form onSubmit={create.run}>
        <div className="panel">
          <fieldset className="options">
            <legend>{t('identities.method')}</legend>
            {METHODS.map((one) => (
              <Radio
                key={one}
                name="method"
                label={<strong>{`${t(`identities.method-${one}`)} (did:${one})`}</strong>}
                hint={t(`identities.methodHint-${one}`)}
                checked={one === method}
                onChange={() => setMethod(one)}
              />
            ))}
          </fieldset>
        </div>
        <div className="panel stack">
          <TextField label={t('identities.label')} hint={t('identities.labelHint')} value={label} onChange={setLabel} />
          {hosted && (
            <TextField
              label={t('identities.domain')}
              hint={t('identities.domainHint')}
              dir="ltr"
              value={domain}
              onChange={setDomain}
            />
          )}
          <Select
            label={t('identities.keyType')}
            hint={!decentrl && t(method === 'dht' ? 'identities.keyTypeDhtHint' : 'identities.keyTypeHint')}
            value={keyType}
            disabled={decentrl}
            options={SIGNING_KEY_TYPES.map((value) => ({ value, label: value }))}
            onChange={setKeyType}
          />
          {method === 'web' && (
            <Checkbox
              label={t('identities.decentrl')}
              hint={t('identities.decentrlHint')}
              checked={wantsDecentrl}
              onChange={setWantsDecentrl}
            />
          )}
          {decentrl && (
            <>
              <TextField
                label={t('identities.alias')}
                hint={t('identities.aliasHint')}
                value={alias}
                onChange={setAlias}
              />
              <TextField
                label={t('identities.mediator')}
                hint={t('identities.mediatorHint')}
                dir="ltr"
                value={mediator}
                onChange={setMediator}
              />
            </>
          )}
        </div>
        <Notice>{t('identities.notFromPhrase')}</Notice>
        <ErrorNotice
          error={create.error}
          reasons={{ ...REFUSALS, ...(hosted && !domain.trim() && { malformed: 'identities.invalidDomain' }) }}
        />
        <div className="actions">
          <Button type="submit" variant="primary" busy={create.busy}>
            {t('identities.createConfirm')}
          </Button>
        </div>
      </Form>
    </Page>
  );
}

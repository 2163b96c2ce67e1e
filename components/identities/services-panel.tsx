import { Plus } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { asList, parseJson, parseJsonObject } from '../../lib/common/json.ts';
import type { Service } from '../../lib/dids/document.ts';
import { call } from '../../lib/protocol/screen-client.ts';
import type { IdentityDetails } from '../../lib/wallet/identities/details.ts';
import { t } from '../i18n/t.ts';
import { TextArea, TextField } from '../kit/field.tsx';
import { FormDialog, Opener } from '../kit/form-dialog.tsx';
import { Panel } from '../kit/panel.tsx';
import { LongForeign } from '../text/foreign.tsx';
import { fragmentOf, REFUSALS } from './words.ts';

const asText = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** What `asText` wrote: a list or an object is JSON, anything else is itself. */
const fromText = (text: string, what: string): unknown => (/^\s*[[{]/.test(text) ? parseJson(text, what) : text.trim());

function ServiceDialog({ did, service, onClose }: { did: string; service?: Service; onClose: () => void }): ReactNode {
  const { id: replaces, type: oldType = '', serviceEndpoint = '', ...oldOthers } = service ?? {};
  const [name, setName] = useState(fragmentOf(replaces ?? ''));
  const [type, setType] = useState(asText(oldType));
  const [endpoint, setEndpoint] = useState(asText(serviceEndpoint));
  const [others, setOthers] = useState(Object.keys(oldOthers).length > 0 ? asText(oldOthers) : '');
  const save = async (): Promise<void> => {
    const next = {
      ...(others.trim() !== '' && parseJsonObject(others, 'The field for more properties')),
      id: name.trim(),
      type: fromText(type, 'The type'),
      serviceEndpoint: fromText(endpoint, 'The address'),
    };
    await call('identities.edit', { did, edit: { kind: 'saveService', service: next, replaces } });
  };
  return (
    <FormDialog
      reasons={REFUSALS}
      title={t(service ? 'identities.editService' : 'identities.addService')}
      onSubmit={save}
      onClose={onClose}
    >
      <TextField
        label={t('identities.serviceId')}
        hint={t('identities.serviceIdHint')}
        value={name}
        onChange={setName}
      />
      <TextField
        label={t('identities.serviceType')}
        hint={t('identities.serviceTypeHint')}
        value={type}
        onChange={setType}
      />
      <TextField
        label={t('identities.serviceEndpoint')}
        hint={t('identities.serviceEndpointHint')}
        dir="ltr"
        value={endpoint}
        onChange={setEndpoint}
      />
      <TextArea
        label={t('identities.serviceOthers')}
        hint={t('identities.serviceOthersHint')}
        rows={2}
        dir="ltr"
        value={others}
        onChange={setOthers}
      />
    </FormDialog>
  );
}

export function ServiceSummary({ service: { type, serviceEndpoint } }: { service: Service }): ReactNode {
  return (
    <>
      <p>
        <LongForeign text={asList(type).join(', ')} />
      </p>
      <code className="muted" dir="ltr">
        <LongForeign text={asText(serviceEndpoint)} />
      </code>
    </>
  );
}

function ServiceRow({ did, service, editable }: { did: string; service: Service; editable: boolean }): ReactNode {
  const nameId = useId();
  const remove = (): Promise<void> => call('identities.edit', { did, edit: { kind: 'removeService', id: service.id } });
  return (
    <li>
      <div className="grow" id={nameId}>
        <ServiceSummary service={service} />
      </div>
      {editable && (
        <>
          <Opener label={t('identities.edit')} compact aria-describedby={nameId}>
            {(close) => <ServiceDialog did={did} service={service} onClose={close} />}
          </Opener>
          <Opener label={t('identities.removeService')} compact aria-describedby={nameId}>
            {(close) => (
              <FormDialog
                reasons={REFUSALS}
                title={t('identities.removeServiceTitle')}
                submitLabel={t('identities.removeServiceConfirm')}
                danger
                onSubmit={remove}
                onClose={close}
              >
                <div>
                  <ServiceSummary service={service} />
                </div>
              </FormDialog>
            )}
          </Opener>
        </>
      )}
    </li>
  );
}

export function ServicesPanel({ identity: { did, document, frozen } }: { identity: IdentityDetails }): ReactNode {
  const services = document.service ?? [];
  if (frozen && services.length === 0) return null;
  const add = !frozen && (
    <Opener label={t('identities.addService')} icon={Plus} compact>
      {(close) => <ServiceDialog did={did} onClose={close} />}
    </Opener>
  );
  return (
    <Panel title={t('identities.services')} description={t('identities.servicesHint')} action={add}>
      {services.length > 0 && (
        <ul className="identity-parts">
          {services.map((service) => (
            <ServiceRow key={service.id} did={did} service={service} editable={!frozen} />
          ))}
        </ul>
      )}
    </Panel>
  );
}

import { Plus } from 'lucide-react';
import { type ReactNode, useId, useState } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { IdentityDetails, KeyView } from '../../lib/wallet/identities/details.ts';
import { formatList } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Select } from '../kit/field.tsx';
import { FormDialog, Opener } from '../kit/form-dialog.tsx';
import { Panel } from '../kit/panel.tsx';
import { Foreign, LongForeign } from '../text/foreign.tsx';
import { fragmentOf, REFUSALS } from './words.ts';

export const SIGNING_KEY_TYPES = ['Ed25519', 'P-256', 'secp256k1'] as const;
const KEY_TYPES_FOR = { signing: SIGNING_KEY_TYPES, encryption: ['X25519', 'P-256'] } as const;
const USES = ['signing', 'encryption'] as const;

function AddKeyDialog({ did, onClose }: { did: string; onClose: () => void }): ReactNode {
  const [use, setUse] = useState<(typeof USES)[number]>('signing');
  const [wanted, setWanted] = useState<string>();
  const keyTypes = KEY_TYPES_FOR[use];
  const keyType = keyTypes.find((type) => type === wanted) ?? keyTypes[0];
  const add = (): Promise<void> => call('identities.edit', { did, edit: { kind: 'addKey', use, keyType } });
  return (
    <FormDialog reasons={REFUSALS} title={t('identities.addKey')} onSubmit={add} onClose={onClose}>
      <Select
        label={t('identities.keyUse')}
        value={use}
        options={USES.map((value) => ({ value, label: t(`identities.use-${value}`) }))}
        onChange={setUse}
      />
      <Select
        label={t('identities.keyType')}
        value={keyType}
        options={keyTypes.map((value) => ({ value, label: value }))}
        onChange={setWanted}
      />
    </FormDialog>
  );
}

function KeyRow({ did, entry, editable }: { did: string; entry: KeyView; editable: boolean }): ReactNode {
  const { id, keyType = t('identities.unknownKey'), purposes, permanent } = entry;
  const nameId = useId();
  // The two capability relationships share their words.
  const uses = new Set(purposes.map((purpose) => t(`identities.purpose-${purpose}`)));
  return (
    <li>
      <div className="grow" id={nameId}>
        <p>
          <strong>
            <Foreign text={keyType} />
          </strong>{' '}
          <span className="muted">{formatList([...uses])}</span>
        </p>
        <code className="muted" dir="ltr">
          <LongForeign text={`#${fragmentOf(id)}`} />
        </code>
        {permanent && <p className="muted small">{t('identities.permanentKey')}</p>}
      </div>
      {editable &&
        !permanent &&
        (['rotateKey', 'removeKey'] as const).map((kind) => (
          <Opener key={kind} label={t(`identities.${kind}`)} compact aria-describedby={nameId}>
            {(close) => (
              <FormDialog
                reasons={REFUSALS}
                title={t(`identities.${kind}Title`)}
                submitLabel={t(`identities.${kind}Confirm`)}
                danger
                onSubmit={() => call('identities.edit', { did, edit: { kind, id } })}
                onClose={close}
              >
                <p>{t('identities.retiredKeyHint')}</p>
              </FormDialog>
            )}
          </Opener>
        ))}
    </li>
  );
}

export function KeysPanel({ identity: { did, keys, frozen } }: { identity: IdentityDetails }): ReactNode {
  const add = !frozen && (
    <Opener label={t('identities.addKey')} icon={Plus} compact>
      {(close) => <AddKeyDialog did={did} onClose={close} />}
    </Opener>
  );
  return (
    <Panel title={t('identities.keys')} description={t('identities.keysHint')} action={add}>
      <ul className="identity-parts">
        {keys.map((entry) => (
          <KeyRow key={entry.id} did={did} entry={entry} editable={!frozen} />
        ))}
      </ul>
    </Panel>
  );
}

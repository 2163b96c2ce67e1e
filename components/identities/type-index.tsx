import { Pencil } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { IdentityDetails } from '../../lib/wallet/identities/details.ts';
import { formatList } from '../i18n/format.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { Checkbox } from '../kit/choice.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { Select } from '../kit/field.tsx';
import { FormDialog, Opener } from '../kit/form-dialog.tsx';
import { Panel } from '../kit/panel.tsx';
import { useAction } from '../kit/use-action.ts';
import { Identifier } from '../text/foreign.tsx';
import { REFUSALS } from './words.ts';

/** The did:dht registry of indexed types. */
const TYPES = [0, 1, 2, 3, 4, 5, 6, 7] as const;

function typeName(type: number): string {
  const known = TYPES.find((candidate) => candidate === type);
  return known === undefined ? String(type) : t(`identities.type-${known}`);
}

function TypesDialog({ identity, onClose }: { identity: IdentityDetails; onClose: () => void }): ReactNode {
  const [types, setTypes] = useState(identity.types);
  const save = (): Promise<void> => call('identities.edit', { did: identity.did, edit: { kind: 'types', types } });
  return (
    <FormDialog reasons={REFUSALS} title={t('identities.types')} onSubmit={save} onClose={onClose}>
      {[...new Set([...TYPES, ...identity.types])].map((type) => (
        <Checkbox
          key={type}
          label={typeName(type)}
          checked={types.includes(type)}
          onChange={(checked) => setTypes(checked ? [...types, type] : types.filter((other) => other !== type))}
        />
      ))}
    </FormDialog>
  );
}

export function TypesPanel({ identity }: { identity: IdentityDetails }): ReactNode {
  const edit = (
    <Opener label={t('identities.editTypes')} icon={Pencil} compact>
      {(close) => <TypesDialog identity={identity} onClose={close} />}
    </Opener>
  );
  return (
    <Panel title={t('identities.types')} description={t('identities.typesHint')} action={edit}>
      {identity.types.length > 0 && <p>{formatList(identity.types.map(typeName))}</p>}
    </Panel>
  );
}

export function TypeIndex({ onChoose }: { onChoose: (did: string) => void }): ReactNode {
  const [type, setType] = useState<number>(1);
  const search = useAction(async (offset: number) => ({ type, ...(await call('dids.byType.get', { type, offset })) }));
  const found = search.result?.type === type ? search.result : undefined;
  const next = found?.next ?? 0;
  const action = (
    <Button compact busy={search.busy} onClick={() => search.run(next)}>
      {t(next > 0 ? 'identities.browseNext' : 'identities.browse')}
    </Button>
  );
  return (
    <Panel title={t('identities.directory')} description={t('identities.directoryHint')} action={action}>
      <div className="row">
        <Select
          label={t('identities.category')}
          value={type}
          options={TYPES.map((value) => ({ value, label: typeName(value) }))}
          onChange={setType}
        />
      </div>
      <ErrorNotice error={search.error} reasons={REFUSALS} />
      {found && (
        <p className="muted" role="status">
          {t('identities.listed', { count: found.dids.length, gateway: found.gateway })}
        </p>
      )}
      {found && found.dids.length > 0 && (
        <ul className="identity-parts">
          {found.dids.map((did) => (
            <li key={did}>
              <div className="grow">
                <Identifier value={did} />
              </div>
              <Button compact onClick={() => onChoose(did)}>
                {t('identities.show')}
              </Button>
            </li>
          ))}
        </ul>
      )}
    </Panel>
  );
}

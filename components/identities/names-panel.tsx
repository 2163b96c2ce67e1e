import { Pencil } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { DidDocument } from '../../lib/dids/document.ts';
import { call } from '../../lib/protocol/screen-client.ts';
import type { IdentityDetails } from '../../lib/wallet/identities/details.ts';
import { Fact, Facts } from '../claims/claim-list.tsx';
import { t } from '../i18n/t.ts';
import { TextArea, TextField } from '../kit/field.tsx';
import { FormDialog, Opener } from '../kit/form-dialog.tsx';
import { Panel } from '../kit/panel.tsx';
import { LongForeign } from '../text/foreign.tsx';
import { linesOf, REFUSALS } from './words.ts';

function aliasOf(document: DidDocument): string {
  return 'alias' in document && typeof document.alias === 'string' ? document.alias : '';
}

function NamesDialog({ identity, onClose }: { identity: IdentityDetails; onClose: () => void }): ReactNode {
  const { did, document, files } = identity;
  const [alias, setAlias] = useState(aliasOf(document));
  const [others, setOthers] = useState(document.alsoKnownAs?.join('\n') ?? '');
  const save = (): Promise<void> =>
    call('identities.edit', { did, edit: { kind: 'names', alias, alsoKnownAs: linesOf(others) } });
  return (
    <FormDialog reasons={REFUSALS} title={t('identities.names')} onSubmit={save} onClose={onClose}>
      {files.length > 0 && (
        <TextField label={t('identities.alias')} hint={t('identities.aliasHint')} value={alias} onChange={setAlias} />
      )}
      <TextArea
        label={t('identities.alsoKnownAs')}
        hint={t('identities.alsoKnownAsHint')}
        rows={3}
        dir="ltr"
        value={others}
        onChange={setOthers}
      />
    </FormDialog>
  );
}

/** Rows for `Facts`. */
export function NameFacts({ document }: { document: DidDocument }): ReactNode {
  const [alias, others] = [aliasOf(document), document.alsoKnownAs ?? []];
  return (
    <>
      {alias && (
        <Fact name={t('identities.alias')}>
          <LongForeign text={alias} />
        </Fact>
      )}
      {others.length > 0 && (
        <Fact name={t('identities.alsoKnownAs')}>
          <LongForeign text={others.join('\n')} />
        </Fact>
      )}
    </>
  );
}

export function NamesPanel({ identity }: { identity: IdentityDetails }): ReactNode {
  const { method, document, frozen } = identity;
  // A Sidetree document has room for keys and services alone.
  const editable = !frozen && method !== 'ion';
  const hasNames = aliasOf(document) !== '' || Boolean(document.alsoKnownAs?.length);
  if (!editable && !hasNames) return null;
  const edit = editable && (
    <Opener label={t('identities.editNames')} icon={Pencil} compact>
      {(close) => <NamesDialog identity={identity} onClose={close} />}
    </Opener>
  );
  return (
    <Panel title={t('identities.names')} description={t('identities.namesHint')} action={edit}>
      {hasNames && (
        <Facts>
          <NameFacts document={document} />
        </Facts>
      )}
    </Panel>
  );
}

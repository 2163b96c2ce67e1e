import { type ReactNode, useId } from 'react';
import type { QueryView, Selection, SharingView } from '../../lib/wallet/sharing/view.ts';
import type { CredentialSummary } from '../../lib/wallet/view-models.ts';
import { CredentialRow } from '../cards/credential-card.tsx';
import { claimText } from '../claims/value-words.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { Checkbox, Radio } from '../kit/choice.tsx';
import { Disclosure } from '../kit/disclosure.tsx';
import { Foreign } from '../text/foreign.tsx';
import { select } from './selections.ts';

/** More than this would push what is sent out of sight. */
const LISTED_IN_FULL = 3;

export interface SharingProps {
  view: SharingView;
  selections: Selection[];
  onChange: (selections: Selection[]) => void;
  onMore: () => void;
}

function Preview({ credential }: { credential: CredentialSummary }): ReactNode {
  return (
    <span className="truncate offer-preview">
      <Foreign text={credential.preview.map(claimText).join(' · ')} />
    </span>
  );
}

export function OfferChooser(props: SharingProps & { query: QueryView; required: boolean }): ReactNode {
  const { view, query, required, selections, onChange, onMore } = props;
  const group = useId();
  const offered = query.offers.flatMap(({ credentialId }) => view.credentials[credentialId] ?? []);
  const picks = selections.filter(({ queryId }) => queryId === query.id);
  const picked = offered.filter(({ id }) => picks.some(({ credentialId }) => credentialId === id));
  const onlyPick = picked.length === 1 ? picked[0] : undefined;
  const isDefault = view.defaults.some(({ queryId }) => queryId === query.id);
  if (onlyPick && offered.length === 1 && required && isDefault) return <CredentialRow credential={onlyPick} />;

  const drop = (dropped: Selection[]): void => onChange(selections.filter((one) => !dropped.includes(one)));
  const Option = query.multiple || offered.length === 1 ? Checkbox : Radio;
  const options = (
    <fieldset className="options offers">
      <legend className="visually-hidden">{t('sharing.chooseAmong')}</legend>
      {offered.map((credential) => (
        <Option
          key={credential.id}
          name={group}
          label={<CredentialRow credential={credential} />}
          hint={offered.length > 1 && <Preview credential={credential} />}
          checked={picked.includes(credential)}
          onChange={(checked) =>
            checked
              ? onChange(select(view, selections, query.id, credential.id))
              : drop(picks.filter(({ credentialId }) => credentialId === credential.id))
          }
        />
      ))}
      {Option === Radio && !required && (
        <Radio name={group} label={t('sharing.leaveOut')} checked={picks.length === 0} onChange={() => drop(picks)} />
      )}
      {query.more > 0 && (
        <Button compact onClick={onMore}>
          {t('kit.showMore')}
        </Button>
      )}
    </fieldset>
  );
  if (offered.length <= LISTED_IN_FULL) return options;
  return (
    <>
      {onlyPick && <CredentialRow credential={onlyPick} />}
      <Disclosure
        summary={t(query.uncounted ? 'sharing.chooseAmongMany' : 'sharing.chooseOther', {
          count: offered.length + query.more,
        })}
      >
        {options}
      </Disclosure>
    </>
  );
}

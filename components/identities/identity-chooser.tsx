import { UserRound } from 'lucide-react';
import type { ReactNode } from 'react';
import type { IdentityOption } from '../../lib/wallet/identities/options.ts';
import { t } from '../i18n/t.ts';
import { Tile } from '../kit/badge.tsx';
import { Radio } from '../kit/choice.tsx';
import { IdentityName } from './identity-name.tsx';
import { PublicationBadge } from './publication-badge.tsx';

const HINTS = {
  new: 'consent.scopeNewHint',
  site: 'consent.scopeSiteHint',
  shared: 'consent.scopeSharedHint',
  deleted: 'identities.scopeDeletedHint',
} as const;

function optionName({ identity, scope }: IdentityOption): ReactNode {
  if (scope === 'new') return t('consent.scopeNew');
  if (!identity.derivedFor || identity.label) return <IdentityName identity={identity} />;
  const number = identity.derivedFor.counter + 1;
  if (scope === 'deleted') return t('identities.scopeDeleted', { number });
  return number === 1 ? t('consent.scopeSite') : t('consent.scopeSiteNumbered', { number });
}

function OptionHint({ option: { scope, publication } }: { option: IdentityOption }): ReactNode {
  return (
    <>
      {publication !== 'ready' && (
        <>
          <PublicationBadge publication={publication} />
          <p>{t('identities.mayBeRefused')}</p>
        </>
      )}
      <p>{t(HINTS[scope])}</p>
    </>
  );
}

interface ChooserProps {
  options: IdentityOption[];
  chosen: IdentityOption;
  onChoose: (did: string) => void;
}

export function IdentityChooser({ options, chosen, onChoose }: ChooserProps): ReactNode {
  if (options.length === 1) {
    return (
      <div className="list list-row">
        <Tile icon={UserRound} />
        <div className="grow">
          <strong>{optionName(chosen)}</strong>
          <div className="muted small">
            <OptionHint option={chosen} />
          </div>
        </div>
      </div>
    );
  }
  return (
    <div className="panel">
      <fieldset className="options">
        <legend>{t('consent.connectAs')}</legend>
        {options.map((option) => (
          <Radio
            key={option.identity.did}
            name="identity"
            label={<strong>{optionName(option)}</strong>}
            hint={<OptionHint option={option} />}
            checked={option === chosen}
            onChange={() => onChoose(option.identity.did)}
          />
        ))}
      </fieldset>
    </div>
  );
}

import { Check, EyeOff, ListChecks, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CredentialView, IdentityView } from '../../lib/wallet/view-models.ts';
import { IssuerFact } from '../cards/issuer.tsx';
import { StateNotice } from '../cards/state.tsx';
import { ClaimList, Fact, Facts } from '../claims/claim-list.tsx';
import { claimName } from '../claims/claim-words.ts';
import { t } from '../i18n/t.ts';
import { IdentityName } from '../identities/identity-name.tsx';
import type { Tone } from '../kit/badge.tsx';
import { Checkbox } from '../kit/choice.tsx';
import { Disclosure } from '../kit/disclosure.tsx';
import { Foreign, LongForeign, Quote } from '../text/foreign.tsx';
import type { ClaimGroups, FatedClaim } from './claim-groups.ts';

interface DisclosedProps {
  groups: ClaimGroups;
  credential: CredentialView;
  /** Who signs the presentation. */
  holder: IdentityView | undefined;
  switchedOn: number[];
  onSwitch: (switchedOn: number[]) => void;
}

function noted(claim: FatedClaim): FatedClaim & { note: ReactNode } {
  const note = (
    <>
      {claim.purpose && <Quote caption={t('consent.siteSays')} text={claim.purpose} />}
      {claim.retained && <p className="muted small">{t('sharing.retained')}</p>}
    </>
  );
  return { ...claim, note };
}

function Group({
  tone,
  icon: Icon,
  title,
  children,
}: {
  tone: Tone;
  icon: LucideIcon;
  title: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div>
      <h3 className={`fate tone-${tone}`}>
        <Icon />
        {title}
      </h3>
      {children}
    </div>
  );
}

/** Each claim of one chosen credential, under what will happen to it. */
export function Disclosed(props: DisclosedProps): ReactNode {
  const { groups, credential, holder, switchedOn, onSwitch } = props;
  const { asked, switches, unasked, hidden, routine } = groups;
  return (
    <>
      <StateNotice state={credential.state} />
      {asked.length > 0 && (
        <Group tone="good" icon={Check} title={t('sharing.asked')}>
          <ClaimList claims={asked.map(noted)} />
        </Group>
      )}
      {switches.length > 0 && (
        <Group tone="info" icon={ListChecks} title={t('sharing.yourChoice')}>
          {switches.map(({ name, index, reveals }) => (
            <div key={index} className="optional-claim">
              <Checkbox
                label={<Foreign text={claimName(name)} />}
                hint={<ClaimList claims={reveals.map(noted)} />}
                checked={switchedOn.includes(index)}
                onChange={(on) => onSwitch(on ? [...switchedOn, index] : switchedOn.filter((other) => other !== index))}
              />
            </div>
          ))}
        </Group>
      )}
      {(unasked.length > 0 || holder) && (
        <Group tone="warning" icon={TriangleAlert} title={t('sharing.notAsked')}>
          {unasked.length > 0 && <p className="muted small">{t('sharing.notAskedHint')}</p>}
          <div className="contents">
            <ClaimList claims={unasked} />
            {holder && (
              <Facts>
                <Fact name={t('sharing.holder')}>
                  <IdentityName identity={holder} />
                  <p className="muted small">{t('sharing.holderHint')}</p>
                </Fact>
              </Facts>
            )}
          </div>
        </Group>
      )}
      {hidden.length > 0 && (
        <Group tone="neutral" icon={EyeOff} title={t('sharing.hidden')}>
          <p className="muted">
            <LongForeign text={hidden.map(({ name }) => claimName(name)).join(' · ')} />
          </p>
        </Group>
      )}
      <Disclosure summary={t('sharing.routine')}>
        <div className="contents">
          <Facts>
            <IssuerFact credential={credential} />
          </Facts>
          <ClaimList claims={routine} />
        </div>
      </Disclosure>
    </>
  );
}

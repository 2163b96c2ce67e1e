import { Archive, ArrowUpRight, EyeOff, ListChecks, type LucideIcon, Plus, UserRound } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { CredentialView, IdentityView } from '../../lib/wallet/view-models.ts';
import { IssuerFact } from '../cards/issuer.tsx';
import { StateNotice } from '../cards/state.tsx';
import { ClaimList, Facts } from '../claims/claim-list.tsx';
import { titlesOfPart } from '../claims/claim-rows.ts';
import { claimName } from '../claims/claim-words.ts';
import { rich, t } from '../i18n/t.ts';
import { IdentityName } from '../identities/identity-name.tsx';
import { Badge, type Tone } from '../kit/badge.tsx';
import { Checkbox } from '../kit/choice.tsx';
import { Disclosure } from '../kit/disclosure.tsx';
import { Foreign, LongForeign, Quote } from '../text/foreign.tsx';
import type { ClaimGroups, FatedClaim } from './claim-groups.ts';
import { Unasked } from './unasked.tsx';

interface DisclosedProps {
  groups: ClaimGroups;
  credential: CredentialView;
  /** Who signs the presentation. A card's own key goes unnamed: `linkability` says what it gives away. */
  holder: IdentityView | undefined;
  linkability: ReactNode;
  switchedOn: number[];
  onSwitch: (switchedOn: number[]) => void;
}

/** More would push the rest out of sight. */
const HIDDEN_NAMED = 4;

function noted(claim: FatedClaim): FatedClaim & { note: ReactNode } {
  const note = (
    <>
      {claim.retained && (
        <span className="retained">
          <Badge tone="info" icon={Archive}>
            {t('sharing.retainedMark')}
          </Badge>
        </span>
      )}
      {claim.unprovable && <p className="unprovable small">{t('sharing.unprovable')}</p>}
      {claim.purpose && <Quote caption={t('consent.siteSays')} text={claim.purpose} />}
    </>
  );
  return { ...claim, note };
}

interface GroupProps {
  tone: Tone;
  icon: LucideIcon;
  title: string;
  children: ReactNode;
}

function Group({ tone, icon: Icon, title, children }: GroupProps): ReactNode {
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

function HiddenNames({ titles }: { titles: string[] }): ReactNode {
  const [expanded, setExpanded] = useState(false);
  const named = expanded || titles.length <= HIDDEN_NAMED + 1 ? titles : titles.slice(0, HIDDEN_NAMED);
  return (
    <p className="muted small">
      <LongForeign text={named.join(' · ')} />{' '}
      {titles.length > HIDDEN_NAMED + 1 && (
        <button type="button" className="text-button" aria-expanded={expanded} onClick={() => setExpanded(!expanded)}>
          {expanded ? t('sharing.fewer') : t('sharing.andMore', { count: titles.length - named.length })}
        </button>
      )}
    </p>
  );
}

/** Each claim of one chosen credential: first what the site gets, then what stays private. */
export function Disclosed(props: DisclosedProps): ReactNode {
  const { groups, credential, holder, linkability, switchedOn, onSwitch } = props;
  const { asked, identifying, switches, unasked, hidden, routine } = groups;
  return (
    <>
      <StateNotice state={credential.state} />
      {asked.length > 0 && (
        <Group tone="info" icon={ArrowUpRight} title={t('sharing.asked')}>
          <ClaimList claims={asked.map(noted)} />
        </Group>
      )}
      {unasked.length > 0 && (
        <Group tone="info" icon={Plus} title={t('sharing.notAsked')}>
          <Unasked claims={unasked} all={credential.claims} />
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
      {hidden.length > 0 && (
        <Group tone="good" icon={EyeOff} title={t('sharing.hidden')}>
          <HiddenNames titles={titlesOfPart(hidden, credential.claims)} />
        </Group>
      )}
      <div className="small-print">
        {linkability}
        {holder && !holder.ownKey && (
          <p className="presenter muted small">
            <UserRound />
            <span className="grow">
              {rich('sharing.presentedAs', { identity: <IdentityName identity={holder} /> })}
            </span>
          </p>
        )}
        <Disclosure summary={t('sharing.routine')}>
          <div className="contents">
            <Facts>
              <IssuerFact credential={credential} />
            </Facts>
            <ClaimList claims={[...identifying.map(noted), ...routine]} />
          </div>
        </Disclosure>
      </div>
    </>
  );
}

import { Check, EyeOff, ListChecks, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ClaimFate, Offer } from '../../lib/wallet/sharing/view.ts';
import type { ClaimView, CredentialView, IdentityView } from '../../lib/wallet/view-models.ts';
import { IssuerFact } from '../cards/issuer.tsx';
import { StateNotice } from '../cards/state.tsx';
import { ClaimList, Fact, Facts } from '../claims/claim-list.tsx';
import { claimName } from '../claims/claim-words.ts';
import { isRoutine } from '../../lib/wallet/credentials/routine.ts';
import { t } from '../i18n/t.ts';
import { IdentityName } from '../identities/identity-name.tsx';
import type { Tone } from '../kit/badge.tsx';
import { Checkbox } from '../kit/choice.tsx';
import { Disclosure } from '../kit/disclosure.tsx';
import { Foreign, LongForeign, Quote } from '../text/foreign.tsx';

interface DisclosedProps {
  offer: Offer;
  credential: CredentialView;
  /** Who signs the presentation. */
  holder: IdentityView | undefined;
  switchedOn: number[];
  /** Such a claim is listed where it is sent, and is neither hidden nor the person's choice here. */
  isSentElsewhere: (place: number) => boolean;
  onSwitch: (switchedOn: number[]) => void;
}

function noteOn({ purpose, retained }: ClaimFate): ReactNode {
  return (
    <>
      {purpose && <Quote caption={t('consent.siteSays')} text={purpose} />}
      {retained && <p className="muted small">{t('sharing.retained')}</p>}
    </>
  );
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
  const { offer, credential, holder, switchedOn, isSentElsewhere, onSwitch } = props;
  const claims = credential.claims.map((claim, place): ClaimView & ClaimFate & { note: ReactNode } => {
    const fate = offer.fates[place] ?? { asked: false, sent: 'always' };
    return { ...claim, ...fate, note: noteOn(fate) };
  });
  const always = claims.filter(({ sent }) => sent === 'always');
  const asked = always.filter((claim) => claim.asked && !isRoutine(claim));
  const unasked = always.filter((claim) => !claim.asked && !isRoutine(claim));
  const hidden = claims.filter(({ sent }, place) => sent !== 'always' && sent.length === 0 && !isSentElsewhere(place));
  const switches = offer.optional
    .map(({ name }, index) => ({
      name,
      index,
      reveals: claims.filter(
        ({ sent }, place) =>
          sent !== 'always' && sent.includes(index) && (switchedOn.includes(index) || !isSentElsewhere(place)),
      ),
    }))
    .filter(({ reveals }) => reveals.length > 0);
  return (
    <>
      <StateNotice state={credential.state} />
      {asked.length > 0 && (
        <Group tone="good" icon={Check} title={t('sharing.asked')}>
          <ClaimList claims={asked} />
        </Group>
      )}
      {switches.length > 0 && (
        <Group tone="info" icon={ListChecks} title={t('sharing.yourChoice')}>
          {switches.map(({ name, index, reveals }) => (
            <div key={index} className="optional-claim">
              <Checkbox
                label={<Foreign text={claimName(name)} />}
                hint={<ClaimList claims={reveals} />}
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
          <ClaimList claims={always.filter(isRoutine)} />
        </div>
      </Disclosure>
    </>
  );
}

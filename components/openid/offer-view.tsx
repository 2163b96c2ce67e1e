import { type ReactNode, useState } from 'react';
import type { TransactionCodePrompt } from '../../lib/exchange/openid4vci/issuance.ts';
import type { OfferView as View } from '../../lib/wallet/openid/offer.ts';
import { CredentialRow } from '../cards/credential-card.tsx';
import { IssuerNotes } from '../cards/issuer.tsx';
import { Decision, type ViewProps } from '../consent/decision.tsx';
import { type MessageKey, rich, t } from '../i18n/t.ts';
import { TextField } from '../kit/field.tsx';
import { Notice } from '../kit/notice.tsx';
import { Quote } from '../text/foreign.tsx';
import { LookAlikeWarning, Origin } from '../text/origin.tsx';
import { AnotherWallet } from './another-wallet.tsx';
import { ClientStep } from './client-step.tsx';
import { OtherTypes } from './other-types.tsx';
import { Problem } from './problem.tsx';
import { SignInStep } from './sign-in-step.tsx';

type OfferProps = Pick<ViewProps<'offer' | 'offerLink'>, 'prompt'>;

const ADVICE: Record<string, MessageKey> = {
  offerExpired: 'openid.offerExpired',
  accessExpired: 'openid.offerExpired',
  keyAttestation: 'openid.keyAttestationRefused',
  unknownClient: 'openid.unknownClient',
  issuerRefused: 'openid.issuerRefused',
};

const OBSTACLES: Record<string, MessageKey> = {
  keyAttestation: 'openid.needsCertifiedWallet',
  walletAttestation: 'openid.needsCertifiedWallet',
};

const bringIntoView = (box: HTMLElement | null): void => void box?.scrollIntoView({ block: 'nearest' });

function OfferedPanel({ issuer: id, offered }: { issuer: string; offered: View['credentials'][number] }): ReactNode {
  const issuer = { id, offeredAt: id };
  return (
    <div className="panel stack tight">
      <CredentialRow credential={{ ...offered, issuer, state: 'valid', preview: [] }} />
      {offered.description && <Quote caption={t('openid.issuerSays')} text={offered.description} />}
      <IssuerNotes credential={{ issuer, display: offered.display }} />
    </div>
  );
}

interface CodeFieldProps {
  asked: TransactionCodePrompt;
  wrong: boolean;
  value: string;
  onChange: (value: string) => void;
}

function CodeField({ asked: { inputMode, length, description }, wrong, ...field }: CodeFieldProps): ReactNode {
  return (
    <div className="panel stack">
      {description && <Quote caption={t('openid.issuerSays')} text={description} />}
      <TextField
        label={t('openid.code')}
        inputMode={inputMode}
        hint={[length && t('openid.codeLength', { count: length }), t('openid.codeHint')].filter(Boolean).join(' ')}
        error={wrong && t('openid.wrongCode')}
        {...field}
      />
    </div>
  );
}

function Offer({ prompt, view }: OfferProps & { view: View }): ReactNode {
  const { credentials, skipped, transactionCode: asked, signIn, client, otherTypes, failure } = view;
  const [chosenClient, setChosenClient] = useState({ clientId: client.clientId, signs: client.signs });
  const mayNeedClient = Boolean(signIn || client.demand || client.clientId || failure?.reason === 'unknownClient');
  const keepOtherTypes = otherTypes.length > 0;
  const [typed, setTyped] = useState('');
  // People copy the spaces that group the digits.
  const code = asked?.inputMode === 'numeric' ? typed.replace(/\s/g, '') : typed.trim();
  const isComplete = !asked || (code !== '' && code.length === (asked.length ?? code.length));
  const wrongCode = failure?.reason === 'wrongTransactionCode';
  // The refusal is about what was sent, so it goes once something else is typed.
  const [sent, setSent] = useState(typed);
  const isUnspent = !failure || wrongCode || failure.reason === 'unknownClient';
  const issuer = new URL(view.issuer).origin;
  return (
    <Decision
      prompt={prompt}
      asks={t('consent.saveAsks', { count: credentials.length })}
      approveLabel={t(keepOtherTypes ? 'openid.keepAnyway' : 'consent.save')}
      choice={
        isComplete || keepOtherTypes ? { transactionCode: code, client: chosenClient, keepOtherTypes } : undefined
      }
      onAnswered={() => setSent(typed)}
    >
      {failure && !wrongCode && failure.reason !== 'otherType' && (
        <Problem failure={failure} advice={ADVICE[failure.reason ?? '']} />
      )}
      {keepOtherTypes && (
        <div ref={bringIntoView}>
          <Notice tone="danger">
            <OtherTypes list={otherTypes} />
          </Notice>
        </div>
      )}
      {view.asksForKeyAttestation && !failure && <Notice tone="warning">{t('openid.keyAttestation')}</Notice>}
      {client.demand && !client.clientId && !failure && (
        <Notice tone="warning">
          {t(client.demand === 'registeredKey' ? 'openid.wantsRegistration' : 'openid.wantsSecret')}
        </Notice>
      )}
      {issuer !== prompt.origin && (
        <>
          <Notice>
            {rich('openid.otherIssuer', {
              site: <Origin origin={prompt.origin} />,
              issuer: <Origin origin={issuer} />,
            })}
          </Notice>
          <LookAlikeWarning origin={issuer} />
        </>
      )}
      {signIn && <SignInStep id={prompt.id} {...signIn} />}
      {asked && <CodeField asked={asked} wrong={wrongCode && typed === sent} value={typed} onChange={setTyped} />}
      {credentials.map((offered) => (
        <OfferedPanel key={offered.id} issuer={view.issuer} offered={offered} />
      ))}
      {skipped > 0 && <Notice tone="warning">{t('openid.skipped', { count: skipped })}</Notice>}
      {mayNeedClient && !keepOtherTypes && (
        <ClientStep
          id={prompt.id}
          client={client}
          redirectUri={signIn?.redirectUri}
          value={chosenClient}
          onChange={setChosenClient}
        />
      )}
      <p className="muted small">{t('openid.fetchedOnSave')}</p>
      {isUnspent && <AnotherWallet prompt={prompt} />}
    </Decision>
  );
}

export function OfferView({ prompt }: OfferProps): ReactNode {
  const { view } = prompt;
  if (!('problem' in view)) return <Offer prompt={prompt} view={view} />;
  return (
    <Decision prompt={prompt} asks={t('openid.unusableOffer')} approveLabel={t('consent.save')} choice={undefined}>
      <Problem failure={view.problem} advice={OBSTACLES[view.problem.reason ?? ''] ?? 'openid.nothingShared'} />
      <AnotherWallet prompt={prompt} />
    </Decision>
  );
}

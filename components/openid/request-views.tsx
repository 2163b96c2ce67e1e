import type { ReactNode } from 'react';
import type { PresentingView } from '../../lib/wallet/openid/presenting.ts';
import type { Waiting } from '../../lib/wallet/requests/kind.ts';
import type { ViewOf } from '../../lib/wallet/requests/kinds.ts';
import type { Failure } from '../../lib/wallet/requests/outcome.ts';
import { Decision, type ViewProps } from '../consent/decision.tsx';
import { t } from '../i18n/t.ts';
import { Notice } from '../kit/notice.tsx';
import { SendsNothing } from '../sharing/outcome.tsx';
import { Sharing, useSelections } from '../sharing/sharing.tsx';
import { AnotherWallet } from './another-wallet.tsx';
import { Problem } from './problem.tsx';
import { VerifierPanel } from './verifier.tsx';

type RequestProps = ViewProps<'digitalRequest' | 'linkRequest'>;
type LinkView = Extract<ViewOf<'linkRequest'>, PresentingView>;

function Unanswerable({ prompt, problem }: Pick<RequestProps, 'prompt'> & { problem: Failure }): ReactNode {
  return (
    <Decision prompt={prompt} asks={t('openid.unusableRequest')} approveLabel={t('sharing.share')} choice={undefined}>
      <Problem failure={problem} advice="openid.nothingShared" />
      <SendsNothing />
      <AnotherWallet prompt={prompt} />
    </Decision>
  );
}

function DigitalRequest({ prompt, view, onMore }: ViewProps<'digitalRequest'> & { view: PresentingView }): ReactNode {
  const { selections, choice, onChange } = useSelections(view.sharing);
  return (
    <Decision prompt={prompt} asks={t('sharing.asks')} approveLabel={t('sharing.share')} choice={choice}>
      <VerifierPanel site={prompt.origin} view={view} viaBrowser />
      <Sharing view={view.sharing} selections={selections} onChange={onChange} onMore={onMore} />
      {view.issuersUnchecked && <p className="muted small">{t('sharing.issuersUnchecked')}</p>}
      <AnotherWallet prompt={prompt} />
    </Decision>
  );
}

function LinkRequest({
  prompt,
  view,
  onMore,
}: ViewProps<'linkRequest'> & { prompt: Waiting; view: LinkView }): ReactNode {
  const { selections, choice, onChange } = useSelections(view.sharing);
  const { attempts, failure } = view;
  const interrupted = attempts > 0 && !failure;
  const advice = failure?.reason === 'verifierRefused' ? 'openid.verifierRefused' : 'openid.notDelivered';
  return (
    <Decision
      prompt={prompt}
      asks={t('sharing.asks')}
      approveLabel={t('sharing.share')}
      choice={choice && !interrupted ? { ...choice, attempts } : undefined}
    >
      {failure && <Problem key={attempts} failure={failure} advice={advice} />}
      {interrupted && <Notice tone="danger">{t('openid.sendingInterrupted')}</Notice>}
      {prompt.pasted && <Notice>{t('openid.pastedHint')}</Notice>}
      <VerifierPanel site={prompt.origin} view={view} />
      <Sharing view={view.sharing} selections={selections} onChange={onChange} onMore={onMore} />
      {view.issuersUnchecked && <p className="muted small">{t('sharing.issuersUnchecked')}</p>}
      {attempts === 0 && <AnotherWallet prompt={prompt} />}
    </Decision>
  );
}

export function DigitalRequestView(props: ViewProps<'digitalRequest'>): ReactNode {
  const { view } = props.prompt;
  return 'problem' in view ? <Unanswerable {...props} {...view} /> : <DigitalRequest {...props} view={view} />;
}

export function LinkRequestView(props: ViewProps<'linkRequest'>): ReactNode {
  const { view } = props.prompt;
  return 'problem' in view ? <Unanswerable {...props} {...view} /> : <LinkRequest {...props} view={view} />;
}

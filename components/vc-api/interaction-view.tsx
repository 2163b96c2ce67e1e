import { type ReactNode, useMemo } from 'react';
import type { Waiting } from '../../lib/wallet/requests/kind.ts';
import type { DeliveryView, QuestionView } from '../../lib/wallet/vc-api/interaction.ts';
import { Decision, type Step, type ViewProps } from '../consent/decision.tsx';
import { ConnectView } from '../consent/views/connect.tsx';
import { SaveView } from '../consent/views/save.tsx';
import { ShareView } from '../consent/views/share.tsx';
import { rich, t } from '../i18n/t.ts';
import { Notice } from '../kit/notice.tsx';
import { AnotherWallet } from '../openid/another-wallet.tsx';
import { Problem } from '../openid/problem.tsx';
import { LookAlikeWarning, Origin } from '../text/origin.tsx';

type Props = ViewProps<'interaction'>;
type Prompt = Props['prompt'] & Waiting;

/** The heading names the party, so this names whoever else has a hand in it. */
function Route({ prompt, party, recipient = party }: { prompt: Prompt; party: string; recipient?: string }): ReactNode {
  const values = {
    site: <Origin origin={prompt.origin} />,
    party: <Origin origin={party} />,
    recipient: <Origin origin={recipient} />,
  };
  return (
    <>
      {prompt.origin !== party && !prompt.pasted && <Notice tone="warning">{rich('exchange.linkFrom', values)}</Notice>}
      {prompt.pasted && <Notice>{rich('exchange.pasted', values)}</Notice>}
      {recipient !== party && (
        <>
          <Notice tone="warning">{rich('exchange.sentOn', values)}</Notice>
          <LookAlikeWarning origin={recipient} />
        </>
      )}
    </>
  );
}

function stepOfQuestion(prompt: Prompt, view: QuestionView): Step {
  const { turn, party, recipient, sent, failure } = view;
  const interrupted = sent && !failure;
  const advice = failure?.reason === 'verifierRefused' ? 'openid.verifierRefused' : 'openid.notDelivered';
  const above = (
    <>
      {failure && <Problem failure={failure} advice={advice} />}
      {interrupted && (
        <Notice tone="danger">
          {t('sharing' in view ? 'openid.sendingInterrupted' : 'exchange.connectInterrupted')}
        </Notice>
      )}
      <Route prompt={prompt} party={party} recipient={recipient} />
    </>
  );
  const below = turn === 0 && <AnotherWallet prompt={prompt} />;
  return { turn, isStuck: interrupted && 'sharing' in view, above, below };
}

function stepOfDelivery(prompt: Prompt, { turn, party, failure, isBack }: DeliveryView): Step {
  const whence = isBack ? (
    <Notice>{t('exchange.isBack')}</Notice>
  ) : (
    turn === 0 && <Route prompt={prompt} party={party} />
  );
  const above = failure ? (
    <Problem failure={failure} advice={failure.code === 'invalidCredential' ? undefined : 'exchange.notSaved'} />
  ) : (
    whence
  );
  return { turn, isStuck: false, above, below: null };
}

function viewOfStep({ prompt, onMore }: Props): ReactNode {
  const { id, view } = prompt;
  const origin = view.party ?? prompt.origin;
  if ('problem' in view) {
    const asks = t(view.party ? 'exchange.cannotGoOn' : 'openid.unusableRequest');
    return (
      <Decision prompt={{ ...prompt, origin }} asks={asks} approveLabel={t('consent.connect')} choice={undefined}>
        <Problem failure={view.problem} advice={view.party ? 'exchange.earlierStepsStand' : 'openid.nothingShared'} />
        {!view.party && <AnotherWallet prompt={prompt} />}
      </Decision>
    );
  }
  const { turn } = view;
  if (!('recipient' in view)) {
    const own = { id, origin, step: stepOfDelivery(prompt, view) };
    if (view.save) return <SaveView key={turn} prompt={{ ...own, kind: 'save', view: view.save }} onMore={onMore} />;
    return (
      <Decision
        key={turn}
        prompt={{ ...prompt, ...own }}
        asks={t('exchange.notChecked')}
        approveLabel={t('exchange.checkAgain')}
        choice={{ turn }}
      >
        {null}
      </Decision>
    );
  }
  const own = { id, origin, step: stepOfQuestion(prompt, view) };
  // What the person chose stays for another try, but not for another question.
  const key = view.askedAt;
  if ('connect' in view)
    return <ConnectView key={key} prompt={{ ...own, kind: 'connect', view: view.connect }} onMore={onMore} />;
  return <ShareView key={key} prompt={{ ...own, kind: 'share', view: view.sharing }} onMore={onMore} />;
}

/** Each step of a VC API exchange is the prompt that a site's own call would open, in the name of the party. */
export function InteractionView({ prompt, onMore }: Props): ReactNode {
  // A button is armed for one prompt object, so that must not be made anew at each drawing.
  return useMemo(() => viewOfStep({ prompt, onMore }), [prompt, onMore]);
}

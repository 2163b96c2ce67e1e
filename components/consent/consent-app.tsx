import type { JustDone } from '../../lib/wallet/requests/request-queue.ts';
import { Done, DoneToast } from './done.tsx';
import './consent.css';
import { Inbox } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { call } from '../../lib/protocol/screen-client.ts';
import type { Prompt } from '../../lib/wallet/requests/waiting-list.ts';
import { Gate } from '../access/gate.tsx';
import { Loaded } from '../data/loaded.tsx';
import { useQuery } from '../data/use-query.ts';
import { rich, t } from '../i18n/t.ts';
import { Badge } from '../kit/badge.tsx';
import { Brand } from '../kit/brand.tsx';
import { Button } from '../kit/button.tsx';
import { EmptyState } from '../kit/empty-state.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { Notice } from '../kit/notice.tsx';
import { useAction } from '../kit/use-action.ts';
import { AnotherWallet } from '../openid/another-wallet.tsx';
import { Origin } from '../text/origin.tsx';
import { CostOfRefusal, DecisionBar } from './decision.tsx';
import { Request } from './request.tsx';

function QueueHeader({ behind, done }: { behind: number; done: JustDone | undefined }): ReactNode {
  const denyAll = useAction(() => call('requests.denyAll', {}));
  return (
    <header className="row">
      <span className="grow">
        <Brand />
      </span>
      {behind > 0 && (
        <>
          <Badge tone="info">{t('consent.waiting', { count: behind })}</Badge>
          <Button compact busy={denyAll.busy} onClick={() => denyAll.run()}>
            {t('consent.denyAll')}
          </Button>
        </>
      )}
      <ErrorNotice error={denyAll.error} />
      <DoneToast done={done} />
    </header>
  );
}

interface BeforeUnlockingProps {
  prompts: Prompt[];
  hasNoWallet: boolean | undefined;
  children: ReactNode;
}

function BeforeUnlocking({ prompts, hasNoWallet, children }: BeforeUnlockingProps): ReactNode {
  const [prompt] = prompts;
  const isAtRisk = hasNoWallet && prompts.some(({ holdsIssued }) => holdsIssued);
  return (
    <>
      <main>
        {prompt && <Notice>{rich('consent.isWaiting', { site: <Origin origin={prompt.origin} /> })}</Notice>}
        {isAtRisk && <Notice tone="warning">{t('exchange.issuedNoWallet')}</Notice>}
        {children}
        {prompt && <AnotherWallet prompt={prompt} />}
      </main>
      {prompt && <DecisionBar id={prompt.id} />}
    </>
  );
}

function costOfRefusing(prompts: Prompt[]): string | undefined {
  const place = prompts.findIndex(({ holdsIssued }) => holdsIssued);
  return place < 0 ? undefined : t(place === 0 ? 'exchange.issuedAlready' : 'exchange.issuedInLine');
}

/** Shows the oldest waiting request. The background closes the window when there is none. */
export function ConsentApp(): ReactNode {
  const queue = useQuery('requests.queue', {}, ['requests']);
  const prompts = queue.data?.prompts ?? [];
  const [first, ...behind] = prompts;
  const [shownHere] = useState(() => new Set<string>());
  useEffect(() => void (first && shownHere.add(first.id)), [first, shownHere]);
  const justDone = queue.data?.justDone;
  const done = justDone && justDone.id !== first?.id && shownHere.has(justDone.id) ? justDone : undefined;
  return (
    <div className="consent">
      <QueueHeader behind={behind.length} done={first && done} />
      <CostOfRefusal value={costOfRefusing(prompts)}>
        <Gate
          frame={(screen, hasNoWallet) => (
            <BeforeUnlocking prompts={prompts} hasNoWallet={hasNoWallet}>
              {screen}
            </BeforeUnlocking>
          )}
        >
          {first && <Request key={first.id} prompt={first} />}
          {!first && done && <Done done={done} />}
          {!first && !done && (
            <main>
              <h1 className="visually-hidden">{t('manifest.extensionName')}</h1>
              <Loaded query={queue}>
                {() => (
                  <EmptyState icon={Inbox} title={t('consent.nothingTitle')}>
                    {t('consent.nothingHint')}
                  </EmptyState>
                )}
              </Loaded>
            </main>
          )}
        </Gate>
      </CostOfRefusal>
    </div>
  );
}

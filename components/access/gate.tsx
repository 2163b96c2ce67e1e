import type { ReactNode } from 'react';
import { Web5Error } from '../../lib/common/errors.ts';
import type { WalletStatus } from '../../lib/wallet/setup.ts';
import { useQuery } from '../data/use-query.ts';
import { Loading } from '../kit/loading.tsx';
import { Migrating } from './migrating.tsx';
import { Onboarding } from './onboarding.tsx';
import { StorageFault } from './storage-fault.tsx';
import { Unlock } from './unlock.tsx';

interface GateProps {
  /** Puts the screen that stands before the wallet into the page. */
  frame: (screen: ReactNode, hasNoWallet?: boolean) => ReactNode;
  /** Stands in for onboarding, unlocking and the fault screen. */
  instead?: ((status: WalletStatus) => ReactNode) | undefined;
  children: ReactNode;
}

/** Draws its children only while the wallet is unlocked, so that locking drops all that they had loaded. */
export function Gate({ frame, instead, children }: GateProps): ReactNode {
  const { data: status, error, reload } = useQuery('vault.status', {}, ['vault']);
  const migrated = useQuery('vault.migration', {}, ['migration']).data;
  if (typeof migrated === 'number') return frame(<Migrating share={migrated} />);
  if (error) return frame(<StorageFault error={error} onRetry={reload} />);
  if (instead && status && status.state !== 'unlocked') return frame(instead(status));
  switch (status?.state) {
    case undefined:
      return <Loading />;
    case 'unreadable': {
      const fault = new Web5Error('internal', 'The wallet could not be read', { reason: status.reason });
      return frame(<StorageFault error={fault} onRetry={reload} />);
    }
    case 'new':
      return frame(<Onboarding />, true);
    case 'locked':
      return frame(<Unlock />);
    case 'unlocked':
      return children;
  }
}

import './text.css';
import type { ReactNode } from 'react';
import { rich } from '../i18n/t.ts';
import { plainText } from './hidden-characters.ts';
import type { Home } from './home.ts';
import { Origin } from './origin.tsx';

/** The host, whole. A host may give paths to anyone, so a path is set apart as an account there, and may be cut. */
export function Address({ home: { origin, account } }: { home: Home }): ReactNode {
  return (
    <span className="address">
      <Origin origin={origin} />
      {account && (
        <span className="truncate small">
          {rich('kit.accountThere', { account: <bdi dir="ltr">{plainText(account)}</bdi> })}
        </span>
      )}
    </span>
  );
}

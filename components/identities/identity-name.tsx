import { UserRound } from 'lucide-react';
import type { ReactNode } from 'react';
import type { IdentityView } from '../../lib/wallet/view-models.ts';
import { rich, t } from '../i18n/t.ts';
import { Tile } from '../kit/badge.tsx';
import { Address } from '../text/address.tsx';
import { Foreign } from '../text/foreign.tsx';
import { homeOf } from '../text/home.ts';
import { Origin } from '../text/origin.tsx';

/** The person's label, or the site that it is for. The DID itself is the last resort. */
export function IdentityName({
  identity: { did, method, label, derivedFor, singleUse, ownKey },
}: {
  identity: IdentityView;
}): ReactNode {
  if (ownKey) return t('identities.ownKey');
  if (label) return <Foreign text={label} />;
  if (singleUse) return t('identities.forOneCredential');
  if (derivedFor) {
    const values = { site: <Origin origin={derivedFor.origin} />, number: derivedFor.counter + 1 };
    return rich(derivedFor.counter === 0 ? 'identities.forSite' : 'identities.forSiteNumbered', values);
  }
  const home = homeOf(did);
  if (method === 'web' && !home?.account) return <Foreign text={did} />;
  return home ? <Address home={home} /> : t('identities.unnamed', { ending: `…${did.slice(-12)}` });
}

export function IdentityRow({ caption, identity }: { caption: string; identity: IdentityView }): ReactNode {
  return (
    <div className="list list-row">
      <Tile icon={UserRound} />
      <div className="grow">
        <p className="muted small">{caption}</p>
        <IdentityName identity={identity} />
      </div>
    </div>
  );
}

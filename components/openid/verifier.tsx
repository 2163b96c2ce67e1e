import './openid.css';
import { ShieldCheck, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Verifier } from '../../lib/exchange/openid4vp/request.ts';
import type { PresentingView } from '../../lib/wallet/openid/presenting.ts';
import { rich, t } from '../i18n/t.ts';
import { Disclosure } from '../kit/disclosure.tsx';
import { Foreign, Identifier, LongForeign } from '../text/foreign.tsx';
import { LookAlikeWarning, Origin } from '../text/origin.tsx';

function Signature({ verifier: { trust, kind, name } }: { verifier: Verifier }): ReactNode {
  if (trust === 'unproven' || kind === 'origin') return <p>{t('openid.unsigned')}</p>;
  return (
    <>
      <div>
        {kind === 'did' ? (
          <Identifier value={name} />
        ) : (
          rich('openid.certificateNames', { name: <LongForeign text={name} /> })
        )}
      </div>
      <p>{t(kind === 'did' ? 'openid.provenDid' : 'openid.notOnList')}</p>
    </>
  );
}

interface VerifierProps {
  /** The page that the person is on. */
  site: string;
  view: Pick<PresentingView, 'verifier' | 'recipient'>;
  /** The request came through the browser, which says whose page made it. */
  viaBrowser?: boolean;
}

/** Anyone can sign, so a signature changes the line only under a certificate that the person trusts. */
function Proof({ view: { verifier }, viaBrowser }: VerifierProps): ReactNode {
  const { trust, kind, name, authority = '' } = verifier;
  if (trust === 'proven' && kind === 'certificate') {
    const values = {
      name: (
        <strong>
          <LongForeign text={name} />
        </strong>
      ),
      authority: <Foreign text={authority} />,
    };
    return (
      <p className="verifier-line tone-good">
        <ShieldCheck />
        <span>{rich('openid.provenCertificate', values)}</span>
      </p>
    );
  }
  return (
    <Disclosure summary={t(viaBrowser || kind === 'origin' ? 'openid.provenOrigin' : 'openid.unproven')}>
      <Signature verifier={verifier} />
    </Disclosure>
  );
}

/** Who is proven to be asking, and where the answer goes. */
export function VerifierPanel(props: VerifierProps): ReactNode {
  const { recipient } = props.view;
  return (
    <div className="verifier small">
      {recipient !== props.site && (
        <>
          <p className="verifier-line tone-warning">
            <TriangleAlert />
            <span>{rich('openid.otherSite', { recipient: <Origin origin={recipient} /> })}</span>
          </p>
          <LookAlikeWarning origin={recipient} />
        </>
      )}
      <Proof {...props} />
    </div>
  );
}

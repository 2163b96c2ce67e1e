import type { ReactNode } from 'react';
import type { Verifier } from '../../lib/exchange/openid4vp/request.ts';
import type { PresentingView } from '../../lib/wallet/openid/presenting.ts';
import { Fact, Facts } from '../claims/claim-list.tsx';
import { rich, t } from '../i18n/t.ts';
import { Notice } from '../kit/notice.tsx';
import { Foreign, Identifier, LongForeign } from '../text/foreign.tsx';
import { LookAlikeWarning, Origin } from '../text/origin.tsx';

function Proof({ verifier: { trust, kind, name, authority = '' } }: { verifier: Verifier }): ReactNode {
  if (trust === 'unproven') return <p className="muted small">{t('openid.unsigned')}</p>;
  if (kind === 'did') {
    return (
      <>
        <Identifier value={name} />
        <p className="muted small">{t('openid.provenDid')}</p>
      </>
    );
  }
  if (kind === 'origin') {
    return (
      <>
        <Origin origin={name} />
        <p className="muted small">{t('openid.provenOrigin')}</p>
      </>
    );
  }
  return (
    <>
      <LongForeign text={name} />
      {trust === 'proven' ? (
        <p className="muted small">{rich('openid.provenCertificate', { authority: <Foreign text={authority} /> })}</p>
      ) : (
        <p className="field-error">{t('openid.notOnList')}</p>
      )}
    </>
  );
}

/** Who is proven to be asking, and where the answer goes. `site` is the page that the person is on. */
export function VerifierPanel({ site, view }: { site: string; view: PresentingView }): ReactNode {
  const { verifier, recipient } = view;
  return (
    <>
      {recipient !== site && (
        <>
          <Notice tone="warning" title={t('openid.otherSiteTitle')}>
            {rich('openid.otherSite', { site: <Origin origin={site} />, recipient: <Origin origin={recipient} /> })}
          </Notice>
          <LookAlikeWarning origin={recipient} />
        </>
      )}
      <div className="panel">
        <Facts>
          <Fact name={t('openid.whoAsks')}>
            <Proof verifier={verifier} />
          </Fact>
          {verifier.kind !== 'origin' && (
            <Fact name={t('openid.answerGoesTo')}>
              <Origin origin={recipient} />
            </Fact>
          )}
        </Facts>
      </div>
      {view.issuersUnchecked && <Notice>{t('sharing.issuersUnchecked')}</Notice>}
    </>
  );
}

import { Children, type ReactNode, useEffect, useRef } from 'react';
import type {
  DefinitionReport,
  InspectedCredential,
  InspectedPresentation,
  Inspection,
  Verdict,
} from '../../lib/wallet/verify/report.ts';
import { typeName } from '../cards/card-names.ts';
import { CredentialContents } from '../cards/credential-contents.tsx';
import { IssuerFact } from '../cards/issuer.tsx';
import { Fact, Facts } from '../claims/claim-list.tsx';
import { t } from '../i18n/t.ts';
import type { Tone } from '../kit/badge.tsx';
import { Disclosure } from '../kit/disclosure.tsx';
import { Notice } from '../kit/notice.tsx';
import { Panel } from '../kit/panel.tsx';
import { RawJson } from '../kit/raw-json.tsx';
import { Identifier, LongForeign } from '../text/foreign.tsx';
import { Cause } from './cause.tsx';
import { CheckList, CheckRow } from './check-list.tsx';

const TONES: Record<Verdict, Tone> = { valid: 'good', invalid: 'danger', undecided: 'warning' };

// A report never changes once it is drawn, so its parts are keyed by their place, which `Children.toArray` does.

function credentialPanel({ checks, contents }: InspectedCredential): ReactNode {
  return (
    <Panel title={<LongForeign text={typeName(contents?.types ?? [])} />}>
      <div className="contents">
        {contents && (
          <Facts>
            <IssuerFact credential={contents} />
            <Fact name={t('claims.identifier')}>
              <Identifier value={contents.issuer.id} />
            </Fact>
          </Facts>
        )}
        <CheckList checks={checks} />
        {contents && (
          <Disclosure summary={t('verify.contents')}>
            <CredentialContents claims={contents.claims} />
          </Disclosure>
        )}
        {contents && <RawJson value={contents.payload} />}
      </div>
    </Panel>
  );
}

function presentationPanels({ checks, holder, payload, credentials }: InspectedPresentation): ReactNode {
  return (
    <>
      <Panel title={t('verify.presentation')}>
        <div className="contents">
          {holder && (
            <Facts>
              <Fact name={t('verify.presentedBy')}>
                <Identifier value={holder} />
              </Fact>
            </Facts>
          )}
          <CheckList checks={checks} />
          {payload && <RawJson value={payload} />}
        </div>
      </Panel>
      {Children.toArray(credentials.map(credentialPanel))}
    </>
  );
}

function DefinitionPanel({ report: { satisfied, descriptors, objections } }: { report: DefinitionReport }): ReactNode {
  return (
    <Panel title={t(satisfied ? 'verify.satisfied' : 'verify.unsatisfied')}>
      <ul className="checks">
        {descriptors.map(({ id, name, met }) => (
          <CheckRow
            key={id}
            name={<LongForeign text={name ?? id} />}
            outcome={met ? 'pass' : satisfied ? 'notChecked' : 'fail'}
            label={t(met ? 'verify.met' : 'verify.notMet')}
          />
        ))}
      </ul>
      {[...new Map(objections.map((one) => [one.message, one])).values()].map((objection) => (
        <Notice key={objection.message} tone={objection.level === 'error' ? 'danger' : 'warning'}>
          <Cause unfolded {...objection} />
        </Notice>
      ))}
    </Panel>
  );
}

/** Takes the focus, which also brings the verdict into view. */
export function InspectionView({ inspection }: { inspection: Inspection }): ReactNode {
  const { verdict, unsupported, bound, items, definition } = inspection;
  const heading = verdict === 'undecided' && unsupported ? 'uncheckable' : verdict;
  const start = useRef<HTMLDivElement>(null);
  useEffect(() => start.current?.focus(), []);
  return (
    <div className="stack">
      <div ref={start} className="inspection" tabIndex={-1}>
        <Notice tone={TONES[verdict]} title={t(`verify.${heading}`)}>
          <p>{t(`verify.${heading}Hint`)}</p>
          {verdict === 'valid' && !bound && <p>{t('verify.unbound')}</p>}
        </Notice>
      </div>
      {definition && <DefinitionPanel report={definition} />}
      {Children.toArray(
        items.map((item) => (item.kind === 'credential' ? credentialPanel(item) : presentationPanels(item))),
      )}
    </div>
  );
}

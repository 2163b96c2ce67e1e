import './text.css';
import { createElement, type ReactNode, useState } from 'react';
import { t } from '../i18n/t.ts';
import { CopyButton } from '../kit/copy-button.tsx';
import { Address } from './address.tsx';
import { codePointName, plainText, splitAtHidden } from './hidden-characters.ts';
import { homeOf } from './home.ts';
import { originText } from './origin.tsx';

/** Past this many, hidden characters are spelt out as plain text, as an element for each would stall the page. */
const MOST_MARKS = 100;
const PREVIEW_LENGTH = 400;

/** Text from a site or an issuer. It is never markup or a link, and cannot reorder or paint over its neighbours. */
export function Foreign({ text }: { text: string }): ReactNode {
  const parts = splitAtHidden(text);
  if (parts.length > 2 * MOST_MARKS) return <bdi className="foreign">{plainText(text)}</bdi>;
  const marked = parts.map((part, place) =>
    place % 2 === 0
      ? part
      : createElement('span', { className: 'hidden-character', title: t('kit.hiddenCharacter') }, codePointName(part)),
  );
  return createElement('bdi', { className: 'foreign' }, ...marked);
}

/** As `Foreign`, for text that may be long enough to push all else out of sight. */
export function LongForeign({ text }: { text: string }): ReactNode {
  const [expanded, setExpanded] = useState(false);
  if (expanded || text.length <= PREVIEW_LENGTH) return <Foreign text={text} />;
  return (
    <>
      <Foreign text={`${text.slice(0, PREVIEW_LENGTH).replace(/\p{Cs}$/u, '')}…`} />{' '}
      <button type="button" className="text-button" onClick={() => setExpanded(true)}>
        {t('kit.showAll')}
      </button>
    </>
  );
}

/** Someone else's statement, under a caption that says whose it is. */
export function Quote({ caption, text }: { caption: string; text: string }): ReactNode {
  return (
    <figure className="quote">
      <figcaption className="muted small">{caption}</figcaption>
      <blockquote>
        <LongForeign text={text} />
      </blockquote>
    </figure>
  );
}

/**
 * A DID or another long identifier: shortened in the middle, since both ends tell it apart, and copied whole.
 * Where more follows a host, or comes before it, the host is named on its own.
 */
export function Identifier({ value }: { value: string }): ReactNode {
  const opaque = /^did:(jwk|key|ion|dht):/.test(value) && value.length > 40;
  const home = homeOf(value);
  const isPlainHost = home && [home.origin, `did:web:${originText(home.origin)}`].includes(value);
  return (
    <>
      {home && !isPlainHost && <Address home={home} />}
      <span className="copyable">
        <code dir="ltr" title={plainText(value)}>
          <LongForeign text={opaque ? `${value.slice(0, 16)}…${value.slice(-16)}` : value} />
        </code>
        <CopyButton text={value} />
      </span>
    </>
  );
}

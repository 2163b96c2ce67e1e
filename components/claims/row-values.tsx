import { ImageOff } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { termOf } from '../../lib/credentials/claim-terms.ts';
import { drawable, pictureIn } from '../../lib/credentials/picture.ts';
import { t } from '../i18n/t.ts';
import { Disclosure } from '../kit/disclosure.tsx';
import { Foreign, Identifier, LongForeign } from '../text/foreign.tsx';
import type { ClaimRow, ListedClaim } from './claim-rows.ts';
import { claimHeading, inOneLine, type Setting } from './claim-words.ts';
import { Picture } from './picture.tsx';
import { postalAddress } from './postal-address.ts';
import { claimText } from './value-words.ts';

/** Values that a comma can keep apart. */
const SHORT_VALUE = /^[^,\n]{1,40}$/;

/** What is written as a picture could be anything, so its text is one press away. */
function UndrawnPicture({ text, setting }: { text: string; setting: Setting }): ReactNode {
  return (
    <div>
      <p className="undrawn-picture small">
        <ImageOff />
        {t(setting === 'sent' ? 'claims.pictureUndrawnSent' : 'claims.pictureUndrawn')}
      </p>
      <Disclosure summary={t('claims.pictureData')}>
        <LongForeign text={text} />
      </Disclosure>
    </div>
  );
}

function Value({ claim, setting }: { claim: ListedClaim; setting: Setting }): ReactNode {
  const { name, value } = claim;
  const picture = pictureIn(name, value);
  if (picture && (picture.includes(';base64,') || drawable(picture))) {
    return (
      <Picture url={picture} className="portrait" alt={t('claims.picture')}>
        <UndrawnPicture text={String(value)} setting={setting} />
      </Picture>
    );
  }
  if (typeof value === 'string' && value.startsWith('did:')) return <Identifier value={value} />;
  return <LongForeign text={claimText(claim)} />;
}

interface PartsProps {
  claims: readonly ListedClaim[];
  /** How many steps of their names are said already. */
  depth: number;
  setting: Setting;
}

/** A place in a list is left unsaid where the list has only one element, or only plain values. */
function partName(claim: ListedClaim, { claims, depth, setting }: PartsProps): string {
  const isSaid = (_: unknown, at: number): boolean =>
    typeof claim.name[at] === 'string' ||
    at < depth ||
    (at < claim.name.length - 1 && claims.some(({ name }) => typeof name[at] === 'number' && name[at] > 0));
  const [name, labels] = [claim.name.filter(isSaid), claim.labels?.filter(isSaid)];
  return name.length > depth ? inOneLine(claimHeading({ ...claim, name, labels }, setting, depth)) : '';
}

function Parts(props: PartsProps): ReactNode {
  return props.claims.map((claim) => {
    const name = partName(claim, props);
    return (
      <div key={JSON.stringify(claim.name)}>
        {name && (
          <span className="muted">
            <Foreign text={name} />:{' '}
          </span>
        )}
        <Value claim={claim} setting={props.setting} />
      </div>
    );
  });
}

const isHeadline = ({ name }: ListedClaim): boolean =>
  termOf(name) === 'vehicleCategory' || name.at(-1) === 'targetName';

/** One element of a list. A category of vehicle or the name of a skill leads its details. */
function Element({ claims, depth, setting }: PartsProps): ReactNode {
  const headline = claims.find((claim) => claim.name.length === depth + 1 && isHeadline(claim));
  if (!headline) return <Parts claims={claims} depth={depth} setting={setting} />;
  return (
    <>
      <div className="claim-headline">
        <Value claim={headline} setting={setting} />
      </div>
      <div className="small">
        <Parts claims={claims.filter((claim) => claim !== headline)} depth={depth} setting={setting} />
      </div>
    </>
  );
}

function List({ claims, depth, setting }: PartsProps): ReactNode {
  if (claims.every((claim) => claim.name.length === depth + 1 && SHORT_VALUE.test(claimText(claim)))) {
    return claims.map((claim, place) => (
      <Fragment key={claim.name[depth]}>
        {place > 0 && ', '}
        <Value claim={claim} setting={setting} />
      </Fragment>
    ));
  }
  const indexes = [...new Set(claims.map(({ name }) => name[depth]))];
  return (
    <ul className="claim-elements">
      {indexes.map((index) => (
        <li key={index}>
          <Element claims={claims.filter(({ name }) => name[depth] === index)} depth={depth + 1} setting={setting} />
        </li>
      ))}
    </ul>
  );
}

/** "Result" says all that its `value` would. */
const isGrade = ({ name }: ListedClaim): boolean => name.length === 3 && name[0] === 'result' && name[2] === 'value';

/** Every value of a row. */
export function RowValues({ row: { claims, depth }, setting }: { row: ClaimRow; setting: Setting }): ReactNode {
  const [first] = claims;
  if (first.name.length === depth) return <Value claim={first} setting={setting} />;
  if (claims.length === 1 && isGrade(first)) return <Value claim={first} setting={setting} />;
  if (typeof first.name[depth] === 'number') return <List claims={claims} depth={depth} setting={setting} />;
  const { lines, rest } = postalAddress(claims);
  return (
    <>
      {lines.length > 0 && <Foreign text={lines.join('\n')} />}
      <Parts claims={rest} depth={depth} setting={setting} />
    </>
  );
}

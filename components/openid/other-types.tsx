import type { ReactNode } from 'react';
import type { OtherType } from '../../lib/wallet/openid/other-type.ts';
import { rich } from '../i18n/t.ts';
import { LongForeign } from '../text/foreign.tsx';

/** As written: two types can have the same readable name. */
function Types({ types }: { types: string[] }): ReactNode {
  const own = types.filter((type) => type !== 'VerifiableCredential');
  return <LongForeign text={(own.length > 0 ? own : types).join(', ')} />;
}

export function OtherTypes({ list }: { list: OtherType[] }): ReactNode {
  return [...new Map(list.map((one) => [JSON.stringify(one), one]))].map(([key, { offered, issued }]) => (
    <p key={key}>
      {rich('openid.otherType', { offered: <Types types={offered} />, issued: <Types types={issued} /> })}
    </p>
  ));
}

import type { ReactNode } from 'react';
import { useQuery } from '../data/use-query.ts';
import { type MessageKey, rich } from '../i18n/t.ts';

/** A sentence with the code by which a person tells one wallet from another. */
export function WalletCode({ code, sentence }: { code: string; sentence: MessageKey }): ReactNode {
  const shown = (
    <strong className="wallet-code" translate="no">
      {code}
    </strong>
  );
  return <p>{rich(sentence, { code: shown })}</p>;
}

/** Give it the phrase as its `key`, so that the code of one phrase is never shown for another. */
export function CodeOfPhrase({ phrase, sentence }: { phrase: string; sentence: MessageKey }): ReactNode {
  const code = useQuery('phrase.walletCode', { phrase }, []).data;
  return code && <WalletCode code={code} sentence={sentence} />;
}

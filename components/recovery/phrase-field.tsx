import { type ReactNode, useMemo, useRef, useState } from 'react';
import { Web5Error } from '../../lib/common/errors.ts';
import { PHRASE_WORDS, type PhraseFault, readPhrase } from '../../lib/protocol/read-phrase.ts';
import { t } from '../i18n/t.ts';
import { TextArea } from '../kit/field.tsx';

function inWords(fault: PhraseFault): string {
  switch (fault.reason) {
    case 'unknownWord': {
      const { place, word, suggestion } = fault;
      if (suggestion) return t('restore.misspelt', { place, word, suggestion });
      return t('restore.unknownWord', { place, word: word.slice(0, 30) });
    }
    case 'wordCount':
      return t('restore.wordCount', { count: fault.count, expected: PHRASE_WORDS });
    case 'numbering':
    case 'checksum':
      return t(`restore.${fault.reason}`);
  }
}

function readingOf(text: string): { words?: string; problem?: string } {
  try {
    const reading = readPhrase(text);
    return 'words' in reading ? reading : { problem: inWords(reading.fault) };
  } catch (error) {
    if (!(error instanceof Web5Error)) throw error;
    return { problem: t('restore.noPhrase') };
  }
}

interface PhraseField {
  field: ReactNode;
  /** As soon as what is typed is a phrase. */
  words: string | undefined;
  /** The phrase, if it is one. Otherwise the field says why and takes the focus. */
  accept: () => string | undefined;
}

/** The phrase is read here, so that a mistyped word can be named without leaving the page. */
export function usePhraseField(): PhraseField {
  const [text, setText] = useState('');
  const [problem, setProblem] = useState<string>();
  const input = useRef<HTMLTextAreaElement>(null);
  const reading = useMemo(() => readingOf(text), [text]);
  const accept = (): string | undefined => {
    if (reading.words) return reading.words;
    setProblem(reading.problem);
    input.current?.focus();
    return undefined;
  };
  const field = (
    <TextArea
      ref={input}
      label={t('recovery.phraseTitle')}
      rows={3}
      lang="en"
      dir="ltr"
      autoCapitalize="none"
      value={text}
      onChange={(typed) => {
        setText(typed);
        setProblem(undefined);
      }}
      hint={t('restore.phraseFieldHint')}
      error={problem}
    />
  );
  return { field, words: reading.words, accept };
}

import './recovery.css';
import { type ReactNode, useState } from 'react';
import type { OutputOf } from '../../lib/protocol/screen-calls/index.ts';
import { call } from '../../lib/protocol/screen-client.ts';
import { t } from '../i18n/t.ts';
import { Button } from '../kit/button.tsx';
import { Dialog } from '../kit/dialog.tsx';
import { Disclosure } from '../kit/disclosure.tsx';
import { ErrorNotice } from '../kit/error-notice.tsx';
import { TextField } from '../kit/field.tsx';
import { Form } from '../kit/form.tsx';
import { Notice } from '../kit/notice.tsx';
import { useAction } from '../kit/use-action.ts';
import { PasswordDialog } from './password-dialog.tsx';
import { CodeOfPhrase } from './wallet-code.tsx';

const numbered = (phrase: string): { place: number; word: string }[] =>
  phrase.split(' ').map((word, index) => ({ place: index + 1, word }));

/** A browser that translated the page would send the words away, and show other ones. */
function Words({ phrase }: { phrase: string }): ReactNode {
  return (
    <ol className="phrase" lang="en" dir="ltr" translate="no">
      {numbered(phrase).map(({ place, word }) => (
        <li key={place}>
          <span className="muted">{place}.</span> {word}
        </li>
      ))}
    </ol>
  );
}

/** Asks for one word from each third of the phrase. */
function Quiz({ phrase, onBack, onDone }: { phrase: string; onBack: () => void; onDone: () => void }): ReactNode {
  const [places] = useState(() => [1, 5, 9].map((first) => first + Math.floor(Math.random() * 4)));
  const [answers, setAnswers] = useState<Record<number, string>>({});
  const [checked, setChecked] = useState(false);
  const questions = numbered(phrase)
    .filter(({ place }) => places.includes(place))
    .map(({ place, word }) => ({ place, right: answers[place]?.trim().toLowerCase() === word }));
  const confirm = useAction(async () => {
    setChecked(true);
    if (!questions.every(({ right }) => right)) return;
    await call('phrase.confirm', { phrase });
    onDone();
  });
  return (
    <Form onSubmit={confirm.run}>
      <p className="muted">{t('recovery.quizLead')}</p>
      {questions.map(({ place, right }, index) => (
        <TextField
          key={place}
          label={t('recovery.word', { place })}
          autoFocus={index === 0}
          autoCapitalize="none"
          value={answers[place] ?? ''}
          onChange={(typed) => setAnswers({ ...answers, [place]: typed })}
          error={checked && !right && t('recovery.wrongWord', { place })}
        />
      ))}
      <ErrorNotice error={confirm.error} />
      <div className="actions">
        <Button onClick={onBack}>{t('recovery.showAgain')}</Button>
        <Button type="submit" variant="primary" busy={confirm.busy}>
          {t('recovery.confirm')}
        </Button>
      </div>
    </Form>
  );
}

export function PhraseDialog({ confirmed, onClose }: { confirmed: boolean; onClose: () => void }): ReactNode {
  const [phrases, setPhrases] = useState<OutputOf<'phrase.reveal'>>();
  const [quizzing, setQuizzing] = useState(false);
  if (!phrases) {
    return (
      <PasswordDialog
        title={t('recovery.phraseTitle')}
        lead={t('recovery.revealLead')}
        submitLabel={t('recovery.continue')}
        onSubmit={async (password) => setPhrases(await call('phrase.reveal', { password }))}
        onClose={onClose}
      />
    );
  }
  return (
    <Dialog title={t('recovery.phraseTitle')} onClose={onClose}>
      {quizzing ? (
        <Quiz phrase={phrases.own} onBack={() => setQuizzing(false)} onDone={onClose} />
      ) : (
        <>
          <p className="muted">{t('recovery.writeDown')}</p>
          <Words phrase={phrases.own} />
          <Notice tone="warning">{t('recovery.keepSecret')}</Notice>
          <CodeOfPhrase phrase={phrases.own} sentence="recovery.writeCode" />
          {phrases.others.length > 0 && (
            <Disclosure summary={t('recovery.otherPhrases', { count: phrases.others.length })}>
              <p className="muted small">{t('recovery.otherPhrasesHint')}</p>
              {phrases.others.map((phrase) => (
                <div key={phrase} className="panel">
                  <Words phrase={phrase} />
                </div>
              ))}
            </Disclosure>
          )}
          <div className="actions">
            <Button variant="primary" onClick={confirmed ? onClose : () => setQuizzing(true)}>
              {t(confirmed ? 'recovery.done' : 'recovery.written')}
            </Button>
          </div>
        </>
      )}
    </Dialog>
  );
}

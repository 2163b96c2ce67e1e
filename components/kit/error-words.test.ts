import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { expect, it, vi } from 'vitest';
import { ERROR_CODES, Web5Error } from '../../lib/common/errors.ts';
import { REASONS } from '../../lib/common/reasons.ts';
import { ErrorNotice } from './error-notice.tsx';
import { errorSentence } from './error-words.ts';

vi.mock('webextension-polyfill', () => import('../i18n/messages.fixture.ts'));

const NEXT_STEP = /\b(ask|check|choose|deny|free|get|restart|sign in|tell|try|unlock|update|use|you will need)\b/i;

it.each(ERROR_CODES)('with the code %s, every reason has a sentence that says what to do next', (code) => {
  for (const reason of [undefined, ...REASONS]) {
    const sentence = errorSentence({ code, reason });
    expect(sentence, reason).toMatch(/^[A-Z][^{}$\\_]+\.$/);
    expect(sentence, reason).toMatch(NEXT_STEP);
  }
});

it("puts what happened before a screen's advice, and a screen's own sentence before all", () => {
  const failure = { code: 'invalidRequest', reason: 'wrongOrigin' };
  expect(errorSentence(failure, {}, 'openid.nothingShared')).toMatch(/^It does not come from.*Nothing was shared/);
  expect(errorSentence(failure, { wrongOrigin: 'add.notALink' })).toMatch(/^That link carries neither/);
  expect(errorSentence({ code: 'invalidCredential', reason: 'revoked' })).toMatch(/revoked it\. Ask its issuer/);
});

it('keeps the message out of the sentence, and folded', () => {
  const error = new Web5Error('invalidRequest', '$.vc.type must match /^a+$/', { reason: 'malformed' });
  const [sentence, folded] = renderToStaticMarkup(createElement(ErrorNotice, { error })).split(
    '<details class="disclosure">',
  );
  expect(sentence).not.toContain('$');
  expect(folded).toContain(error.message);
});

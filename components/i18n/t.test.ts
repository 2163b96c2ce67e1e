import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { WALLET_LANGUAGES } from '../../lib/credentials/display.ts';
import { locales } from './messages.fixture.ts';
import { toBrowserMessages } from './sources.ts';
import { locale, t } from './t.ts';

vi.mock('webextension-polyfill', () => import('./messages.fixture.ts'));

describe('t', () => {
  it('takes the region from the browser', () => {
    expect(locale()).toBe('en-GB');
  });

  it('chooses the plural form and writes the number for the locale', () => {
    expect(t('claims.more', { count: 1 })).toBe('Show 1 more detail');
    expect(t('claims.more', { count: 1200 })).toBe('Show more (1,200 details left)');
  });

  it('leaves a value that looks like a placeholder alone', () => {
    expect(t('cards.until', { date: '{date} $1 $&' })).toBe('Until {date} $1 $&');
  });
});

describe('the messages', () => {
  const english = locales.get('en') ?? new Map();
  const placeholders = (message) => new Set(JSON.stringify(message).match(/\{\w+\}/g));

  it('escape the dollar sign for the browser', () => {
    expect(toBrowserMessages(new Map([['a.b', '$5 or $$']]))).toEqual({ a_b: { message: '$$5 or $$$' } });
  });

  it("are in the languages for which a card keeps its issuer's words", () => {
    expect(new Set(locales.keys())).toEqual(new Set(WALLET_LANGUAGES));
  });

  it('may not differ by case alone', () => {
    const messages = new Map(Object.entries({ 'a.signIn': 'x', 'a.signin': 'y' }));
    expect(() => toBrowserMessages(messages)).toThrow('a_signin');
  });

  it.each([...locales])('in %s have the keys and placeholders of the English ones', (language, messages) => {
    expect(messages.get('manifest.language')).toBe(language);
    expect([...messages.keys()].sort()).toEqual([...english.keys()].sort());
    for (const [key, message] of messages) expect(placeholders(message), key).toEqual(placeholders(english.get(key)));
  });

  // The compiler does not report a wrong path in a declaration file; it would accept every key of that area.
  it('are each declared to the type checker under the name of their file', () => {
    const root = new URL('..', import.meta.url);
    const declared = readdirSync(root, { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('messages.d.ts'))
      .flatMap((file) => [
        ...readFileSync(new URL(file, root), 'utf8').matchAll(/(\w+): typeof import\('[./]+locales\/en\/\1\.json'\)/g),
      ])
      .map(([, area]) => area);
    expect(new Set(declared)).toEqual(new Set([...english.keys()].map((key) => key.split('.')[0])));
  });
});

import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { describe, expect, it, vi } from 'vitest';
import { ClaimList } from './claim-list.tsx';
import { claimName } from './claim-words.ts';
import { claimText } from './value-words.ts';

vi.mock('webextension-polyfill', () => import('../i18n/messages.fixture.ts'));

describe('claims in words', () => {
  it.each([
    [['given_name'], 'First name'],
    [['memberSince'], 'Member since'],
    [['memberID'], 'Member ID'],
    [['address', 'postal_code'], 'Address › Postal code'],
    [['languages', 0], 'Languages › 1'],
    [['age_over_18'], 'Over 18'],
    [['age_equal_or_over', '21'], 'Over 21'],
    [['https://example.com/vocab#shoeSize'], 'Shoe size'],
    [['urn:eudi:pid:1'], 'PID'],
    [['__proto__'], '__proto__'],
    [['constructor'], 'Constructor'],
    [['שם'], 'שם'],
    [[''], 'Unnamed'],
  ])('names %j', (name, words) => {
    expect(claimName(name)).toBe(words);
  });

  it.each([
    [true, 'Yes'],
    [false, 'No'],
    [null, 'Empty'],
    [[], 'Empty'],
    [2019, '2019'],
    [0.000123456, '0.000123456'],
    ['1990-01-01', '1 January 1990'],
    ['1990-01-01T00:00:00Z', '1 January 1990'],
    ['1990-02-30', '1990-02-30'],
    ['1990-13-01', '1990-13-01'],
    ['1990-01-01T25:00:00Z', '1990-01-01T25:00:00Z'],
  ])('writes %j', (value, words) => {
    expect(claimText({ name: ['claim'], value })).toBe(words);
  });

  it('writes a time beyond the calendar as a number', () => {
    expect(claimText({ name: ['exp'], value: 1e15 })).toBe('1000000000000000000');
  });
});

describe('a list of claims', () => {
  const draw = (value) => renderToStaticMarkup(createElement(ClaimList, { claims: [{ name: ['claim'], value }] }));

  it('shows a picture that is in the claim', () => {
    const picture = 'data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAAB';
    expect(draw(picture)).toContain(`<img class="portrait" src="${picture}"`);
  });

  it.each(['https://example.com/me.png', 'javascript:alert(1)', 'data:text/html,x', '<img src=x><a href=x>'])(
    'makes no element of %s',
    (value) => {
      expect(draw(value)).not.toMatch(/<(img|a)\b/);
    },
  );

  it('shows a bidirectional control instead of obeying it', () => {
    const markup = draw('abc\u202Edef');
    expect(markup).toContain('U+202E');
    expect(markup).not.toContain('\u202E');
  });
});

import { expect, it, vi } from 'vitest';
import { countDetails } from './detail-count.ts';

vi.mock('webextension-polyfill', () => import('../i18n/messages.fixture.ts'));

const [ASKED, ALONG, HIDDEN] = [
  { asked: true, sent: 'always' },
  { asked: false, sent: 'always' },
  { asked: false, sent: [] },
];

const CLAIMS = [
  ['credential', ['vct'], ASKED],
  ['credential', ['exp'], ALONG],
  ['subject', ['family_name'], { ...ASKED, retained: true }],
  ['subject', ['nationalities', 0], ASKED],
  ['subject', ['nationalities', 1], ASKED],
  ['subject', ['document_number'], ALONG],
  ['subject', ['email'], { asked: true, sent: [0] }],
  ['subject', ['birthdate'], HIDDEN],
];

const offers = [{ credentialId: 'card', fates: CLAIMS.map(([, , fate]) => fate), optional: [{ name: ['email'] }] }];
const view = {
  queries: ['one', 'other'].map((id) => ({ id, offers })),
  credentials: { card: { claims: CLAIMS.map(([section, name]) => ({ section, name, value: 'x' })) } },
};
const pick = (queryId, optional = []) => ({ queryId, credentialId: 'card', optional });

it('counts what leaves as it is listed: a list is one detail, and plumbing is none', () => {
  expect(countDetails(view, [pick('one')])).toEqual({ sent: 3, unasked: 1, retained: 1 });
});

it('counts an optional detail once it is ticked', () => {
  expect(countDetails(view, [pick('one', [0])]).sent).toBe(4);
});

it('counts a detail once where two queries get it', () => {
  expect(countDetails(view, [pick('one'), pick('other', [0])])).toEqual({ sent: 4, unasked: 1, retained: 1 });
});

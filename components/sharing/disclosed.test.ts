import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { expect, it, vi } from 'vitest';
import { IdentityName } from '../identities/identity-name.tsx';
import { Disclosed } from './disclosed.tsx';

vi.mock('webextension-polyfill', () => import('../i18n/messages.fixture.ts'));

const groups = { asked: [], identifying: [], switches: [], unasked: [], hidden: [], routine: [] };
const credential = { state: 'valid', issuer: { id: 'did:web:club.example' } };
const signer = { did: 'did:jwk:e30', method: 'jwk' };
const signedBy = (holder) => renderToStaticMarkup(createElement(Disclosed, { groups, credential, holder }));

it("names the identity that signs, and does not call a card's own key one", () => {
  const ownKey = { ...signer, ownKey: true };
  expect(signedBy({ ...signer, label: 'Work' })).toMatch(/Sent as: .*Work/);
  expect(signedBy(ownKey)).not.toContain('Sent as');
  expect(renderToStaticMarkup(createElement(IdentityName, { identity: ownKey }))).toBe('The credential’s own key');
});

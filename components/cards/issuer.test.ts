import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { expect, it, vi } from 'vitest';
import { kindBesideTitle, typeName } from './card-names.ts';
import { IssuerFact, IssuerLine } from './issuer.tsx';

vi.mock('webextension-polyfill', () => import('../i18n/messages.fixture.ts'));

it.each([
  [{ domain: 'example.com', name: 'Mint' }, 'example.com', 'Verified: the issuer controls this address.'],
  [{ certified: 'Registry', name: 'Mint' }, 'Registry', 'Verified: a certificate that you trust'],
  [{ name: 'Mint', unlistedCertificate: true }, '“Mint”· unverified', 'Unverified: '],
  [{}, 'Unnamed issuer· unverified', 'Unverified: '],
  [{ offeredAt: 'https://example.com', name: 'Mint' }, 'example.com', 'The offer comes from this address.'],
])('gives the issuer %j one verdict, and a tick only where it is verified', (issuer, who, verdict) => {
  const [line, fact] = [IssuerLine, IssuerFact].map((view) =>
    renderToStaticMarkup(createElement(view, { credential: { issuer: { id: 'id', ...issuer } } })),
  );
  expect(line.replace(/<[^>]+>/g, '')).toBe(who);
  expect(line.includes('<svg')).toBe(verdict.startsWith('Verified'));
  for (const markup of [line, fact]) expect(markup).toContain(verdict);
});

it.each([
  ['org.iso.18013.5.1.mDL', 'Driving licence'],
  ['eu.europa.ec.eudi.pid.1', 'Personal ID'],
  ['urn:eudi:pid:de:1', 'Personal ID'],
  ['org.iso.23220.photoid.1', 'Photo ID'],
  ['org.iso.23220.2.photoid.1', 'Photo ID'],
  ['eu.europa.ec.av.1', 'Proof of age'],
  ['eu.europa.ec.eudi.tax_residency.1', 'Tax residency'],
  ['MembershipCredential', 'Membership'],
])('names the type %s', (type, name) => {
  expect(typeName(['VerifiableCredential', type])).toBe(name);
});

it.each([
  [{ types: ['org.iso.18013.5.1.mDL'], title: 'mDL (MSO Mdoc)' }, 'Driving licence'],
  [{ types: ['org.iso.18013.5.1.mDL'], title: 'Driving Licence' }, undefined],
  [{ types: ['Ticket'], title: 'Regatta', name: 'Saturday' }, 'Regatta'],
  [{ types: ['Ticket'], title: 'Regatta' }, undefined],
])('says beside the title what %j is', (card, kind) => {
  expect(kindBesideTitle(card)).toBe(kind);
});

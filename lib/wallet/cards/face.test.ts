import { expect, it } from 'vitest';
import { faceOf } from './face.ts';
import { listingOf } from './listing.ts';

const face = (credentialSubject, { stored = {}, where = 'list', ...members } = {}) =>
  faceOf({ format: 'jwt_vc', dataModel: '2.0', types: [], document: { credentialSubject, ...members } }, stored, where);
const values = ({ preview }) => preview.map(({ value }) => value);

it('says whose an ID is, and when the document ends', () => {
  const id = face({
    sex: 2,
    expiry_date: '2031-05-30',
    family_name_national_character: 'Ω',
    family_name: 'Family',
    child: { given_name: 'Child' },
    birth_date: '1984-01-26',
    given_name: 'Given',
  });
  expect([values(id), id.lastDay]).toEqual([['Given Family', '1984-01-26', 2], '2031-05-30']);
});

it('has the age that is asked for most on a proof of age', () => {
  expect(face({ age_over_13: true, age_over_21: false, age_over_18: true }).preview).toMatchObject([
    { name: ['age_over_18'] },
  ]);
});

it('leaves a large portrait out of a list', () => {
  const [small, large] = [10, 100_000].map((length) => `data:image/jpeg;base64,${'A'.repeat(length)}`);
  expect(face({ portrait: small }).picture).toBe(small);
  expect(face({ portrait: large }).picture).toBeUndefined();
  expect(face({ portrait: large }, { where: 'alone' }).picture).toBe(large);
  expect(face({ portrait: 'https://example.com/me.png' }).picture).toBeUndefined();
});

it('names an achievement before its kind, with its picture and its earner', () => {
  const image = { id: 'data:image/png;base64,AAAA', type: 'Image' };
  const identifier = [{ identityType: 'name', hashed: false, identityHash: 'Given Family' }];
  const subject = { type: ['AchievementSubject'], identifier, achievement: { name: 'Chemistry', image, id: 'urn:1' } };
  const badge = face(subject, { name: 'Diploma', stored: { display: { name: 'Badge' } } });
  expect([badge.title, badge.picture, values(badge)]).toEqual(['Chemistry', image.id, ['Given Family']]);
  expect(face({}, { name: 'Diploma' }).title).toBe('Diploma');
});

it('lets a search find a card by the title on its face', () => {
  const vc = { type: ['VerifiableCredential'], name: 'Sailing Diploma', credentialSubject: { grade: 'A' } };
  const parts = [{ alg: 'EdDSA' }, { iss: 'did:example:school', vc }, 'unsigned'];
  const token = parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
  expect(listingOf({ token }).text).toContain('sailing diploma');
});

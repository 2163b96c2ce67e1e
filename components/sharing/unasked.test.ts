import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { expect, it, vi } from 'vitest';
import { leavesOf, placeInDataModel } from '../../lib/credentials/claims.ts';
import { Unasked } from './unasked.tsx';

vi.mock('webextension-polyfill', () => import('../i18n/messages.fixture.ts'));

function textOf(credentialSubject) {
  const claims = [...leavesOf({ credentialSubject }, [])].map(([path, value]) => ({
    ...placeInDataModel(path),
    value,
  }));
  return renderToStaticMarkup(createElement(Unasked, { claims, all: claims }))
    .replace(/<[^>]+>/g, ' ')
    .replace(/ +/g, ' ')
    .trim();
}

const course = { id: 'urn:course:1', description: 'Tides', fieldOfStudy: 'Biology', mentor: 'Someone' };

it('lists what a badge says of the person, and names and counts the rest', () => {
  const subject = {
    type: ['AchievementSubject'],
    achievement: { name: 'Diving', ...course },
    result: [{ type: ['Result'], value: 'Pass' }],
    identifier: [{ type: 'IdentityObject', identityHash: 'a@example.com' }],
  };
  expect(textOf(subject)).toBe(
    'Achievement Diving Result Pass Identifier Identity hash : a@example.com And 5 more: ' +
      'Description · Field of study · Achievement › Mentor · Technical details',
  );
});

it('folds nothing of a credential that is no badge', () => {
  const text = textOf({ type: 'Patient', course });
  for (const value of ['Patient', ...Object.values(course)]) expect(text).toContain(value);
});

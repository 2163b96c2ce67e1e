import { createElement } from 'react';
import { renderToStaticMarkup } from 'react-dom/server';
import { expect, it, vi } from 'vitest';
import { ApprovalProgress, StillWorking } from './still-working.tsx';

vi.mock('webextension-polyfill', () => import('../i18n/messages.fixture.ts'));
vi.mock('../data/use-query.ts', () => ({ useQuery: () => ({}) }));

it('is an empty live region at first', () => {
  expect(renderToStaticMarkup(createElement(ApprovalProgress))).toMatch(/^<div[^>]* aria-live="polite"><\/div>$/);
});

it('then has words and a bar without a value, and is no second status line', () => {
  const markup = renderToStaticMarkup(createElement(StillWorking, { shown: true }));
  expect(markup).toMatch(/Still working.*<progress><\/progress>/);
  expect(markup).not.toContain('role=');
});

import { expect, it } from 'vitest';
import { REASONS } from '../common/reasons.ts';
import { decodeCredential, Web5Error } from './index.ts';

it('exports the class that the library throws', () => {
  expect(() => decodeCredential('no token')).toThrow(Web5Error);
  expect(new Web5Error('internal', 'A program’s own', { reason: 'anything' }).reason).toBe('anything');
});

it('lists each reason once, in order', () => {
  expect(REASONS).toEqual([...new Set(REASONS)].sort());
});

import { expect, it } from 'vitest';
import { generatePhrase, walletCodeOf } from './phrases.ts';

it('gives a phrase the code that its owner has on paper, and another phrase another', () => {
  expect(walletCodeOf('legal winner thank year wave sausage worth useful legal winner thank yellow')).toBe('ESC4-N8PR');
  expect(walletCodeOf(generatePhrase())).not.toBe('ESC4-N8PR');
});

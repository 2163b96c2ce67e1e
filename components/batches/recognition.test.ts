import { expect, it } from 'vitest';
import { recognitionOf } from './recognition.ts';

const offer = (credentialId, freshProof, traces, sent = 'always') => ({
  credentialId,
  fates: [{ sent }],
  traces: { freshProof, traces },
});
const NAME = [{ kind: 'claim', place: 0 }];
const claims = [{ name: ['family_name'] }];
const view = {
  credentials: { fresh: { claims }, once: { claims }, plain: { claims } },
  queries: [
    { id: 'a', offers: [offer('fresh', true, NAME, [0])] },
    {
      id: 'b',
      offers: [offer('once', false, []), offer('plain', false, [{ kind: 'signature' }]), offer('fresh', true, NAME)],
    },
  ],
};
const pick = { queryId: 'a', credentialId: 'fresh', optional: [] };
const beside = (credentialId) => recognitionOf(view, [pick, { queryId: 'b', credentialId, optional: [] }], pick);

it('follows the claims that the person ticks', () => {
  expect(recognitionOf(view, [pick], pick).by).toBe('nobody');
  const ticked = { ...pick, optional: [0] };
  expect(recognitionOf(view, [ticked], ticked)).toEqual({ by: 'sites', claims, causes: [] });
});

it('promises no more for one card than holds for the whole answer', () => {
  expect(beside('once').by).toBe('issuer');
  expect(beside('plain')).toMatchObject({ by: 'sites', causes: ['companion'] });
  expect(beside('fresh')).toMatchObject({ by: 'sites', claims });
});

import { expect, it } from 'vitest';
import { makeContext } from '../../credentials/credentials.fixture.ts';
import { createCredential } from '../../credentials/issue.ts';
import { signJwt } from '../../crypto/jwt.ts';
import { verifyPresentation } from '../../formats/presentations.ts';
import { SITE, walletWithIssuer } from './cards.fixture.ts';

const expected = { audience: 'https://shop.example.com', challenge: 'c' };
const presentationDefinition = {
  id: 'definition',
  input_descriptors: [{ id: 'card', constraints: { fields: [{ path: ['$.credentialSubject.seat'] }] } }],
};

/** Saves a credential about a `mailto:` address and shares it with another site. */
async function saveAndShare(confirmationFor) {
  const { world, issuer, save } = await walletWithIssuer();
  const { did, document } = await world.connect(SITE);
  const now = () => world.clock.time;
  const vc = createCredential({ issuer: issuer.did.uri, subject: 'mailto:ada@example.com', claims: { seat: 4 }, now });
  const cnf = confirmationFor(document.verificationMethod[0].publicKeyJwk, did);
  await save([await signJwt({ vc, cnf }, await issuer.did.getSigner())]);
  let shown;
  const { presentations } = await world.approve(
    expected.audience,
    'share',
    { presentationDefinition, challenge: 'c' },
    (view) => {
      const [{ credentialId, signer }] = view.queries[0].offers;
      shown = view.credentials[credentialId];
      return { selections: [{ queryId: 'card', credentialId, optional: [], signer }] };
    },
  );
  const context = makeContext({}, now);
  return {
    did,
    shown,
    verify: (options) => verifyPresentation(presentations[0], { ...expected, ...options }, context),
  };
}

it('shares a credential whose subject is no DID as not bound, which a site must opt in to', async () => {
  const { did, shown, verify } = await saveAndShare(() => undefined);
  expect(shown).toMatchObject({ holder: undefined, unbound: true });
  await expect(verify()).rejects.toMatchObject({ reason: 'wrongHolder' });
  expect((await verify({ allowUnboundSubject: true })).presentation.holder).not.toBe(did);
});

it.each([
  ['a jwk', (jwk) => ({ jwk })],
  ["the key's members", (jwk) => jwk],
  ['a kid in a private spelling', (_, did) => ({ kid: `${did}#key-1` })],
])('presents a W3C credential with the key that its cnf gives as %s', async (_, confirmationFor) => {
  const { did, shown, verify } = await saveAndShare(confirmationFor);
  expect(shown.unbound).toBeUndefined();
  expect((await verify()).presentation.holder).toBe(did);
});

import { BACK_END, createEuIssuer, TRANSACTION_CODE } from './peers/eu-issuer.ts';
import { createEuVerifier, pidQuery } from './peers/eu-verifier.ts';
import { expect, test } from './support/fixtures.ts';
import { inspectPrompt } from './support/inspect.ts';
import { html, type Network } from './support/network.ts';
import { clickLink } from './support/openid.ts';
import { freshType } from './support/peers.ts';

function mountEuIssuer(network: Network, options) {
  const origin = network.mountFresh('issuer', (request) =>
    request.url === `${origin}/` ? html('<h1>An issuer</h1>') : issuer.handle(request),
  );
  const issuer = createEuIssuer(origin, options);
  return { ...issuer, origin };
}

test('an identity card goes from an issuer like the EU reference one to a verifier like theirs', async ({
  wallet,
  network,
}) => {
  const vct = freshType();
  const issuer = mountEuIssuer(network, { vct, encrypted: true });
  await clickLink(await wallet.openSite(issuer.origin), issuer.createLink());
  const offer = await wallet.promptWith('Save');
  await offer.shows('asks for a certified key store');
  await offer.field('Code from the issuer').fill('00000');
  await inspectPrompt(offer, 'Save', 'eu-offer');
  await offer.button('Save').press();
  await offer.shows('did not accept that code');
  await offer.field('Code from the issuer').fill(TRANSACTION_CODE);
  await wallet.decide('Save');

  const origin = network.mountFresh('verifier', (request) =>
    new URL(request.url).pathname.startsWith('/wallet/') ? verifier.handler(request) : html('<h1>A verifier</h1>'),
  );
  const verifier = createEuVerifier(origin);
  const { id, link } = await verifier.createLink({ dcql: pidQuery(['family_name'], vct), scheme: 'haip-vp' });
  await clickLink(await wallet.openSite(origin), link);
  const request = await wallet.promptWith('Share');
  for (const text of ['Müller', 'unverified']) await request.shows(text);
  await wallet.decide('Share');
  const { status, claims } = verifier.outcome(id);
  expect(status).toBe('verified');
  const time = expect.any(Number);
  expect(claims.pid).toEqual([
    { iss: BACK_END, vct, iat: time, exp: time, cnf: expect.anything(), family_name: 'Müller' },
  ]);
});

test('after a sign-in, an issuer that insists on a key attestation is named as the cause', async ({
  wallet,
  network,
}) => {
  const issuer = mountEuIssuer(network, { enforcing: true });
  network.mount('lanyard.invalid', () => html(''));
  await clickLink(await wallet.openSite(issuer.origin), issuer.createLink({ signIn: true }));
  const offer = await wallet.promptWith('Save');
  await offer.button('Save').press();
  await offer.shows('The issuer refused. It asks for a certified key store');
  await wallet.decide('Deny');
});

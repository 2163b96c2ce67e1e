import { Verifier } from '../lib/api/index.ts';
import { createIssuer, peerVerifies, V2, VOCABULARY } from './peers/data-integrity.ts';
import { expect, test } from './support/fixtures.ts';
import { freshType } from './support/peers.ts';
import { connect } from './support/steps.ts';

const definitionFor = (type, constraints = {}) => ({
  id: 'membership',
  format: { ldp_vc: {} },
  input_descriptors: [
    {
      id: 'card',
      constraints: {
        fields: [
          { path: ['$.type'], filter: { type: 'array', contains: { const: type } } },
          { path: ['$.credentialSubject.level'] },
        ],
        ...constraints,
      },
    },
  ],
});

test('a JSON-LD credential is saved and presented by backgrounds that start cold', async ({
  wallet,
  site,
  network,
}) => {
  const did = await connect(wallet, site);
  const [type, issuer] = [freshType(), await createIssuer()];
  const context = { '@context': { '@vocab': VOCABULARY } };
  const host = `contexts-${site.host}`;
  network.mount(host, () => Response.json(context));
  const contexts = { [`https://${host}/v1`]: context };
  const members = { '@context': [V2, ...Object.keys(contexts)], type: ['VerifiableCredential', type] };
  const credential = await issuer.issue({ id: did, level: 'gold' }, members, { contexts });

  await wallet.killBackground();
  const changed = JSON.stringify(credential).replace('gold', 'bold');
  expect(await site.refusal('vc.store', { credentials: [changed] })).toMatchObject({ code: 'invalidCredential' });
  const saving = await site.start('vc.store', { credentials: [credential] });
  await wallet.decide('Save');
  await saving.result();

  await wallet.killBackground();
  network.mount(host, () => new Response(null, { status: 410 }));
  const binding = { audience: site.origin, challenge: 'c-1' };
  const presentationDefinition = definitionFor(type);
  const sharing = await site.start('vc.request', { presentationDefinition, challenge: binding.challenge });
  await (await wallet.prompt()).shows('gold');
  await wallet.decide('Share');
  const response = await sharing.result();

  expect(response.presentations).toMatchObject([{ holder: did, verifiableCredential: [credential] }]);
  await peerVerifies(response.presentations[0], { ...binding, contexts });
  const options = { ...binding, response, presentationDefinition, trustedIssuers: [issuer.id] };
  const verified = await new Verifier({ contexts }).verifyPresentationResponse(options);
  expect(verified.credentials.card).toMatchObject({ holder: did, claims: { level: 'gold' } });
});

for (const suite of ['bbs-2023', 'ecdsa-sd-2023']) {
  test(`${suite} sends what was asked for and what the issuer made mandatory`, async ({ wallet, site }) => {
    const type = freshType();
    const credential = await (await createIssuer(suite)).issue(
      { level: 'gold', harbour: 'Northern Quay', born: '1990-01-02' },
      { type: ['VerifiableCredential', type] },
      { mandatoryPointers: ['/issuer', '/credentialSubject/harbour'] },
    );
    const saving = await site.start('vc.store', { credentials: [credential] });
    await wallet.decide('Save');
    await saving.result();

    const presentationDefinition = definitionFor(type, { limit_disclosure: 'required' });
    const sharing = await site.start('vc.request', { presentationDefinition, challenge: 'c-1' });
    await (await wallet.prompt()).shows('Northern Quay');
    await wallet.decide('Share');
    const [presentation] = (await sharing.result()).presentations;
    expect(presentation.verifiableCredential[0].credentialSubject).toEqual({ level: 'gold', harbour: 'Northern Quay' });
    expect(JSON.stringify(presentation)).not.toContain(credential.proof.proofValue.slice(0, 40));
    await peerVerifies(presentation, { audience: site.origin, challenge: 'c-1' });
  });
}

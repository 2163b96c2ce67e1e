import { expect, it } from 'vitest';
import { createIssuer, peerVerifies } from '../../../e2e/peers/data-integrity.ts';
import { linkabilityOf } from '../../exchange/linkability.ts';
import { identities } from '../identities/stored.ts';
import { testWallet } from '../wallet.fixture.ts';

const SITE = 'https://shop.example';
const definitionFor = (claim) => ({
  id: 'one-claim',
  format: { ldp_vc: {}, ldp_vp: {} },
  input_descriptors: [{ id: 'card', constraints: { fields: [{ path: [`$.credentialSubject.${claim}`] }] } }],
});

it('begins with a BBS card, promises no link only for a yes or no, and signs with a new key each time', async () => {
  const world = await testWallet();
  for (const suite of ['bbs-2023', 'ecdsa-sd-2023']) {
    const credential = await (await createIssuer(suite)).issue({ adult: true, born: '1990-01-02' });
    await world.approve(SITE, 'save', { credentials: [credential] });
  }
  async function share(claim) {
    const call = await world.ask(SITE, 'share', { presentationDefinition: definitionFor(claim), challenge: 'c' });
    const { queries, defaults } = await call.view();
    await world.queue.approve(call.id, { selections: defaults });
    const [presentation] = (await call.outcome).result.presentations;
    await peerVerifies(presentation, { audience: SITE, challenge: 'c' });
    const by = ({ traces, fates }) => linkabilityOf(traces, (place) => fates[place].sent === 'always').by;
    return { holder: presentation.holder, lines: queries[0].offers.map(by) };
  }
  const [first, second] = [await share('adult'), await share('adult')];
  expect(first.lines).toEqual(['nobody', 'sites']);
  expect(second.holder).not.toBe(first.holder);
  expect(await (await world.wallet.vault.records()).all(identities)).toEqual([]);
  expect((await share('born')).lines).toEqual(['sites', 'sites']);
});

it('promises nothing for a BBS card of many objects with no id, whose labels are the same in each proof', async () => {
  const world = await testWallet();
  const boats = Array.from({ length: 8 }, (_, mast) => ({ mast }));
  const credential = await (await createIssuer('bbs-2023')).issue({ adult: true, boats });
  await world.approve(SITE, 'save', { credentials: [credential] });
  const call = await world.ask(SITE, 'share', { presentationDefinition: definitionFor('adult'), challenge: 'c' });
  const [{ traces, fates }] = (await call.view()).queries[0].offers;
  expect(linkabilityOf(traces, (place) => fates[place].sent === 'always')).toEqual({
    by: 'sites',
    traces: [{ kind: 'signature' }],
  });
});

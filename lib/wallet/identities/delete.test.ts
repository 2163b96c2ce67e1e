import { DidJwk } from '@web5/dids';
import { expect, it } from 'vitest';
import { patch } from '../../vault/collection.ts';
import { identityWallet, SITE } from './identity.fixture.ts';
import { identities } from './stored.ts';

it('deletes identities although an imported one lists a key that has no thumbprint', async () => {
  const world = await identityWallet();
  const { did } = await world.connect(SITE);
  const portable = await (await DidJwk.create()).export();
  const uri = 'did:web:person.example';
  const imported = JSON.parse(JSON.stringify(portable).replaceAll(portable.uri, uri));
  const publicKeyJwk = { kty: 'EC', crv: 'BLS12381_G2', x: 'AAAA' };
  imported.document.verificationMethod.push({ id: '#bls', type: 'JsonWebKey2020', controller: uri, publicKeyJwk });
  await world.call('identities.import', { texts: [JSON.stringify(imported)] });
  await world.call('identities.delete', { did });
  await world.call('identities.delete', { did: uri });
  expect([await world.count('identities'), await world.count('keys')]).toEqual([0, 0]);
});

it('does not list a site as connected once a merge has deactivated its identity', async () => {
  const world = await identityWallet();
  const { did } = await world.connect(SITE);
  await (await world.wallet.vault.records()).commit([patch(identities, did, { deactivated: true })]);
  expect(await world.call('sites.get', { origin: SITE })).toBeNull();
  expect((await world.call('sites.list')).items).toEqual([]);
});

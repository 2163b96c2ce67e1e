import { DidJwk } from '@web5/dids';
import { describe, expect, it } from 'vitest';
import { createCredential } from '../../credentials/issue.ts';
import { signJwt } from '../../crypto/jwt.ts';
import { issueSdJwtVc } from '../../formats/sd-jwt/issue.ts';
import { decodeCredential, statusListsOf } from '../../formats/table.ts';
import { SCREEN_CALLS } from '../../protocol/screen-calls/index.ts';
import { deriveSiteIdentity } from '../identities/site-identity.ts';
import { identities } from '../identities/stored.ts';
import { seedOf } from '../recovery/phrases.ts';
import { damage } from '../recovery/recovery.fixture.ts';
import { PHRASE } from '../wallet.fixture.ts';
import { SITE, walletWithIssuer } from './cards.fixture.ts';
import { allCards } from './stored.ts';

const holders = async (context) => (await allCards((await context()).records)).map(({ stored }) => stored.holder);

it('binds by key although another identity lists a key that cannot be read', async () => {
  const { world, issuer, context, save } = await walletWithIssuer();
  const { did, document } = await world.connect(SITE);
  const portable = await (await DidJwk.create()).export();
  const uri = 'did:web:person.example';
  const imported = JSON.parse(JSON.stringify(portable).replaceAll(portable.uri, uri));
  imported.document.verificationMethod.push({
    id: `${uri}#chain`,
    type: 'EcdsaSecp256k1RecoveryMethod2020',
    controller: uri,
    blockchainAccountId: 'eip155:1:0x0000000000000000000000000000000000000001',
  });
  await SCREEN_CALLS['identities.import'].run({ texts: [JSON.stringify(imported)] }, world);
  const token = await issueSdJwtVc({
    issuer: issuer.did.uri,
    signer: await issuer.did.getSigner(),
    vct: 'card',
    claims: { name: 'Ada' },
    holderKey: document.verificationMethod[0].publicKeyJwk,
  });
  await save([token]);
  expect(await holders(context)).toEqual([did]);
});

it("binds a W3C credential with no subject by its cnf, and notes its token's status list", async () => {
  const { world, issuer, context, save } = await walletWithIssuer();
  const { did, document } = await world.connect(SITE);
  const vc = createCredential({ issuer: issuer.did.uri, claims: { seat: 4 } });
  const status = { status_list: { uri: 'https://issuer.example/tokens', idx: 0 } };
  const boundTo = async ({ verificationMethod: [{ publicKeyJwk: jwk }] }) =>
    signJwt({ iss: issuer.did.uri, vc, cnf: { jwk }, status }, await issuer.did.getSigner());
  await save([await boundTo(document)]);
  expect(await holders(context)).toEqual([did]);
  expect(statusListsOf(decodeCredential(await boundTo(document)))).toEqual([status.status_list.uri]);
  await expect(save([await boundTo(issuer.did.document)])).rejects.toMatchObject({ reason: 'foreignSubject' });
});

describe('a credential for an identity that the phrase gives but the wallet does not hold', () => {
  it('shows that identity as its holder, and brings it back', async () => {
    const { world, issuer, context } = await walletWithIssuer();
    const { did } = deriveSiteIdentity(await seedOf(PHRASE), { origin: SITE, method: 'jwk', counter: 0 }, 0).identity;
    const call = await world.ask(SITE, 'save', { credentials: [await issuer.issue({ subject: did })] });
    expect((await call.view()).items).toMatchObject([{ foreign: false, credential: { holder: { did } } }]);
    await world.queue.approve(call.id, {});
    expect(await (await context()).records.get(identities, did)).toMatchObject({ did });
  });

  it('does not bring back one that the person deleted', async () => {
    const { world, issuer, context } = await walletWithIssuer();
    const { did } = await world.connect(SITE);
    await SCREEN_CALLS['identities.delete'].run({ did }, world);
    const call = await world.ask(SITE, 'save', { credentials: [await issuer.issue({ subject: did })] });
    expect((await call.view()).items).toMatchObject([{ foreign: true }]);
    await expect(world.queue.approve(call.id, {})).rejects.toMatchObject({ reason: 'foreignSubject' });
    expect(await (await context()).records.get(identities, did)).toBeUndefined();
  });
});

describe('with the record of the phrase damaged', () => {
  it('still saves', async () => {
    const { world, issuer, context, save } = await walletWithIssuer();
    const { did } = await world.connect(SITE);
    await damage('phrases');
    await save([await issuer.issue({ subject: did })]);
    expect(await holders(context)).toEqual([did]);
  });

  it('still connects a site with the identity that it had, and says why a new site gets none', async () => {
    const { world } = await walletWithIssuer();
    const { did } = await world.connect(SITE);
    await SCREEN_CALLS['sites.disconnect'].run({ origin: SITE }, world);
    await damage('phrases');
    expect((await world.connect(SITE)).did).toBe(did);
    await expect(world.connect('https://new.example')).rejects.toMatchObject({ reason: 'vaultDamaged' });
  });
});

import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { LOGO } from '../../../e2e/peers/openid-credentials.ts';
import { StatusIssuer } from '../../../e2e/support/status-issuer.ts';
import { issueSdJwtVc } from '../../formats/sd-jwt/issue.ts';
import { SCREEN_CALLS } from '../../protocol/screen-calls/index.ts';
import { testWallet } from '../wallet.fixture.ts';
import { SITE } from './cards.fixture.ts';
import { mergeDress } from './dress.ts';
import { cardIdOf } from './stored.ts';

const [VCT, PICTURE] = ['https://types.example.com/permit', 'https://types.example.com/logo.png'];
const LOGO_URL = `data:image/png;base64,${LOGO.toString('base64')}`;

async function setUp(logoIntegrity = `sha256-${createHash('sha256').update(LOGO).digest('base64')}`) {
  const simple = { background_color: '#12107c', logo: { uri: PICTURE, 'uri#integrity': logoIntegrity } };
  const metadata = {
    vct: VCT,
    display: [{ name: 'Fishing permit', rendering: { simple } }],
    claims: [{ path: ['zone'], display: [{ label: 'Waters' }] }, { path: ['given_name'] }],
  };
  const server = { requests: [], down: false };
  const world = await testWallet({
    async fetch(url) {
      if (!url.startsWith('https://types.'))
        return url.startsWith(SITE) ? new Response(null, { status: 404 }) : issuer.answer(url);
      server.requests.push(url);
      if (server.down) throw new TypeError('Failed to fetch');
      return url === VCT ? Response.json(metadata) : new Response(LOGO);
    },
  });
  const issuer = await StatusIssuer.create('https://issuer.example.com', () => world.clock.time);
  const claims = { given_name: 'Given', zone: 'North' };
  const token = await issueSdJwtVc({ issuer: issuer.did.uri, signer: await issuer.did.getSigner(), vct: VCT, claims });
  const call = (name, input) => SCREEN_CALLS[`credentials.${name}`].run(input, world);
  const save = (one = token) => world.approve(SITE, 'save', { credentials: [one] });
  return { world, server, issuer, token, call, save, details: (one = token) => call('get', { id: cardIdOf(one) }) };
}

const DRESSED = {
  title: 'Fishing permit',
  display: { backgroundColor: '#12107c', logo: LOGO_URL },
  claims: expect.arrayContaining([
    expect.objectContaining({ value: 'North', rank: 0, labels: [{ text: 'Waters', language: undefined }] }),
  ]),
};

it('fetches the type for the prompt and the logo after consent, each once, and keeps them', async () => {
  const { world, server, token, details, save } = await setUp();
  const asked = await world.ask(SITE, 'save', { credentials: [token] });
  expect((await asked.view()).items[0].credential.title).toBe('Fishing permit');
  expect(server.requests).toEqual([VCT]);
  await world.queue.approve(asked.id, {});
  world.restart();
  expect(await details()).toMatchObject(DRESSED);
  expect(server.requests).toEqual([VCT, PICTURE]);

  server.down = true;
  await save();
  expect(await details()).toMatchObject(DRESSED);
});

it('dresses an import in the same way', async () => {
  const { server, token, call, details } = await setUp();
  const inputs = [{ text: token }];
  await call('import', { inputs, ids: (await call('previewImport', { inputs })).ids });
  expect(await details()).toMatchObject(DRESSED);
  expect(server.requests).toEqual([VCT, PICTURE]);
});

it('saves a card whose type cannot be reached', async () => {
  const { server, save, details } = await setUp();
  server.down = true;
  await save();
  expect(await details()).toMatchObject({ state: 'valid', title: undefined });
});

it('leaves out a logo that is not what its digest says', async () => {
  const { save, details } = await setUp('sha256-AAAA');
  await save();
  expect((await details()).display).toEqual({
    name: 'Fishing permit',
    backgroundColor: '#12107c',
    textColor: '#ffffff',
  });
});

it("keeps a badge's picture, and fetches no other", async () => {
  const { server, issuer, save, details } = await setUp();
  const claims = { photo: `${PICTURE}?person`, achievement: { name: 'Angler', image: { id: PICTURE } } };
  const badge = await issuer.issue({ claims });
  await save(badge);
  expect(await details(badge)).toMatchObject({ title: 'Angler', display: { logo: LOGO_URL } });
  expect(server.requests).toEqual([PICTURE]);
});

it("fills what a type leaves unsaid from the issuer's metadata", () => {
  const type = {
    display: { name: 'Type', textColor: undefined },
    labels: [{ path: ['b'] }, { path: ['a'], name: 'A' }],
  };
  const labels = ['a', 'b', 'c'].map((step) => ({ path: [step], name: step }));
  expect(mergeDress(type, { display: { name: 'Offer', textColor: '#ffffff' }, labels })).toEqual({
    display: { name: 'Type', textColor: '#ffffff' },
    labels: [labels[1], type.labels[1], labels[2]],
  });
});

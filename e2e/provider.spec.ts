import { Jwt } from '@web5/credentials';
import { DidKey } from '@web5/dids';
import { expect, test } from './support/fixtures.ts';
import { html } from './support/network.ts';
import { type Connection, connect, holdCredential, save } from './support/steps.ts';

test("the provider is there before the page's first script, under a strict policy", async ({ wallet, network }) => {
  const origin = network.mountFresh('strict', ({ url }) =>
    url.endsWith('/first.js')
      ? new Response('document.title = "version " + window.web5?.version', {
          headers: { 'content-type': 'text/javascript' },
        })
      : html('<script src="/first.js"></script>', { 'content-security-policy': "script-src 'self'" }),
  );
  const site = await wallet.openSite(origin);
  expect(await site.evaluate(() => document.title)).toBe('version 1');
  expect(await site.call('did.supportedMethods')).toEqual(expect.arrayContaining(['jwk', 'key']));
});

test("the provider takes no name that a page's own script may declare", async ({ wallet, network }) => {
  const page = html('<script>const provider = "own", bridge = "names"; document.title = provider + bridge</script>');
  const site = await wallet.openSite(network.mountFresh('names', () => page.clone()));
  expect(await site.evaluate(() => document.title)).toBe('ownnames');
});

test('a connected site signs in without a prompt, and gets its DID back after disconnecting', async ({
  wallet,
  site,
}) => {
  expect(await site.call('did.current')).toBeNull();
  const first = await wallet.approve<Connection>(site, 'Connect', 'did.request', { unknownOption: true });
  const { did } = first;
  expect(first).toEqual({ did: expect.stringMatching(/^did:jwk:/), document: expect.objectContaining({ id: did }) });

  const { proof = '' } = await site.call<Connection>('did.request', { challenge: 'nonce' });
  const { header, payload } = await Jwt.verify({ jwt: proof });
  expect(header).toEqual({ alg: 'EdDSA', typ: 'JWT', kid: `${did}#0` });
  expect(payload).toMatchObject({
    iss: did,
    sub: did,
    aud: site.origin,
    nonce: 'nonce',
    exp: Number(payload.iat) + 300,
  });

  await site.call('did.disconnect');
  expect(await site.call('did.current')).toBeNull();
  expect(await connect(wallet, site)).toBe(did);
});

test('a site can ask for a did:key', async ({ wallet, site }) => {
  const options = { methods: ['key'], challenge: 'nonce', reason: 'To send you sealed letters' };
  const connecting = await site.start<Connection>('did.request', options);
  await (await wallet.prompt()).shows(options.reason);
  await wallet.decide('Connect');
  const { did, proof = '' } = await connecting.result();
  expect(did).toMatch(/^did:key:/);
  expect((await Jwt.verify({ jwt: proof })).payload.iss).toBe(did);
});

test('did.resolve needs no connection offline, and reports a failure in its metadata', async ({ site }) => {
  const { uri } = await DidKey.create();
  expect(await site.call('did.resolve', uri)).toMatchObject({ didDocument: { id: uri } });
  for (const [did, error] of [
    ['not a DID', 'invalidDid'],
    ['did:unheardof:1', 'methodNotSupported'],
  ]) {
    expect(await site.call('did.resolve', did)).toMatchObject({
      didDocument: null,
      didResolutionMetadata: { error, problemDetails: { detail: expect.any(String) } },
    });
  }
});

test('did.resolve takes the network for a connected site alone', async ({ wallet, site, network }) => {
  const origin = network.mountFresh('issuer', () => Response.json({ id: did }));
  const did = `did:web:${new URL(origin).host}`;
  expect(await site.refusal('did.resolve', did)).toMatchObject({ code: 'notConnected' });
  expect(network.requests.filter((url) => url.startsWith(origin))).toEqual([]);

  await connect(wallet, site);
  expect(await site.call('did.resolve', did)).toMatchObject({ didDocument: { id: did } });
  expect(network.requests).toContain(`${origin}/.well-known/did.json`);
});

test('didChanged follows connecting, locking and disconnecting, for this site alone', async ({ wallet, site }) => {
  const other = await wallet.openSite();
  for (const page of [site, other]) {
    await page.evaluate(async () => {
      const heard: unknown[] = [];
      const removed = () => heard.push('a listener that was removed');
      Reflect.set(window, 'heard', heard);
      window.web5?.on('didChanged', (did) => heard.push(did));
      window.web5?.on('didChanged', removed);
      window.web5?.off('didChanged', removed);
    });
  }
  const heard = (page = site) => page.evaluate(() => Reflect.get(window, 'heard'));

  const did = await connect(wallet, site);
  await expect.poll(heard).toEqual([did]);
  await wallet.lock();
  await expect.poll(heard).toEqual([did, null]);
  await wallet.unlock();
  await expect.poll(heard).toEqual([did, null, did]);
  await site.call('did.disconnect');
  await expect.poll(heard).toEqual([did, null, did, null]);
  expect(await heard(other)).toEqual([]);
});

test('saving a credential again is no error', async ({ wallet, site }) => {
  const { credential } = await holdCredential(wallet, site);
  const count = async () => await wallet.screenCall('credentials.count', {});
  const before = await count();
  await save(wallet, site, credential);
  expect(await count()).toBe(before);
});

import { gzipSync } from 'node:zlib';
import { signCredential } from '../lib/credentials/issue.ts';
import { createStatusEntry, createStatusList } from '../lib/credentials/status/list.ts';
import type { DidResolutionResult } from '../lib/dids/resolution.ts';
import { expect, test } from './support/fixtures.ts';
import { definitionFor, freshType } from './support/peers.ts';
import { StatusIssuer } from './support/status-issuer.ts';
import { connect, save } from './support/steps.ts';

const MiB = 1024 * 1024;
const didWebAt = (origin: string): string => `did:web:${new URL(origin).host}`;

/** Runs in a page, and counts the ways in which the calls end. */
async function resolveAtOnce(text: string, repeats: number, calls: number): Promise<Record<string, number>> {
  const endings: Record<string, number> = {};
  const resolve = async (): Promise<void> => {
    const resolving = Reflect.get(window, 'web5').did.resolve(text.repeat(repeats));
    const ending = await resolving.then(
      () => 'answered',
      ({ code }: { code: string }) => code,
    );
    endings[ending] = (endings[ending] ?? 0) + 1;
  };
  await Promise.all(Array.from({ length: calls }, resolve));
  return endings;
}

test("a site's servers cannot hold the wallet up, and another site is served meanwhile", async ({
  wallet,
  site,
  network,
}) => {
  await connect(wallet, site);
  const silent = network.mountFresh('silent', () => new Promise(() => undefined));
  const waiting = await site.start<DidResolutionResult>('did.resolve', didWebAt(silent));

  const pull = (to: ReadableStreamDefaultController) => to.enqueue(new Uint8Array(65_536));
  const endless = network.mountFresh('endless', () => new Response(new ReadableStream({ pull })));
  expect(await site.call('did.resolve', didWebAt(endless))).toMatchObject({
    didResolutionMetadata: { error: 'invalidDidDocumentLength' },
  });

  const url = `${network.mountFresh('status', () => new Response(signedList))}/list`;
  const issuer = await StatusIssuer.create(site.origin);
  const list = await createStatusList({ url, purpose: 'revocation', issuer: issuer.did.uri });
  const encodedList = gzipSync(Buffer.alloc(64 * MiB)).toString('base64url');
  const credentialSubject = { ...Object(list.credentialSubject), encodedList };
  const signedList: string = await signCredential({ ...list, credentialSubject }, issuer.did);
  const [type, credentialStatus] = [freshType(), createStatusEntry({ url, purpose: 'revocation', index: 1 })];
  expect(
    await site.refusal('vc.store', { credentials: [await issuer.issue({ type, credentialStatus })] }),
  ).toMatchObject({
    code: 'tooLarge',
    message: expect.stringContaining('inflates to more than 16 MiB'),
  });

  expect(await connect(wallet, await wallet.openSite())).toMatch(/^did:jwk:/);
  expect((await waiting.result()).didResolutionMetadata.problemDetails?.detail).toContain('within 10 seconds');
});

test('a flood of calls is cut off, and another site is served meanwhile', async ({ wallet, site, network }) => {
  await connect(wallet, site);
  const other = await wallet.openSite();
  const did = didWebAt(network.mountFresh('nobody', () => new Response(null, { status: 404 })));
  const large = await site.startScript(resolveAtOnce, 'a', 3 * MiB, 12);
  expect(await large.result()).toEqual({ answered: 5, busy: 7 });

  const flood = await site.startScript(resolveAtOnce, did, 1, 2000);
  expect(await connect(wallet, other)).toMatch(/^did:jwk:/);
  expect(await other.call('did.resolve', did)).toMatchObject({ didResolutionMetadata: { error: 'notFound' } });
  expect(await flood.result()).toEqual({ answered: 120, tooLarge: 80, busy: 1800 });
});

test('a request that is too much to show is explained to the person, and denied like any other', async ({
  wallet,
  site,
}) => {
  const [issuer, type] = [await StatusIssuer.create(site.origin), freshType()];
  await save(wallet, site, await issuer.issue({ type, claims: { readings: Array(200).fill(0) } }));
  const [descriptor] = definitionFor(type).input_descriptors;
  descriptor?.constraints.fields.push(Object({ path: ['$.credentialSubject'], purpose: 'p'.repeat(MiB) }));
  const presentationDefinition = { id: 'definition', input_descriptors: [descriptor] };

  const sharing = await site.start('vc.request', { presentationDefinition, challenge: 'challenge' });
  await (await wallet.promptWith('Deny')).shows('takes too much work to check against your credentials');
  await wallet.decide('Deny');
  expect(await sharing.error()).toMatchObject({ code: 'denied', message: 'The request was not approved' });
});

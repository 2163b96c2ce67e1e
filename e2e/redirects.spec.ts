import type { DidResolutionResult } from '../lib/dids/resolution.ts';
import { expect, test } from './support/fixtures.ts';
import { connect } from './support/steps.ts';

// Every host here, the local names too, is a handler of the proxy on loopback.

const didWebAt = (origin: string): string => `did:web:${new URL(origin).host}`;
const redirectTo = (location: string, status = 302): Response => new Response(null, { status, headers: { location } });

test.beforeEach(({ wallet, site }) => connect(wallet, site));

test('redirects between public hosts are followed, each asked once, also by a background that has just started', async ({
  wallet,
  site,
  network,
}) => {
  const last = network.mountFresh('last', ({ url }) =>
    url.endsWith('/moved') ? Response.json({ id: didWebAt(first) }) : redirectTo('/moved', 308),
  );
  const first: string = network.mountFresh('first', () => redirectTo(`${last}/did.json`, 301));
  const hops = [`${first}/.well-known/did.json`, `${last}/did.json`, `${last}/moved`];

  expect(await site.call('did.resolve', didWebAt(first))).toMatchObject({ didDocument: { id: didWebAt(first) } });
  await wallet.killBackground();
  expect(await site.call('did.resolve', didWebAt(first))).toMatchObject({ didDocument: { id: didWebAt(first) } });
  expect(network.requests.filter((url) => url.startsWith(first) || url.startsWith(last))).toEqual([...hops, ...hops]);
});

test('no request reaches a private host that a public one redirects to', async ({ site, network }) => {
  for (const host of ['printer.local', 'nas.internal:8443', '192.0.2.1']) {
    const target = network.mount(host, () => Response.json({}));
    const second = network.mountFresh('second', () => redirectTo(`${target}/admin`, 307));
    const first = network.mountFresh('first', () => redirectTo(second));
    expect(await site.call('did.resolve', didWebAt(first))).toMatchObject({
      didResolutionMetadata: { problemDetails: { detail: expect.stringContaining(`Refused to contact "${target}"`) } },
    });
    expect(network.requests.filter((url) => url.startsWith(target))).toEqual([]);
  }
});

test('requests for one address at the same time each follow their own redirect', async ({ site, network }) => {
  const names = ['a', 'b', 'c'];
  const home = network.mountFresh('home', ({ url }) =>
    Response.json({ id: `${didWebAt(start)}:${new URL(url).pathname.slice(1)}` }),
  );
  // The shared address tells its callers apart only by the order in which they come, and answers the last first.
  const answers: (() => void)[] = [];
  const shared = network.mountFresh('shared', () => {
    const name = names[answers.length];
    return new Promise<Response>((resolve) => answers.unshift(() => resolve(redirectTo(`${home}/${name}`))));
  });
  const start: string = network.mountFresh('start', () => redirectTo(shared));

  const calls = [];
  for (const name of names) {
    calls.push(await site.start<DidResolutionResult>('did.resolve', `${didWebAt(start)}:${name}`));
    await expect.poll(() => answers.length).toBe(calls.length);
  }
  for (const answer of answers) answer();
  const results = await Promise.all(calls.map((call) => call.result()));
  expect(results.map(({ didDocument }) => didDocument?.id)).toEqual(names.map((name) => `${didWebAt(start)}:${name}`));
});

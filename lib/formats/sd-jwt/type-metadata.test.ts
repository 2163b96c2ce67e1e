import { createHash } from 'node:crypto';
import { expect, it, vi } from 'vitest';
import { createHttp } from '../../http/guarded-fetch.ts';
import { fetchDisplay, fetchTypeMetadata } from './type-metadata.ts';

const typeUrl = (name) => `https://types.example.com/${name}`;
const digest = (document, algorithm = 'sha256') =>
  `${algorithm}-${createHash(algorithm).update(JSON.stringify(document)).digest('base64')}`;

function serving(documentFor) {
  const fetch = vi.fn(async (url) => Response.json(documentFor(url.split('/').at(-1))));
  return { fetch, http: createHttp({ fetch }) };
}

const base = {
  display: [{ lang: 'en', name: 'Base' }],
  claims: [{ path: ['a'], display: [{ lang: 'en', label: 'A' }] }],
};

it.each([
  ['the right digest', digest(base), true],
  ['one right digest among others', `sha384-AAAA ${digest(base, 'sha384')}?option`, true],
  ['a wrong digest', digest({}), false],
  ['a wrong digest that is stronger than the right one', `${digest(base)} ${digest({}, 'sha512')}`, false],
  ['an unknown algorithm', digest(base, 'md5'), false],
  ['a digest that is no text', 1, false],
])('believes a type and what it extends, or not, by %s', async (_, integrity, believed) => {
  const child = { extends: typeUrl('base'), 'extends#integrity': integrity, claims: [{ path: ['a'], sd: 'always' }] };
  const { http } = serving((name) => ({ base, child })[name]);
  expect(await fetchTypeMetadata(typeUrl('base'), integrity, http)).toEqual(believed ? base : undefined);
  expect(await fetchTypeMetadata(typeUrl('child'), undefined, http)).toEqual(
    believed ? { ...base, claims: [{ ...base.claims[0], sd: 'always' }] } : { claims: child.claims },
  );
});

it.each([
  ['in a circle', (name) => (name === 'a' ? 'b' : 'a'), 2],
  ['without end', (name) => `${name}a`, 5],
])('stops where types extend each other %s', async (_, next, fetches) => {
  const { fetch, http } = serving((name) => ({ extends: typeUrl(next(name)) }));
  await fetchTypeMetadata(typeUrl('a'), undefined, http);
  expect(fetch).toHaveBeenCalledTimes(fetches);
});

it.each([[{ ...base, vct: typeUrl('other') }], [[]], [{ ...base, padding: 'x'.repeat(300_000) }]])(
  'does without a document that is of another type, malformed or too large (%#)',
  async (document) => {
    expect(await fetchTypeMetadata(typeUrl('a'), undefined, serving(() => document).http)).toBeUndefined();
  },
);

it('fetches a type once for many credentials, and nothing for a type that is no address', async () => {
  const { fetch, http } = serving(() => base);
  const context = { http, now: Date.now };
  const types = [typeUrl('a'), typeUrl('a'), 'urn:eudi:pid:1'];
  const found = await Promise.all(types.map((vct) => fetchDisplay({ payload: { vct } }, context, ['de'])));
  expect(found.map((display) => display?.name)).toEqual(['Base', 'Base', undefined]);
  expect(found[0].claimLabels).toEqual([{ path: ['a'], name: 'A', language: 'en' }]);
  expect(fetch).toHaveBeenCalledOnce();
});

import { afterEach, describe, expect, it, vi } from 'vitest';
import { createHttp, freshnessMs, responseText } from './guarded-fetch.ts';

// `fetch` is a stub throughout: nothing is sent to any of these addresses.
function stubbed(answer = () => new Response('ok'), policy = {}) {
  const fetch = vi.fn(async (url, init) => answer(url, init));
  const http = createHttp({ fetch, ...policy });
  return { fetch, get: (url = 'https://a.example/', request = {}) => http(url, { maxBytes: 1024, ...request }) };
}
const redirect = (location) => new Response(null, { status: 302, headers: { location } });

afterEach(() => vi.useRealTimers());

describe('addresses', () => {
  it.each([
    'http://a.example/',
    'ftp://a.example/',
    'data:text/plain,a',
    'not a URL',
    'https://user:secret@a.example/',
    'https://192.0.2.1/',
    'https://0xc0.0.2.1/',
    'https://3221225985/',
    'https://[2001:db8::1]/',
    'https://localhost/',
    'https://localhost./',
    'http://127.0.0.1/',
    'https://a.localhost/',
    'https://printer/',
    'https://printer.local./',
    'https://a.internal/',
  ])('refuses %s, at first and after a redirect', async (url) => {
    const { fetch, get } = stubbed(() => redirect(url));
    const refusal = { reason: 'refusedUrl', message: expect.not.stringContaining('secret') };
    await expect(get(url)).rejects.toMatchObject(refusal);
    expect(fetch).not.toHaveBeenCalled();
    if (!URL.canParse(url)) return;
    await expect(get()).rejects.toMatchObject(refusal);
    expect(fetch).toHaveBeenCalledOnce();
  });

  it('allows loopback and entered servers only as far as the policy says', async () => {
    const allowed = (url, policy) =>
      stubbed(undefined, policy)
        .get(url)
        .then(
          () => true,
          () => false,
        );
    const trustedOrigins = ['https://nas.local', 'http://nas.local', 'http://localhost:1'];
    expect(await allowed('http://localhost:2/', { allowLoopback: true })).toBe(true);
    expect(await allowed('https://192.0.2.1/', { allowLoopback: true })).toBe(false);
    const urls = [...trustedOrigins, 'http://localhost:2'];
    expect(await Promise.all(urls.map((url) => allowed(url, { trustedOrigins })))).toEqual([true, false, true, false]);
  });
});

it('sends no cookies or referrer, and gives any status as a response', async () => {
  const { fetch, get } = stubbed(() => new Response('\uFEFFgone', { status: 410 }));
  const response = await get();
  expect([response.status, response.ok, responseText(response)]).toEqual([410, false, 'gone']);
  expect(fetch.mock.calls[0][1]).toMatchObject({ credentials: 'omit', referrerPolicy: 'no-referrer' });
});

describe('redirects', () => {
  const moved = (url) => (url.endsWith('/new') ? new Response('ok') : redirect('/new'));

  it('are followed for a plain GET, but not for ever', async () => {
    expect((await stubbed(moved).get()).url).toBe('https://a.example/new');
    await expect(stubbed(() => redirect('/')).get()).rejects.toMatchObject({ reason: 'redirect' });
  });

  it.each([{ method: 'POST', body: 'a' }, { headers: { Authorization: 'Bearer a' } }])(
    'are not followed for %j',
    async (request) => {
      await expect(stubbed(moved).get(undefined, request)).rejects.toMatchObject({ reason: 'redirect' });
    },
  );

  it.each([{ allowLoopback: true }, { trustedOrigins: ['http://localhost:1'] }])(
    'reach what %j opens from there, but not from a public server',
    async (policy) => {
      const { fetch, get } = stubbed(
        (url) => (url.endsWith('/new') ? moved(url) : redirect('http://localhost:1/new')),
        policy,
      );
      await expect(get()).rejects.toMatchObject({ reason: 'refusedUrl' });
      expect(fetch).toHaveBeenCalledOnce();
      expect((await get('http://localhost:1/old')).ok).toBe(true);
    },
  );

  it('that a browser hides are judged by where they end', async () => {
    const hidden = (_, init) =>
      init.redirect === 'manual'
        ? { type: 'opaqueredirect', status: 0 }
        : { url: 'https://printer.local/', status: 200 };
    await expect(stubbed(hidden).get()).rejects.toMatchObject({ reason: 'refusedUrl' });
  });
});

it('stops reading an endless answer', async () => {
  const cancel = vi.fn();
  const endless = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(100)), cancel });
  await expect(stubbed(() => new Response(endless)).get()).rejects.toMatchObject({ code: 'tooLarge' });
  expect(cancel).toHaveBeenCalled();
});

it.each([
  ['headers', () => new Promise(() => {})],
  ['body', () => new Response(new ReadableStream())],
])('gives up after ten seconds without the %s', async (_, answer) => {
  vi.useFakeTimers();
  const { fetch, get } = stubbed(answer);
  const outcome = get().catch((error) => error);
  await vi.advanceTimersByTimeAsync(10_000);
  expect(await outcome).toMatchObject({ code: 'unavailable', reason: 'timeout' });
  expect(fetch.mock.calls[0][1].signal.aborted).toBe(true);
});

it('names the host that could not be reached', async () => {
  await expect(stubbed(() => Promise.reject(new TypeError('failed'))).get()).rejects.toThrow(
    'a.example could not be reached',
  );
});

it.each([
  [{}, undefined],
  [{ 'cache-control': 'public, Max-Age=60', age: '20' }, 40_000],
  [{ 'cache-control': 'no-store, max-age=60' }, 0],
  [{ expires: '0' }, 0],
  [{ expires: 'Mon, 01 Jun 2026 12:01:00 GMT', date: 'Mon, 01 Jun 2026 12:00:00 GMT' }, 60_000],
])('reads the freshness of %j', (headers, expected) => {
  expect(freshnessMs(new Headers(headers))).toBe(expected);
});

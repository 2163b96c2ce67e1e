import fc from 'fast-check';
import { expect, it } from 'vitest';
import { valueOrRefusal } from '../../e2e/support/typed-error.ts';
import { freshnessMs } from './guarded-fetch.ts';
import { assertAllowedUrl } from './url-policy.ts';

// These judge text alone: nothing here is fetched.

it('gives an HTTPS address with a name, or a typed error, for any text', () =>
  fc.assert(
    fc.asyncProperty(fc.oneof(fc.webUrl({ authoritySettings: { withIPv4: true } }), fc.string()), async (address) => {
      const url = await valueOrRefusal(() => assertAllowedUrl(address, {}));
      if (url) expect(url.origin).toMatch(/^https:\/\/.+\..*[a-z]/);
    }),
  ));

it('refuses an IP address in any spelling', () =>
  fc.assert(
    fc.property(
      fc.oneof(
        fc.ipV4Extended(),
        fc.ipV6().map((ip) => `[${ip}]`),
      ),
      (host) => {
        expect(() => assertAllowedUrl(`https://${host}/`, {})).toThrow(
          expect.objectContaining({ reason: 'refusedUrl' }),
        );
      },
    ),
  ));

it('reads a time that is a number and not negative, or none, from any cache headers', () => {
  const unit = fc.constantFrom(
    'max-age=',
    'no-store',
    '"',
    ', ',
    '-',
    '1',
    '60',
    'e9',
    'Sun, 20 Dec 2026 07:00:00 GMT',
  );
  const headers = fc.dictionary(fc.constantFrom('cache-control', 'age', 'expires', 'date'), fc.string({ unit }));
  fc.assert(fc.property(headers, (all) => (freshnessMs(new Headers(all)) ?? 0) >= 0));
});

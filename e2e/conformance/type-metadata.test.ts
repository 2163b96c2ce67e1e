import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { leavesOf } from '../../lib/credentials/claims.ts';
import { fetchDisplay, fetchTypeMetadata } from '../../lib/formats/sd-jwt/type-metadata.ts';
import { createHttp } from '../../lib/http/guarded-fetch.ts';
import { viewsOf } from '../../lib/wallet/cards/claims.ts';
import { readVector, readVectorText } from './vectors.ts';

const SUITE = 'sd-jwt-vc-type-metadata';

/** Answers each document's own `vct` with it. */
function serving(...files) {
  const texts = new Map(files.map((file) => [readVector(SUITE, file).vct, readVectorText(SUITE, file)]));
  return createHttp({ fetch: async (url) => new Response(texts.get(url), { status: texts.has(url) ? 200 : 404 }) });
}

describe('SD-JWT VC type metadata', () => {
  it('gives the effective claims of a type that extends another', async () => {
    const http = serving('example-base-type-metadata.json', 'example-child-type-metadata.json');
    const { claims } = await fetchTypeMetadata('https://example.com/custom-type-metadata', undefined, http);
    expect({ claims }).toEqual(readVector(SUITE, 'effective-claim-metadata-child-type.json'));
  });

  const published = readVector(SUITE, 'example-sd-jwt-vc-payload-for-type-metadata.json');
  const digest = createHash('sha256').update(readVectorText(SUITE, 'example-type-metadata.json')).digest('base64');
  const payload = { ...published, 'vct#integrity': `sha256-${digest}` };
  const displayOf = (claims, locale, file = 'example-type-metadata.json') =>
    fetchDisplay({ payload: claims }, { http: serving(file), now: Date.now }, [locale]);

  it.each([
    ['en-GB', 'Betelgeuse Education Credential', 'education-logo.png', ['Degrees', undefined, 'Field of Study']],
    ['de', 'Betelgeuse-Bildungsnachweis', 'education-logo-de.png', ['Abschlüsse', undefined, 'Studienfach']],
  ])('labels the example credential in %s', async (locale, name, logo, labels) => {
    const display = await displayOf(payload, locale);
    expect(display).toMatchObject({ name, backgroundColour: '#12107c', logo: { uri: expect.stringContaining(logo) } });
    const claims = [...leavesOf(payload, [])].map(([path, value]) => ({ section: 'subject', name: path, path, value }));
    const view = viewsOf(claims, {}, display.claimLabels).find(({ value }) => value === 'Space Navigation');
    expect(view.labels.map((label) => label?.text)).toEqual(labels);
  });

  it('does not use another document of the same type, whose digest differs', async () => {
    expect(await displayOf(payload, 'en', 'example-type-metadata-document.json')).toBeUndefined();
  });
});

import { afterEach, expect, it, vi } from 'vitest';
import { StatusIssuer } from '../../../e2e/support/status-issuer.ts';
import { readClaimLabels } from '../../credentials/display.ts';
import { readDisplay } from '../../exchange/openid4vci/display.ts';
import { issueSdJwtVc } from '../../formats/sd-jwt/issue.ts';
import { SCREEN_CALLS } from '../../protocol/screen-calls/index.ts';
import { offeredDress } from '../openid/issuances.ts';
import { testWallet } from '../wallet.fixture.ts';
import { SITE } from './cards.fixture.ts';
import { mergeDress } from './dress.ts';
import { displayOf, labelsOf } from './language.ts';
import { cardIdOf } from './stored.ts';

const vct = 'https://types.example.com/permit';
const inEach = (member, texts) => Object.entries(texts).map(([locale, text]) => ({ locale, [member]: text }));
const setBrowserTo = (locale) => vi.spyOn(Intl.Collator.prototype, 'resolvedOptions').mockReturnValue({ locale });

afterEach(() => vi.restoreAllMocks());

it("shows a type's words in the language of today, and finds the card by any of them", async () => {
  const metadata = {
    display: inEach('name', { fr: 'Permis', 'de-DE': 'Angelschein', en: 'Permit', it: 'Licenza' }),
    claims: [{ path: ['zone'], display: inEach('label', { fr: 'Eaux', de: 'Gewässer', en: 'Waters', it: 'Acque' }) }],
  };
  const world = await testWallet({
    fetch: async (url) => (url === vct ? Response.json(metadata) : new Response(null, { status: 404 })),
  });
  const { did } = await StatusIssuer.create(SITE);
  const token = await issueSdJwtVc({ issuer: did.uri, signer: await did.getSigner(), vct, claims: { zone: 'North' } });
  setBrowserTo('fr-FR');
  await world.approve(SITE, 'save', { credentials: [token] });

  const wordsIn = async (locale) => {
    setBrowserTo(locale);
    const { title, claims } = await SCREEN_CALLS['credentials.get'].run({ id: cardIdOf(token) }, world);
    return [title, ...claims.flatMap(({ labels = [] }) => labels)];
  };
  expect(await wordsIn('de-AT')).toEqual(['Angelschein', { text: 'Gewässer', language: 'de' }]);
  expect(await wordsIn('fr-CA')).toEqual(['Permis', { text: 'Eaux', language: 'fr' }]);
  expect(await wordsIn('it')).toEqual(['Permit', { text: 'Waters', language: 'en' }]);
  expect((await SCREEN_CALLS['credentials.list'].run({ limit: 1, search: 'angelschein' }, world)).total).toBe(1);
});

it("translates an offer's names, but not over a name that the type gives", () => {
  const credential_metadata = { display: inEach('name', { en: 'Offer', es: 'Oferta' }) };
  const dress = offeredDress(readDisplay({ credential_metadata }, inEach('name', { en: 'Town', es: 'Villa' }), ['en']));
  setBrowserTo('es-MX');
  expect(displayOf(dress)).toEqual({ name: 'Oferta', issuerName: 'Villa' });
  expect(displayOf(mergeDress({ display: { name: 'Type' } }, dress))).toEqual({ name: 'Type', issuerName: 'Villa' });
});

it('leaves a card that has no translations as it was saved', () => {
  const saved = { display: { name: 'Permit' }, labels: [{ path: ['zone'], name: 'Waters', language: 'en' }] };
  setBrowserTo('de');
  expect({ display: displayOf(saved), labels: labelsOf(saved) }).toEqual(saved);
});

it('bounds the translations, which cost no label its place', () => {
  const read = (...languages) => {
    const display = languages.map((locale) => ({ locale, label: locale.repeat(500) }));
    return readClaimLabels(
      Array.from({ length: 500 }, (_, step) => ({ path: [step], display })),
      ['en'],
    );
  };
  const translated = read('en', 'de', 'es', 'fr');
  expect(Object.keys(translated[0].names)).toEqual(['en', 'de', 'es']);
  expect(translated).toHaveLength(read('en').length);
  expect(JSON.stringify(translated).length).toBeLessThan(49 * 1024);
});

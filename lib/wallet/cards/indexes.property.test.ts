import fc from 'fast-check';
import { expect, it } from 'vitest';
import { shareOfRuns } from '../../../e2e/support/share-of-runs.ts';
import { toBase64Url } from '../../common/bytes.ts';
import { matchDcql } from '../../exchange/dcql/match.ts';
import { parseDcql } from '../../exchange/dcql/query.ts';
import { dcqlTypeTests } from '../../exchange/dcql/types.ts';
import { parseDefinition } from '../../exchange/presentation-exchange/definition.ts';
import { matchDefinition } from '../../exchange/presentation-exchange/match.ts';
import { definitionTypeTests } from '../../exchange/presentation-exchange/type-tests.ts';
import { put, remove } from '../../vault/collection.ts';
import { prepareSharing } from '../sharing/prepare.ts';
import { testWallet } from '../wallet.fixture.ts';
import { listCredentials } from './browse.ts';
import { fold, listingOf } from './listing.ts';
import { cardIdOf, credentials } from './stored.ts';

const CONTEXT = 'https://www.w3.org/2018/credentials/v1';
const [ISSUER, NOW] = ['did:web:club.example', 1_800_000_000_000];
const some = (arbitrary, maxLength, minLength = 1) => fc.array(arbitrary, { minLength, maxLength });
const jwt = (header, payload) =>
  [header, payload]
    .map((part) => toBase64Url(JSON.stringify(part)))
    .join('.')
    .concat(`.${'A'.repeat(86)}`);

const type = fc.constantFrom('Pass', 'Pass', 'Ticket', 'https://types.example#Pass', 'L'.repeat(1100));
const claims = fc.record(
  {
    tier: fc.constantFrom('Gold', 'Café'),
    type: fc.oneof(type, some(type, 2)),
    notes: fc.constant([...'abcdefghijkl'].map((letter) => letter.repeat(190))),
  },
  { requiredKeys: [] },
);
const exp = fc.constantFrom(undefined, 1_750_000_000);
const token = fc.oneof(
  {
    weight: 3,
    arbitrary: fc
      .tuple(some(type, 2), claims, exp, fc.boolean(), fc.option(type, { nil: undefined }))
      .map(([types, about, exp, hasContext, vct]) => {
        const contexts = hasContext ? [CONTEXT, 'https://types.example'] : [CONTEXT];
        const vc = {
          '@context': contexts,
          type: ['VerifiableCredential', ...types],
          vct,
          credentialSubject: { name: 'Kim', ...about },
        };
        return jwt({ alg: 'EdDSA' }, { iss: ISSUER, nbf: 1_700_000_000, exp, vc });
      }),
  },
  {
    weight: 3,
    arbitrary: fc
      .tuple(type, claims, exp, fc.option(fc.record({ type }), { nil: undefined }))
      .map(
        ([vct, about, exp, vc]) =>
          `${jwt({ alg: 'EdDSA', typ: 'dc+sd-jwt' }, { iss: ISSUER, vct, exp, vc, ...about })}~`,
      ),
  },
  { weight: 1, arbitrary: fc.constant('un.decod.able') },
);
const step = fc.record({ token, status: fc.constantFrom('valid', 'valid', 'revoked'), removes: fc.option(fc.nat()) });

const path = fc.constantFrom(
  '$.type',
  '$.vc.type',
  '$.vct',
  '$.vc.vct',
  '$.type[*]',
  '$.type[1]',
  "$.type[?(@ == 'Pass')]",
  '$.type[?($.credentialSubject.tier)]',
  '$..type',
  '$.credentialSubject.type',
);
const filter = type.chain((name) =>
  fc.constantFrom(
    undefined,
    { const: name },
    { type: 'array', contains: { const: name } },
    { pattern: 'ass' },
    { not: { const: name } },
  ),
);
const field = fc.record({ path: some(path, 2), filter, optional: fc.constantFrom(false, false, true) });
const byDefinition = some(some(field, 2, 0), 2).map((descriptors) => {
  const input_descriptors = descriptors.map((fields, index) => ({ id: `q${index}`, constraints: { fields } }));
  const definition = parseDefinition(JSON.parse(JSON.stringify({ id: 'definition', input_descriptors })));
  return { match: (held) => matchDefinition(definition, held), typeTests: definitionTypeTests(definition) };
});
const dcqlQuery = fc.oneof(
  some(type, 2).map((vct_values) => ({ format: 'dc+sd-jwt', meta: { vct_values } })),
  some(some(type, 2), 2).map((type_values) => ({ format: 'jwt_vc_json', meta: { type_values } })),
);
const byDcql = some(dcqlQuery, 2).map((queries) => {
  const query = parseDcql({
    credentials: queries.map((one, index) => ({
      ...one,
      id: `q${index}`,
      require_cryptographic_holder_binding: index > 0,
    })),
  });
  return { match: (held) => matchDcql(query, held), typeTests: dcqlTypeTests(query) };
});

/** Each run fills a new vault. */
const runs = shareOfRuns(1 / 4, 100);

/** Saved and deleted one by one, and then read by a background that has just started. */
async function walletAfter(steps) {
  const world = await testWallet();
  const records = await world.wallet.vault.records();
  for (const { token, status, removes } of steps) {
    const saving = put(credentials, cardIdOf(token), { token, savedAt: 1, status, statusCheckedAt: 1 });
    const removing = removes % 3 === 1 ? [remove(credentials, cardIdOf(steps[removes % steps.length].token))] : [];
    await records.commit([saving, ...removing]);
  }
  world.restart();
  return { wallet: world.wallet, records: await world.wallet.vault.records(), origin: 'https://shop.example' };
}

it('offers for any request what a scan of all cards offers', async () => {
  await fc.assert(
    fc.asyncProperty(some(step, 5), some(fc.oneof(byDefinition, byDcql), 4, 4), async (steps, requests) => {
      const context = await walletAfter(steps);
      for (const { match, typeTests } of requests) {
        expect(await prepareSharing(match, context, 3, typeTests)).toEqual(await prepareSharing(match, context, 3));
      }
    }),
    runs,
  );
}, 600_000);

it('finds for any search and filter what a scan of all cards finds', async () => {
  const search = fc.constantFrom('', 'pass', 'CAFE tier', 'lll', 'kim gold', 'nothing');
  await fc.assert(
    fc.asyncProperty(
      some(step, 5),
      search,
      fc.constantFrom(undefined, 'valid', 'attention'),
      async (steps, search, only) => {
        const { records } = await walletAfter(steps);
        const found = await listCredentials(records, { search, only, limit: 10 }, NOW);
        const texts = new Map((await records.all(credentials)).map(({ name, value }) => [name, listingOf(value).text]));
        const scanned = (await listCredentials(records, { limit: 10 }, NOW)).items
          .filter(({ id }) =>
            fold(search)
              .split(' ')
              .every((word) => texts.get(id).includes(word)),
          )
          .filter(({ state }) => !only || (state === 'valid') === (only === 'valid'));
        expect(found).toMatchObject({ items: scanned, total: scanned.length });
      },
    ),
    runs,
  );
}, 600_000);

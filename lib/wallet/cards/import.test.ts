import { beforeAll, describe, expect, test } from 'vitest';
import { DISGUISES } from '../../common/text-input.fixture.ts';
import { signPresentation } from '../../formats/jwt-vc/presentation.ts';
import { decodeCredential } from '../../formats/table.ts';
import { activity } from '../activity/log.ts';
import { SITE, walletWithIssuer } from './cards.fixture.ts';
import { importCredentials, previewImport } from './import.ts';
import { allCards, cardIdOf } from './stored.ts';

const file = (fileName, content) => ({ fileName, bytes: Buffer.from(content).toString('base64url') });

describe('every form gives the same credentials', () => {
  let [context, tokens, forms] = [];
  beforeAll(async () => {
    const { issuer, context: open } = await walletWithIssuer();
    context = await open();
    tokens = [await issuer.issue(), await issuer.issue({ dataModel: '2.0' })];
    forms = [
      tokens.join('\n\n'),
      JSON.stringify(tokens),
      JSON.stringify({ credentials: tokens }, null, 2),
      tokens.map((credential) => JSON.stringify({ credential })).join('\n'),
      await signPresentation({ holder: issuer.did, credentials: tokens, audience: SITE, challenge: 'c' }),
    ];
  });
  test.each(DISGUISES)('%s', async (_, disguise) => {
    for (const content of forms.map(disguise)) {
      const input = typeof content === 'string' ? { text: content } : file('cards', content);
      expect(await previewImport([input], context)).toMatchObject({ ids: tokens.map(cardIdOf), problems: [] });
    }
  });
});

test('a preview names each problem with its place, and changes nothing', async () => {
  const { issuer, context, states } = await walletWithIssuer();
  issuer.set.revocation = [0];
  const [good, revoked, foreign] = [
    await issuer.issue(),
    await issuer.issueListed(0),
    await issuer.issue({ subject: 'did:example:other' }),
  ];
  const ldp = { ...decodeCredential(good).document, proof: { type: 'MerkleProof2019' } };
  const inputs = [
    file('scan.pdf', '%PDF-1.7'),
    file('degree.json', JSON.stringify(ldp)),
    file('cut.jwt', good.slice(0, -9)),
    file('two.txt', `${good}\n${revoked}`),
    { text: foreign },
    file('again.jwt', good),
  ];
  const preview = await previewImport(inputs, await context());
  expect(preview.ids).toEqual([cardIdOf(good)]);
  expect(preview.problems).toMatchObject([
    { fileName: 'scan.pdf', failure: { reason: 'pdf' } },
    { fileName: 'cut.jwt', failure: { reason: 'malformed' } },
    { fileName: 'degree.json', failure: { message: expect.stringContaining('MerkleProof2019') } },
    { fileName: 'two.txt', position: 2, types: ['VerifiableCredential', 'Membership'], failure: { reason: 'revoked' } },
    { fileName: undefined, failure: { reason: 'foreignSubject' } },
  ]);

  const saving = async (...tokens) => importCredentials(inputs, tokens.map(cardIdOf), await context());
  await expect(saving(good, revoked)).rejects.toMatchObject({ reason: 'revoked' });
  await expect(saving(good, await issuer.issue())).rejects.toMatchObject({ code: 'invalidRequest' });
  expect(await states()).toEqual([]);
  await saving(good);
  expect(await states()).toEqual(['valid']);
});

test('an export of more than one call holds comes in whole, in order and once', async () => {
  const { issuer, context } = await walletWithIssuer();
  const tokens = await Promise.all(Array.from({ length: 101 }, (_, index) => issuer.issueListed(index)));
  const inputs = [file('all.json', JSON.stringify({ credentials: tokens }))];
  const opened = await context();
  await importCredentials(inputs, tokens.map(cardIdOf), opened);
  expect(issuer.requests.toSorted()).toEqual(['/revocation', '/suspension']);
  expect((await allCards(opened.records)).map(({ stored }) => stored.token).reverse()).toEqual(tokens);
  expect((await opened.records.all(activity)).map(({ value }) => value.credentials.length)).toEqual([1, 100]);
  expect(await previewImport(inputs, opened)).toMatchObject({ alreadySaved: 101, items: { length: 20 } });
});

test('importing what a site gave keeps its origin and its proven domain', async () => {
  const { issuer, context, save } = await walletWithIssuer(SITE);
  const link = await issuer.issue({
    type: 'DomainLinkageCredential',
    subject: issuer.did.uri,
    claims: { origin: SITE },
  });
  issuer.files.set('/.well-known/did-configuration.json', { linked_dids: [link] });
  const token = await issuer.issue();
  await save([token]);
  await importCredentials([{ text: token }], [cardIdOf(token)], await context());
  expect(await allCards((await context()).records)).toMatchObject([
    { stored: { origin: SITE, issuerDomain: 'club.example.com' } },
  ]);
});

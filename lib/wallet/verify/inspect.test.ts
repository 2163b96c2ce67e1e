import { expect, test } from 'vitest';
import { StatusIssuer } from '../../../e2e/support/status-issuer.ts';
import { DISGUISES } from '../../common/text-input.fixture.ts';
import { asDidWeb, issue, makeContext, makeDid, now, signRaw } from '../../credentials/credentials.fixture.ts';
import { parseDefinition } from '../../exchange/presentation-exchange/definition.ts';
import { matchDefinition } from '../../exchange/presentation-exchange/match.ts';
import { presentAnswers } from '../../exchange/presentation-exchange/present.ts';
import { defaultAnswers } from '../../exchange/rules.ts';
import { issueSdJwtVc } from '../../formats/sd-jwt/issue.ts';
import { decodeCredential } from '../../formats/table.ts';
import { inspect } from './inspect.ts';

const expected = { audience: 'https://shop.example', challenge: 'c' };
const asking = (claim) => ({
  id: 'offer',
  input_descriptors: [
    { id: 'card', name: 'A card', constraints: { fields: [{ path: [`$.credentialSubject.${claim}`, `$.${claim}`] }] } },
  ],
});
const pasted = (value) => ({ text: typeof value === 'string' ? value : JSON.stringify(value, null, 1) });
const ask = (input, { definition, ...rest } = {}, context = makeContext()) =>
  inspect({ input: pasted(input), definition: definition && pasted(definition), ...rest }, context);
const failures = ({ items }) =>
  items
    .flatMap((item) => [item, ...(item.credentials ?? [])])
    .flatMap(({ checks }) => checks.filter(({ outcome }) => outcome === 'fail').map(({ reason }) => reason));

const [issuer, holder] = [await makeDid(), await makeDid()];
const jwt = await issue(issuer, { subject: holder.uri });
const sdJwt = await issueSdJwtVc({
  issuer: issuer.uri,
  signer: await issuer.getSigner(),
  vct: 'card',
  claims: { level: 'gold' },
  holderKey: (await holder.getSigner()).publicKey,
  now,
});

function respond(token) {
  const definition = parseDefinition(asking('level'));
  const answers = defaultAnswers(matchDefinition(definition, [decodeCredential(token)]));
  return presentAnswers({ definition, answers, holderOf: async () => holder, ...expected, now });
}

test.each([
  ['JWT', jwt],
  ['SD-JWT', sdJwt],
])('a %s is judged alone, presented, and in a whole response', async (_, token) => {
  const response = await respond(token);
  for (const input of [token, response.presentations[0], response]) {
    expect(await ask(input, { definition: asking('level') })).toMatchObject({
      verdict: 'valid',
      bound: false,
      definition: { satisfied: true, descriptors: [{ name: 'A card', met: true }] },
    });
    expect(await ask(input, { definition: asking('age') })).toMatchObject({
      verdict: 'invalid',
      definition: { satisfied: false, descriptors: [{ met: false }] },
    });
  }
  expect(await ask(response, expected)).toMatchObject({ verdict: 'valid', bound: true });
  expect(failures(await ask(response, { audience: 'https://other.example', challenge: 'd' }))).toEqual([
    'wrongAudience',
    'wrongChallenge',
  ]);
  expect(failures(await ask(token, expected))).toEqual(['notPresented', 'notPresented']);
});

test('a response fails for a wrong pointer, a missing key binding or an unlisted algorithm', async () => {
  const options = { definition: asking('level') };
  const misdirected = await respond(jwt);
  misdirected.presentationSubmission.descriptor_map[0].path = '$[1]';
  expect((await ask(misdirected, options)).definition.objections[0].reason).toBe('wrongMapping');
  expect((await ask({ ...(await respond(sdJwt)), presentations: [sdJwt] }, options)).verdict).toBe('invalid');
  const definition = { ...asking('level'), format: { jwt_vc: { alg: ['EdDSA'] }, jwt_vp: { alg: ['ES256'] } } };
  expect((await ask(await respond(jwt), { definition })).definition.objections).toMatchObject([
    { reason: 'formatNotAccepted' },
  ]);
});

test('an issuer whose DID method has no resolver cannot be checked, and does not fail', async () => {
  const vc = { ...decodeCredential(jwt).document, issuer: 'did:ebsi:zabc' };
  const inspection = await ask(await signRaw(issuer, { vc }, { kid: 'did:ebsi:zabc#1' }));
  expect(inspection).toMatchObject({ verdict: 'undecided', unsupported: true });
  expect(inspection.items[0].checks).toContainEqual(
    expect.objectContaining({ check: 'key', outcome: 'notChecked', message: expect.stringContaining('ebsi') }),
  );
  const expired = await signRaw(issuer, { vc, exp: 1 }, { kid: 'did:ebsi:zabc#1' });
  expect((await ask(expired)).verdict).toBe('invalid');
});

test('a list that is down leaves it undecided', async () => {
  const listed = await (await StatusIssuer.create('https://issuer.example.com', now)).issueListed(0);
  expect((await ask(listed)).verdict).toBe('undecided');
});

test('a domain is shown only where the signature holds', async () => {
  const [real, forger] = [asDidWeb(issuer, 'example.com'), asDidWeb(holder, 'example.com')];
  const context = makeContext({ 'https://example.com/.well-known/did.json': real.document });
  const { items } = await ask(`${await issue(real)}\n${await issue(forger)}`, {}, context);
  expect(items.map(({ contents }) => contents.issuer.domain)).toEqual(['example.com', undefined]);
});

test.each(DISGUISES)('a response and a definition are read %s', async (_, disguise) => {
  const bring = (value) => {
    const content = disguise(JSON.stringify(value, null, 1));
    return typeof content === 'string'
      ? { text: content }
      : { fileName: 'f', bytes: Buffer.from(content).toString('base64url') };
  };
  const question = { input: bring(await respond(jwt)), definition: bring({ presentationDefinition: asking('level') }) };
  expect(await inspect(question, makeContext())).toMatchObject({ verdict: 'valid', definition: { satisfied: true } });
});

test('what cannot be read, or is ambiguous, is refused with its cause', async () => {
  const response = await respond(jwt);
  await expect(ask('Hello')).rejects.toMatchObject({ reason: 'noToken' });
  await expect(ask([response, response])).rejects.toMatchObject({ reason: 'ambiguous' });
  await expect(ask(jwt, { definition: [asking('a'), asking('b')] })).rejects.toMatchObject({ reason: 'ambiguous' });
  await expect(ask(jwt, { definition: { id: 'x' } })).rejects.toThrow('input_descriptors is missing');
});

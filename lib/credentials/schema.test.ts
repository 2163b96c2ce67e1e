import { expect, it } from 'vitest';
import { inspectCredential, verifyCredential } from '../formats/verify.ts';
import { issue, makeContext, makeDid } from './credentials.fixture.ts';

const issuer = await makeDid();
const id = 'https://club.example/schema';
const subjectSchema = { type: 'object', required: ['level'], properties: { level: { enum: ['gold'] } } };
const schema = { type: 'object', properties: { credentialSubject: subjectSchema } };
const naming = (type, level = 'gold') => issue(issuer, { credentialSchema: { id, type }, claims: { level } });

it.each([
  ['JsonSchema', schema],
  ['JsonSchemaValidator2018', schema],
  ['JsonSchemaValidator2018', subjectSchema],
  [
    'JsonSchemaCredential',
    await issue(issuer, { dataModel: '2.0', claims: { type: 'JsonSchema', jsonSchema: schema } }),
  ],
])('validates against a %s (%#), fetched once', async (type, file) => {
  const context = makeContext({ [id]: file });
  await verifyCredential(await naming(type), context);
  await expect(verifyCredential(await naming(type, 'tin'), context)).rejects.toMatchObject({
    code: 'invalidCredential',
    reason: 'schemaViolation',
    message: expect.stringContaining('level'),
  });
  expect(context.requests).toEqual([id]);
});

it.each([
  ['is missing', undefined, 'unavailable'],
  ['is not JSON', '<html>', 'invalidCredential'],
  ['is too large', { title: 'x'.repeat(300_000) }, 'tooLarge'],
  ['refers to another server', { $ref: 'https://other.example/schema' }, 'invalidCredential'],
])('refuses a credential whose schema %s', async (_, file, code) => {
  await expect(verifyCredential(await naming('JsonSchema'), makeContext({ [id]: file }))).rejects.toMatchObject({
    code,
    reason: 'schemaUnusable',
  });
});

it('says that a schema of another kind was not checked', async () => {
  const { valid, checks } = await inspectCredential(await naming('ShaclValidator2017'), makeContext());
  expect([valid, checks.find(({ check }) => check === 'schema').reason]).toEqual([true, 'unsupportedSchema']);
});

it('names a required member that is missing', async () => {
  const token = await issue(issuer, { credentialSchema: { id, type: 'JsonSchema' }, claims: { rank: 1 } });
  await expect(verifyCredential(token, makeContext({ [id]: schema }))).rejects.toThrow(
    '"/credentialSubject" lacks the required member "level"',
  );
});

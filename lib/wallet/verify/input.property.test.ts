import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Web5Error } from '../../common/errors.ts';
import { issue, makeContext, makeDid } from '../../credentials/credentials.fixture.ts';
import { inspect } from './inspect.ts';

const token = await issue(await makeDid());
const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(token, [token], `${token}~`));
const shaped = (...names) => fc.record(Object.fromEntries(names.map((name) => [name, value])), { requiredKeys: [] });
const pasted = (json) => fc.oneof(fc.string(), json.map(JSON.stringify)).map((text) => ({ text }));
const definition = { id: 'd', input_descriptors: [{ id: 'a', constraints: { fields: [{ path: ['$.id'] }] } }] };

test('any input gives a report or a typed error, and nothing unpresented passes for an audience', async () => {
  const input = pasted(shaped('presentations', 'presentationSubmission', 'vp_token'));
  const wanted = pasted(fc.oneof(fc.constant(definition), shaped('presentationDefinition', 'input_descriptors')));
  await fc.assert(
    fc.asyncProperty(fc.record({ input, definition: fc.option(wanted, { nil: undefined }) }), (question) =>
      inspect({ ...question, audience: 'https://shop.example' }, makeContext()).then(
        ({ verdict }) => void expect(verdict).toBe('invalid'),
        (error) => void expect(error).toBeInstanceOf(Web5Error),
      ),
    ),
  );
});

import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parseDefinition } from '../../lib/exchange/presentation-exchange/definition.ts';
import { evaluatePresentation } from '../../lib/exchange/presentation-exchange/evaluate.ts';
import { respond } from '../../lib/exchange/presentation-exchange/exchange.fixture.ts';
import { matchDefinition } from '../../lib/exchange/presentation-exchange/match.ts';
import { parseSubmission } from '../../lib/exchange/presentation-exchange/submission.ts';
import { defaultAnswers } from '../../lib/exchange/rules.ts';
import { decodePresentation } from '../../lib/formats/jwt-vc/presentation.ts';
import { decodeCredential } from '../../lib/formats/table.ts';
import { readVector, readVectorText, vectorPath } from './vectors.ts';

const invalidRequest = expect.objectContaining({ code: 'invalidRequest' });
const answersFor = (json, tokens) =>
  defaultAnswers(
    matchDefinition(
      parseDefinition(json),
      tokens.map((token) => decodeCredential(token)),
    ),
  );

describe('web5-spec', () => {
  const vectors = (name) => readVector('web5-spec', 'presentation_exchange', `${name}.json`).vectors;

  it.each(vectors('validate_definition'))('definition: $description', ({ input, errors }) => {
    if (errors) expect(() => parseDefinition(input.presentationDefinition)).toThrow(invalidRequest);
    else expect(parseDefinition(input.presentationDefinition).id).toBe(input.presentationDefinition.id);
  });

  it.each(vectors('validate_submission'))(
    'submission: $description',
    ({ input: { presentationSubmission }, errors }) => {
      if (errors) expect(() => parseSubmission(presentationSubmission)).toThrow(invalidRequest);
      else
        expect(parseSubmission(presentationSubmission).mappings).toHaveLength(
          presentationSubmission.descriptor_map.length,
        );
    },
  );

  it.each(vectors('select_credentials'))('$description', ({ input, output }) => {
    const credentials = input.credentialJwts.map((token) => decodeCredential(token));
    const matching = matchDefinition(parseDefinition(input.presentationDefinition), credentials);
    const offered = matching.queries.flatMap(({ candidates }) => candidates.map(({ credential }) => credential.token));
    expect(defaultAnswers(matching) ? [...new Set(offered)].sort() : []).toEqual(output.selectedCredentials.sort());
  });

  it.each(vectors('create_presentation_from_credentials'))('$description', async ({ input, output }) => {
    const credentials = input.credentialJwts.map((token) => decodeCredential(token));
    const { presentations } = await respond(input.presentationDefinition, credentials);
    const { presentation_submission: embedded } = decodePresentation(presentations[0]).document;
    expect(embedded).toEqual({ ...output.presentationSubmission, id: expect.any(String) });
  });

  it.each(vectors('evaluate_presentation'))('$description', ({ input }) => {
    expect(evaluatePresentation(parseDefinition(input.presentationDefinition), input.presentation).status).toBe('info');
  });
});

const read = (...parts) => readVector('presentation-exchange', ...parts);
const filesIn = (folder) =>
  readdirSync(vectorPath('presentation-exchange', folder)).map((name) => [name, read(folder, name)]);

describe('published definitions', () => {
  const REFUSED = {
    'format_example.json': 'input_descriptors must not be empty',
    'sr_pick_rule_from_nested.json': 'cannot be met',
    'sr_pick_rule_min_2.json': 'cannot be met',
  };
  const folders = ['dif/examples/presentation-definition', 'sphereon/pdV1', 'sphereon/pdV2'];

  it.each(folders.flatMap(filesIn))('%s', (name, file) => {
    const json = file.presentation_definition ?? { id: name, input_descriptors: [file] };
    if (REFUSED[name]) expect(() => parseDefinition(json)).toThrow(REFUSED[name]);
    else expect(parseDefinition(json).descriptors).toHaveLength(json.input_descriptors.length);
  });

  it.each(filesIn('dif/examples/submission-requirements').filter(([name]) => name !== 'schema.json'))(
    '%s',
    (name, file) => {
      const input_descriptors = ['A1', 'B1', 'B2', 'C1', 'D1'].map((id) => ({ id, group: [id[0]], constraints: {} }));
      const { rule } = parseDefinition({ id: name, input_descriptors, ...file });
      expect(rule.members).toHaveLength(file.submission_requirements.length);
    },
  );

  it.each(filesIn('dif/examples/presentation-submission').filter(([, file]) => file.presentation_submission))(
    '%s',
    (_, file) => {
      expect(parseSubmission(file.presentation_submission).definitionId).toBe(
        file.presentation_submission.definition_id,
      );
    },
  );
});

describe("Sphereon's tokens", () => {
  const token = (name) => readVectorText('presentation-exchange', 'sphereon/vc', name).trim();
  const definition = (name) => read('sphereon/pdV2', name).presentation_definition;

  // These two write `_sd_alg` in capitals, which RFC 9901 does not allow. Matching checks no signature.
  function withRegisteredHashName(sdJwt) {
    const [header, payload, ...rest] = sdJwt.split('.');
    const claims = { ...JSON.parse(Buffer.from(payload, 'base64url')), _sd_alg: 'sha-256' };
    return [header, Buffer.from(JSON.stringify(claims)).toString('base64url'), ...rest].join('.');
  }

  it('answers a definition over two SD-JWTs', () => {
    const tokens = ['vc-iata-order-sd.jwt', 'vc-iata-epassport-sd.jwt'].map(token).map(withRegisteredHashName);
    expect(answersFor(definition('pd-multi-sd-jwt-vp.json'), tokens).map(({ credential }) => credential.token)).toEqual(
      tokens,
    );
  });

  it('answers two descriptors with one SD-JWT', () => {
    const { vcs } = read('sphereon/vc/vc-2-sd-jwt.json');
    const answers = answersFor(definition('pd-multi-sd-jwt-selective-disclosure.json'), vcs);
    expect(answers.map(({ credential }) => credential.types[0])).toEqual(['test-vct', 'test-vct', 'test-vct-2']);
  });
});

import { Web5Error } from '../../common/errors.ts';
import { asList, isJsonObject, type JsonObject } from '../../common/json.ts';
import { readJsonInput, type TextInput } from '../../common/text-input.ts';
import { type Definition, parseDefinition } from '../../exchange/presentation-exchange/definition.ts';
import { type FoundToken, readTokensAndText } from '../../formats/input.ts';

export interface Submitted {
  tokens: FoundToken[];
  /** Where the input is a whole response: in the form that `vc.request` gives it. */
  response?: JsonObject | undefined;
}

const ambiguous = (message: string): Web5Error => new Web5Error('invalidRequest', message, { reason: 'ambiguous' });

/** Also from the JSON of a request, whether for `vc.request` or for OpenID4VP. */
export function readDefinition(input: TextInput): Definition {
  const values = readJsonInput(input, 'The definition').flat();
  if (values.length > 1) throw ambiguous(`The definition holds ${values.length} JSON values, but only one can be used`);
  const [value] = values;
  return parseDefinition(
    isJsonObject(value) ? (value.presentationDefinition ?? value.presentation_definition ?? value) : value,
  );
}

function asResponse(value: unknown): JsonObject[] {
  if (!isJsonObject(value)) return [];
  const presentations = value.presentations ?? value.vp_token;
  const presentationSubmission = value.presentationSubmission ?? value.presentation_submission;
  return presentations && presentationSubmission
    ? [{ presentations: asList(presentations), presentationSubmission }]
    : [];
}

export function readSubmitted(input: TextInput): Submitted {
  const { tokens, text } = readTokensAndText(input);
  const responses = /^(\[\s*)?\{/.test(text) ? readJsonInput(text, 'The input').flat().flatMap(asResponse) : [];
  const [response, ...others] = responses;
  if (!response) return { tokens };
  if (others.length > 0) throw ambiguous(`The input holds ${responses.length} responses: verify one at a time`);
  // A verifier takes each entry for a presentation, so an SD-JWT without its key binding must fail here too.
  const entries = asList(response.presentations);
  return {
    tokens: tokens.map(({ kind, token }) => ({ kind: entries.includes(token) ? 'presentation' : kind, token })),
    response,
  };
}

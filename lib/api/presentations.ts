import * as v from 'valibot';
import { Web5Error } from '../common/errors.ts';
import type { JsonObject } from '../common/json.ts';
import type { BearerDid } from '../dids/bearer-did.ts';
import type { Answer } from '../exchange/matching.ts';
import { type Definition, parseDefinition } from '../exchange/presentation-exchange/definition.ts';
import { matchDefinition } from '../exchange/presentation-exchange/match.ts';
import { presentAnswers } from '../exchange/presentation-exchange/present.ts';
import type { PresentationResponse } from '../exchange/presentation-exchange/submission.ts';
import { defaultAnswers } from '../exchange/rules.ts';
import * as presentations from '../formats/jwt-vc/presentation.ts';
import { decodeCredential } from '../formats/table.ts';
import { toTime } from './dates.ts';
import { bearerDid, binding, callback, checkOptions, json, optionalText, passedOn, text, texts } from './options.ts';
import { toCredential } from './results.ts';
import type { Binding, ClockOption, Presentation } from './types.ts';

// The holder's side, for a server that holds credentials and for a site's tests that need no browser.

interface HolderOptions extends Binding, ClockOption {
  holder: BearerDid;
  credentials: readonly string[];
}

export interface SignPresentationOptions extends HolderOptions {
  /** A random `urn:uuid:` unless given. */
  id?: string | undefined;
  /** These two follow the data model's own. */
  context?: readonly string[] | undefined;
  type?: string | readonly string[] | undefined;
  /** In five minutes unless given. */
  expirationDate?: string | Date | undefined;
  /** Further members of `vp`. */
  additionalData?: JsonObject | undefined;
  methodId?: string | undefined;
}

const holderEntries = { ...binding, holder: bearerDid, credentials: texts, now: callback };

function answersTo(definition: Definition, tokens: readonly string[]): Answer[] | undefined {
  return defaultAnswers(matchDefinition(definition, tokens.map(decodeCredential)));
}

/** The fewest credentials that meet the definition, or none where it cannot be met. It verifies nothing. */
export function selectCredentials(options: {
  presentationDefinition: object;
  credentials: readonly string[];
}): string[] {
  checkOptions(options, { ...passedOn('presentationDefinition'), credentials: texts });
  const answers = answersTo(parseDefinition(options.presentationDefinition), options.credentials) ?? [];
  return [...new Set(answers.map(({ credential }) => credential.token))];
}

/** Answers a definition as `vc.request` does. An SD-JWT reveals only the claims that are required. */
export async function presentCredentials(
  options: HolderOptions & { presentationDefinition: object },
): Promise<PresentationResponse> {
  checkOptions(options, { ...holderEntries, ...passedOn('presentationDefinition') });
  const { holder, audience, challenge, now = Date.now } = options;
  const definition = parseDefinition(options.presentationDefinition);
  const answers = answersTo(definition, options.credentials);
  if (answers) return presentAnswers({ definition, answers, holderOf: async () => holder, audience, challenge, now });
  throw new Web5Error('invalidRequest', 'The credentials do not meet the definition', { reason: 'requirementsNotMet' });
}

/** One JWT presentation of exactly these credentials, with no definition. */
export async function signPresentation(options: SignPresentationOptions): Promise<string> {
  checkOptions(options, {
    ...holderEntries,
    ...passedOn('expirationDate'),
    id: optionalText,
    context: v.optional(texts),
    type: v.optional(v.union([text, texts], 'must be a name or a list of names')),
    additionalData: v.optional(json),
    methodId: optionalText,
  });
  return presentations.signPresentation({ ...options, validUntil: toTime(options.expirationDate, 'expirationDate') });
}

/** Takes a JWT presentation apart. Nothing in the result is verified. */
export function decodePresentation(options: { presentation: string }): Presentation {
  checkOptions(options, { presentation: text });
  const { token, holder, document, credentials } = presentations.decodePresentation(options.presentation);
  return { token, holder, document, credentials: credentials.map(decodeCredential).map(toCredential) };
}

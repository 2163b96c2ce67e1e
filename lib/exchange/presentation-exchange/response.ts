import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import { describeBytes, LIMITS } from '../../common/limits.ts';
import { jsonObject, validate } from '../../common/validate.ts';
import type { Credential } from '../../credentials/credential.ts';
import { tokenSchema } from '../../credentials/data-model.ts';
import { openPresentation, type Presentation } from '../../formats/presentations.ts';
import { decodeCredential, formatOf } from '../../formats/table.ts';
import { credentialIndexOf } from './evaluate.ts';
import { type Hop, parseSubmission, type Submission } from './submission.ts';

/** One entry of `presentations`, decoded. Nothing in it holds until it is verified. */
export interface Entry {
  presentation: Presentation;
  credentials: Credential[];
}

const responseSchema = v.object({
  presentations: v.pipe(v.array(tokenSchema), v.nonEmpty('must not be empty')),
  presentationSubmission: jsonObject,
});

export function openResponse(response: unknown): { entries: Entry[]; submission: Submission } {
  const { presentations, presentationSubmission } = validate(responseSchema, response, 'response');
  if (presentations.reduce((sum, token) => sum + token.length, 0) > LIMITS.presentationBytes) {
    throw new Web5Error('tooLarge', `The presentations are longer than ${describeBytes(LIMITS.presentationBytes)}`);
  }
  let count = 0;
  const entries = presentations.map((token) => {
    const presentation = openPresentation(token);
    const entry = { presentation, credentials: presentation.credentials.map(decodeCredential) };
    count += Math.max(1, entry.credentials.length);
    if (count <= LIMITS.credentialsPerCall) return entry;
    throw new Web5Error('tooLarge', `The response holds more than ${LIMITS.credentialsPerCall} credentials`);
  });
  return { entries, submission: parseSubmission(presentationSubmission) };
}

/** A mapping is followed only to an entry and to a credential in it, since those are what gets verified. */
export function locateIn(entries: Entry[], [outer, inner, ...deeper]: Hop[]): Credential | undefined {
  if (!outer?.steps || outer.steps.length > 1 || deeper.length > 0) return undefined;
  // OpenID4VP writes a lone presentation as `$`.
  const index = outer.steps[0] ?? (entries.length === 1 ? 0 : undefined);
  const entry = typeof index === 'number' ? entries[index] : undefined;
  if (!entry) return undefined;
  const { wire, envelope } = entry.presentation.format;
  if (!(envelope?.names ?? wire.definition).includes(outer.format)) return undefined;
  if (!envelope) return inner ? undefined : entry.credentials[0];
  const credential = inner && entry.credentials[credentialIndexOf(inner) ?? -1];
  if (!inner || !credential) return undefined;
  return [...envelope.credentialNames, ...formatOf(credential).wire.definition].includes(inner.format)
    ? credential
    : undefined;
}

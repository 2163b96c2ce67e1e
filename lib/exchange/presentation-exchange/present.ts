import { quote, Web5Error } from '../../common/errors.ts';
import type { Credential } from '../../credentials/credential.ts';
import { isHolderBound, signerFor } from '../../credentials/holder.ts';
import { thumbprint } from '../../crypto/jwk.ts';
import type { BearerDid } from '../../dids/bearer-did.ts';
import { methodsFor } from '../../dids/document.ts';
import type { Chosen, Format, Presented, Session } from '../../formats/format.ts';
import { formatOf, onWire } from '../../formats/table.ts';
import type { Answer } from '../matching.ts';
import type { Definition } from './definition.ts';
import type { Formats } from './definition-schema.ts';
import { designationOf, envelopeDesignationOf, holderAlgorithms } from './formats.ts';
import type { DescriptorMapping, PresentationResponse, PresentationSubmission } from './submission.ts';

export interface PresentOptions extends Session {
  definition: Definition;
  answers: readonly Answer[];
  /** Who signs for a credential. Not asked about one that is bound to nobody and needs no envelope. */
  holderOf(credential: Credential): Promise<BearerDid>;
  /** The holder's algorithms that the verifier has listed outside the definition. */
  acceptedFor?(format: Format): readonly string[] | undefined;
  /** May refuse a presentation, before any is given out. */
  check?(format: Format, presented: Presented): void;
}

/** The answers that travel in one entry of `presentations`. */
interface AnswerGroup {
  format: Format;
  holder: BearerDid | undefined;
  answers: Answer[];
  /** A credential that answers twice is here once, with the claims of both answers. */
  chosen: [Chosen, ...Chosen[]];
}

/** An envelope has one signature, and an identity may have several keys that credentials are bound to. */
async function signerName(holder: BearerDid, credential: Credential): Promise<string> {
  if (methodsFor(holder.document, 'authentication').length < 2) return holder.uri;
  return `${holder.uri} ${await thumbprint((await signerFor(holder, credential)).publicKey)}`;
}

async function groupsOf({ answers, holderOf }: PresentOptions): Promise<AnswerGroup[]> {
  const groups = new Map<string, AnswerGroup>();
  for (const answer of answers) {
    const { credential, attachments } = answer;
    const format = formatOf(credential);
    const holder = format.envelope || isHolderBound(credential) ? await holderOf(credential) : undefined;
    const key =
      format.envelope && holder
        ? `${format.envelope.names[0]} ${await signerName(holder, credential)}`
        : credential.token;
    const group = groups.get(key) ?? {
      format,
      holder,
      answers: [],
      chosen: [{ credential, attachments, disclose: [] }],
    };
    const earlier = group.chosen[indexIn(group, credential)];
    if (earlier) earlier.disclose = [...earlier.disclose, ...answer.disclose];
    else group.chosen.push({ credential, attachments, disclose: answer.disclose });
    group.answers.push(answer);
    groups.set(key, group);
  }
  return [...groups.values()];
}

const indexIn = ({ chosen }: AnswerGroup, { token }: Credential): number =>
  chosen.findIndex(({ credential }) => credential.token === token);

function submissionOf({ id }: Definition, map: DescriptorMapping[]): PresentationSubmission {
  return { id: crypto.randomUUID(), definition_id: id, descriptor_map: map };
}

function formatsFor({ formats, descriptors }: Definition, queryId: string): Formats {
  const descriptor = descriptors.find(({ id }) => id === queryId);
  if (!descriptor) throw new Web5Error('invalidRequest', `The definition has no descriptor ${quote(queryId)}`);
  return descriptor.formats === formats ? formats : { ...formats, ...descriptor.formats };
}

function mappingsOf(group: AnswerGroup, index: number, definition: Definition): DescriptorMapping[] {
  const { envelope } = group.format;
  return group.answers.map(({ queryId: id, credential }) => {
    const formats = formatsFor(definition, id);
    const format = designationOf(formats, formatOf(credential));
    const path = `$[${index}]`;
    if (!envelope) return { id, format, path };
    const inner = `${envelope.credentialsPath}[${indexIn(group, credential)}]`;
    return { id, format: envelopeDesignationOf(formats, envelope), path, path_nested: { id, format, path: inner } };
  });
}

async function sign(
  group: AnswerGroup,
  { definition, acceptedFor, check, ...session }: PresentOptions,
): Promise<string> {
  const { format, holder, answers, chosen } = group;
  const { envelope } = format;
  const embedded =
    envelope &&
    answers.map(({ queryId, credential }) => ({
      id: queryId,
      format: envelope.credentialNames[0],
      path: `$.verifiableCredential[${indexIn(group, credential)}]`,
    }));
  const submission = embedded && submissionOf(definition, embedded);
  const lists = answers.map(({ queryId }) => holderAlgorithms(formatsFor(definition, queryId), format));
  const [first, ...others] = [...lists, acceptedFor?.(format)].filter((list) => list !== undefined);
  const accepted = first?.filter((name) => others.every((list) => list.includes(name)));
  const presented = await format.present(chosen, holder, { ...session, submission, accepted });
  check?.(format, presented);
  return presented.token;
}

/**
 * Signs one envelope for each holder's key, and one presentation for each credential that needs none.
 * Whether the answers meet the definition is for `findAnswerFault` to say.
 */
export async function presentAnswers(options: PresentOptions): Promise<PresentationResponse> {
  const { definition, answers } = options;
  if (answers.length === 0) throw new Web5Error('invalidRequest', 'There is no credential to present');
  const groups = await groupsOf(options);
  const map = groups.flatMap((group, index) => mappingsOf(group, index, definition));
  return {
    // The type stays as sites know it: an object goes only to one that has named its format.
    presentations: (await Promise.all(groups.map((group) => sign(group, options)))).map(onWire) as string[],
    presentationSubmission: submissionOf(definition, map),
  };
}

import * as v from 'valibot';
import { Web5Error } from '../../common/errors.ts';
import { nonEmptyString, validate } from '../../common/validate.ts';
import { canonicalJson } from '../digest.ts';
import type { DidDocument } from '../document.ts';
import { fileUrl, locationOf } from '../hosting.ts';
import type { MethodContext } from '../method.ts';
import { resolveWeb } from '../methods/web.ts';
import { readDocument, readOwnDocument } from '../read-document.ts';
import { ResolutionError } from '../resolution.ts';
import { documentOf } from './content.ts';
import type { HostedFile, MethodRegistrar } from './method-registrar.ts';

const stateSchema = v.object({ deactivated: v.exactOptional(v.boolean()) });
const createOptions = v.object({ domain: nonEmptyString });

/** It holds no key and no id, so a resolver that does not read envelopes refuses it too. */
const DEACTIVATED_FILE = { didDocument: null, didDocumentMetadata: { deactivated: true } };

const locationIn = (did: string): string => did.slice('did:web:'.length);

export function didJsonFile(document: DidDocument, deactivated = false): HostedFile {
  const content = `${JSON.stringify(deactivated ? DEACTIVATED_FILE : document, null, 2)}\n`;
  return { name: 'did.json', url: fileUrl(locationIn(document.id), 'did.json').href, content };
}

export function notHosted({ name, url }: HostedFile, problem: string): Web5Error {
  return new Web5Error('unavailable', `The current ${name} is not at ${url}: ${problem}`, { reason: 'notHosted' });
}

/** The document that a did:web has right now, null where it is deactivated, or why there is none. */
export async function hostedDocument(
  did: string,
  context: MethodContext,
): Promise<DidDocument | null | ResolutionError> {
  try {
    const { document, documentMetadata } = await resolveWeb(locationIn(did), context);
    return document && !documentMetadata?.deactivated ? readDocument(document) : null;
  } catch (error) {
    return ResolutionError.from(error, 'invalidDidDocument');
  }
}

export function isSameDocument(hosted: DidDocument, document: DidDocument): boolean {
  return canonicalJson(hosted) === canonicalJson(readDocument(document));
}

/** Refuses to make a document that a resolver might not take whole. */
export function checkDocument(document: DidDocument): DidDocument {
  try {
    readOwnDocument(document);
    return document;
  } catch (cause) {
    if (!(cause instanceof ResolutionError)) throw cause;
    throw new Web5Error(cause.code === 'invalidDidDocumentLength' ? 'tooLarge' : 'invalidRequest', cause.message);
  }
}

export const webRegistrar: MethodRegistrar<v.InferOutput<typeof stateSchema>> = {
  stateSchema,

  async create(content, options) {
    const { domain } = validate(createOptions, options, 'options');
    return { document: checkDocument(documentOf(`did:web:${locationOf(domain)}`, content)), state: {} };
  },

  async update({ document, state }, content, { domain }) {
    if (typeof domain === 'string' && locationOf(domain) !== locationIn(document.id)) {
      throw new Web5Error('unsupported', 'A did:web cannot move to another address', { reason: 'notPortable' });
    }
    return { document: checkDocument(documentOf(document.id, content)), state };
  },

  deactivate: async ({ document }) => ({ document, state: { deactivated: true } }),
  files: ({ document, state }) => [didJsonFile(document, state.deactivated)],
  adopt: () => ({}),

  async publish({ document, state }, context) {
    const file = didJsonFile(document, state.deactivated);
    const hosted = await hostedDocument(document.id, context);
    if (hosted instanceof ResolutionError) {
      // Removing the file is the specification's own way to deactivate.
      if (state.deactivated && hosted.code === 'notFound' && !hosted.retryable) return undefined;
      throw notHosted(file, hosted.message);
    }
    const current = state.deactivated ? hosted === null : hosted !== null && isSameDocument(hosted, document);
    if (!current) throw notHosted(file, 'the server has another version');
    return undefined;
  },
};

/// <reference path="./libraries.d.ts" />
import { sha256, sha384 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import jsonld from 'jsonld';
import ContextResolver from 'jsonld/lib/ContextResolver.js';
import { canonize } from 'rdf-canonize';
import { Budget } from '../../../common/budget.ts';
import { utf8 } from '../../../common/bytes.ts';
import { quote, Web5Error } from '../../../common/errors.ts';
import { asList, isJsonObject, type JsonObject } from '../../../common/json.ts';
import { describeBytes, JSON_LD_LIMITS } from '../../../common/limits.ts';
import { invalid } from '../../../credentials/errors.ts';
import { Contexts, type FindContext } from './contexts.ts';
import { assertPlainForm } from './plain-form.ts';
import { type Derivation, derive, type SelectiveProof, verifyDerived } from './selective.ts';

export type HashName = 'sha256' | 'sha384';

const HASHES = { sha256, sha384 };
/** About a second. A step is what it takes to copy 64 characters of a context. */
const STEPS = 800_000;
const STEPS_PER_HASH = 40;
const MAX_DEEP_ITERATIONS = 1000;

/** Holds only what comes of the carried contexts, so it is bounded and no issuer's context reaches another's check. */
const carriedCache = new Map<string, unknown>();

interface Thrown {
  name?: string;
  message?: string;
  details?: { cause?: unknown; code?: string; event?: { code: string; details: JsonObject } };
}

/** jsonld wraps what a loader throws. Its own messages may quote a fetched context, so only their codes are passed on. */
function explain(error: unknown): unknown {
  const { name, message, details } = error as Thrown;
  if (name === 'Web5Error') return error;
  if (details?.cause) return explain(details.cause);
  if (message?.startsWith('Maximum deep iterations')) return new Budget(0, 'Canonicalising the document').exhausted();
  if (details?.code === 'context overflow') return new Web5Error('tooLarge', 'The contexts include too many others');
  if (!details?.event) return invalid('malformed', `The document is not valid JSON-LD (${details?.code ?? name})`);
  const { property, type, id } = details.event.details;
  const member = property ?? type ?? id;
  const what = typeof member === 'string' ? quote(member) : 'a part of the document';
  return invalid('notAsSigned', `The signature does not cover ${what} (${details.event.code})`);
}

/** Roughly the length of the N-Quads, each of which repeats its subject and its graph. */
function statementLength(expanded: unknown, repeated: number): number {
  if (Array.isArray(expanded)) return expanded.reduce((sum, item) => sum + statementLength(item, repeated), 0);
  if (!isJsonObject(expanded)) return repeated + String(expanded).length;
  const above = repeated + String(expanded['@id'] ?? '').length;
  return Object.entries(expanded).reduce((sum, [iri, value]) => sum + statementLength(value, above + iri.length), 0);
}

/** The JSON-LD work of one verification or one signature, under one budget. */
export class Processor {
  readonly #contexts: Contexts;
  readonly #budget = new Budget(STEPS, 'Canonicalising the document');
  readonly #cache = new Map<string, unknown>();

  constructor(find: FindContext) {
    this.#contexts = new Contexts(find);
  }

  /** Loads every context that the document uses. */
  async loadContexts(document: JsonObject): Promise<void> {
    await this.#expand(document).catch((error) => Promise.reject(explain(error)));
  }

  /** A name that no context defines stays as it is. */
  async expandTypes(context: unknown, types: string[]): Promise<unknown[]> {
    const expanding = this.#expand({ '@context': context, '@type': types }, { safe: false });
    const [expanded] = await expanding.catch((error) => Promise.reject(explain(error)));
    return asList(expanded?.['@type']);
  }

  /** RDFC-1.0 in safe mode, of a document whose JSON says what its graph says. */
  async canonicalize(document: JsonObject, hash: HashName = 'sha256'): Promise<string> {
    try {
      const expanded = await this.#expand(document);
      assertPlainForm(document, expanded, this.#contexts);
      return await this.#canonize(expanded, hash);
    } catch (error) {
      throw explain(error);
    }
  }

  /** These two have no budget of their own: the document must have been canonicalised before. */
  derive(secured: SelectiveProof, derivation: Derivation): Promise<JsonObject> {
    return derive(secured, derivation, this.#loadUncached);
  }

  verifyDerived(secured: SelectiveProof, publicKeyMultibase: string): Promise<boolean> {
    return verifyDerived(secured, publicKeyMultibase, this.#loadUncached);
  }

  /** Without a tag, nothing stays under its address in jsonld's own cache, which a site's code may share. */
  readonly #loadUncached = async (url: string): Promise<object> => ({
    ...(await this.#contexts.load(url)),
    tag: undefined,
  });

  #admit(document: JsonObject): void {
    let values = 0;
    const visit = (value: unknown): void => {
      if (++values > JSON_LD_LIMITS.values) {
        throw new Web5Error('tooLarge', `The document has more than ${JSON_LD_LIMITS.values} values`);
      }
      for (const [member, content] of isJsonObject(value) || Array.isArray(value) ? Object.entries(value) : []) {
        if (member === '@context') this.#contexts.admit(content);
        else visit(content);
      }
      // The values of one member are compared with each other.
      if (Array.isArray(value)) this.#budget.spend(value.length ** 2 / 32);
    };
    visit(document);
  }

  async #expand(document: JsonObject, { safe } = { safe: true }): Promise<JsonObject[]> {
    const contexts = this.#contexts;
    this.#admit(document);
    const resolver = new ContextResolver({ sharedCache: contexts.areAllCarried ? carriedCache : this.#cache });
    let failure: unknown;
    const resolve = async (request: object): Promise<unknown> => {
      try {
        const resolved = await resolver.resolve(request);
        // Each context that comes into force copies all that are in force already.
        this.#budget.spendOnText(contexts.weight * (Array.isArray(resolved) ? resolved.length : 1));
        return resolved;
      } catch (error) {
        failure = error;
        throw error;
      }
    };
    const options = { safe, base: null, documentLoader: contexts.load, contextResolver: { resolve } };
    // Inside a scoped context, jsonld drops the cause.
    return jsonld.expand(document, options).catch((error) => Promise.reject(failure ?? error));
  }

  async #canonize(expanded: JsonObject[], hash: HashName): Promise<string> {
    const budget = this.#budget;
    if (statementLength(expanded, 0) > JSON_LD_LIMITS.canonicalBytes) {
      const limit = describeBytes(JSON_LD_LIMITS.canonicalBytes);
      throw new Web5Error('tooLarge', `The document's canonical form is larger than ${limit}`);
    }
    const dataset = await jsonld.toRDF(expanded, { safe: true, skipExpansion: true, rdfDirection: 'i18n-datatype' });
    const createMessageDigest = (): object => {
      budget.spend(STEPS_PER_HASH);
      const state = HASHES[hash].create();
      return {
        update(text: string): void {
          budget.spendOnText(text.length * 2);
          state.update(utf8(text));
        },
        digest: () => bytesToHex(state.digest()),
      };
    };
    // It is asked between permutations, of which there can be endlessly many with no hash among them.
    const signal = {
      get aborted(): boolean {
        budget.spend(STEPS_PER_HASH * 8 + dataset.length);
        return false;
      },
    };
    return canonize(dataset, {
      algorithm: 'RDFC-1.0',
      maxDeepIterations: MAX_DEEP_ITERATIONS,
      createMessageDigest,
      signal,
    });
  }
}

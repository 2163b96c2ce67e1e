import { quote, Web5Error } from '../../../common/errors.ts';
import { asList, isJsonObject, parseJsonObject } from '../../../common/json.ts';
import { describeBytes, JSON_LD_LIMITS } from '../../../common/limits.ts';
import { CARRIED } from './carried.ts';
import { definitionsIn, namesIn, prefixOf } from './terms.ts';

export interface FoundContext {
  text: string;
  /** Whether it may give this IRI a name of its own choosing. */
  mayName(iri: string): boolean;
}

/** Gives a context that is not carried, or rejects. */
export type FindContext = (url: string) => Promise<FoundContext>;

const MAX_IRI_LENGTH = 1024;
const MAX_PREFIX_DEPTH = 3;
const WEIGHT_OF_A_TERM = 128;

const tooLarge = (fault: string): Web5Error => new Web5Error('tooLarge', `The document ${fault}`);
const tooMany = (): Web5Error => tooLarge(`has more than ${JSON_LD_LIMITS.contexts} contexts`);
const nameKey = ([term, iri]: [string, string]): string => `${term} ${iri}`;

const carriedSizes = new Map([...CARRIED].map(([url, context]) => [url, JSON.stringify(context).length]));
const carriedNames = new Set([...CARRIED.values()].flatMap(namesIn).map(nameKey));

export const isCarriedName = (term: string, iri: string): boolean => carriedNames.has(nameKey([term, iri]));

/** The contexts of one verification or one signature, held within the limits. */
export class Contexts {
  /** What it takes to copy all that may be in force at once, in characters. */
  weight = 0;
  areAllCarried = true;
  readonly #find: FindContext;
  readonly #seen = new Set<string>();
  readonly #loaded = new Map<string, Promise<object>>();
  readonly #meanings = new Map<string, Set<string>>();
  readonly #vouchedNames = new Set<string>();
  #foreignBytes = 0;

  constructor(find: FindContext) {
    this.#find = find;
  }

  /** Takes note of a document's `@context`, before anything is fetched or processed. */
  admit(context: unknown): void {
    if (asList(context).length > JSON_LD_LIMITS.contexts) throw tooMany();
    for (const entry of asList(context)) {
      const text = typeof entry === 'string' ? entry : JSON.stringify(entry);
      if (!this.#isNew(text)) continue;
      if (isJsonObject(entry)) this.#admitForeign(entry, text.length);
    }
  }

  vouchesFor(term: string, iri: string): boolean {
    return this.#vouchedNames.has(nameKey([term, iri]));
  }

  /** A document loader, as jsonld wants it. */
  readonly load = async (url: string): Promise<object> => {
    this.#isNew(url);
    const loading = this.#loaded.get(url) ?? this.#read(url);
    this.#loaded.set(url, loading);
    return { documentUrl: url, document: await loading, ...(CARRIED.has(url) && { tag: 'static' }) };
  };

  #isNew(name: string): boolean {
    if (this.#seen.has(name)) return false;
    if (this.#seen.add(name).size > JSON_LD_LIMITS.contexts) throw tooMany();
    this.weight += carriedSizes.get(name) ?? 0;
    this.areAllCarried &&= CARRIED.has(name);
    return true;
  }

  async #read(url: string): Promise<object> {
    const carried = CARRIED.get(url);
    if (carried) return carried;
    const { text, mayName } = await this.#find(url);
    const { '@context': context } = parseJsonObject(text, `The context ${quote(url)}`);
    const document = { '@context': context ?? {} };
    this.#admitForeign(document, JSON.stringify(document).length);
    for (const name of namesIn(document)) if (mayName(name[1])) this.#vouchedNames.add(nameKey(name));
    return document;
  }

  #admitForeign(context: object, bytes: number): void {
    this.weight += bytes;
    this.#foreignBytes += bytes;
    if (this.#foreignBytes > JSON_LD_LIMITS.contextBytes) {
      throw tooLarge(`has more than ${describeBytes(JSON_LD_LIMITS.contextBytes)} of contexts`);
    }
    for (const [term, meaning] of definitionsIn(context)) {
      if (meaning.length > MAX_IRI_LENGTH) throw tooLarge(`defines an IRI of more than ${MAX_IRI_LENGTH} characters`);
      this.weight += WEIGHT_OF_A_TERM;
      this.#meanings.set(term, (this.#meanings.get(term) ?? new Set()).add(meaning));
    }
    this.#assertShallow();
  }

  /** IRIs that are built on each other can grow far beyond the text that defines them. */
  #assertShallow(): void {
    const basisOf = (term: string, meaning: string): string => {
      if (meaning !== term && this.#meanings.has(meaning)) return meaning;
      if (meaning.includes(':') || meaning.startsWith('@')) return prefixOf(meaning) ?? '';
      return term === '@base' ? term : '@vocab';
    };
    let terms = new Set(this.#meanings.keys());
    for (let depth = 0; depth <= MAX_PREFIX_DEPTH; depth++) {
      const bases = [...terms].flatMap((term) => [...(this.#meanings.get(term) ?? [])].map((m) => basisOf(term, m)));
      terms = new Set(bases.filter((basis) => this.#meanings.has(basis)));
    }
    if (terms.size > 0) throw tooLarge(`builds its terms on each other more than ${MAX_PREFIX_DEPTH} deep`);
  }
}

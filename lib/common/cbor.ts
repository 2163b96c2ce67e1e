import { type DecodeOptions, decodeFirst, encode, type TagDecoder, Tagged, type Token, Tokenizer, Type } from 'cborg';
import * as v from 'valibot';
import { Budget } from './budget.ts';
import type { Bytes } from './bytes.ts';
import { malformed, Web5Error } from './errors.ts';
import { isJsonObject } from './json.ts';
import { LIMITS } from './limits.ts';

const EMBEDDED_TAG = 24;
/** Far above a licence's few hundred. Each item costs tens of times its one byte in memory. */
const MAX_ITEMS = 100_000;
/** A `Map` would not notice that a key of any other type is repeated. */
const KEY_TYPES = [Type.string, Type.uint, Type.negint];
const OPTIONS: DecodeOptions = { useMaps: true, rejectDuplicateMapKeys: true, strictUtf8: true, allowBigInt: true };

/** For all the CBOR of one message, with whatever is embedded in it. */
export const cborBudget = (what: string): Budget => new Budget(MAX_ITEMS, what);

/** CBOR inside a byte string, under tag 24. Digests and signatures cover it as it was written, so that is kept. */
export class EmbeddedCbor {
  /** With the tag and the length. */
  readonly written: Uint8Array;
  readonly content: Uint8Array;

  constructor(content: Uint8Array, written: Uint8Array = encode(new Tagged(EMBEDDED_TAG, content))) {
    this.content = content;
    this.written = written;
  }
}

/** Refuses what is too deep or too long before the decoder, which recurses, gets there. */
class BoundedTokenizer extends Tokenizer {
  /** The arrays, maps and tags that still take items. */
  readonly #open: { items: number; read: number; isMap: boolean }[] = [];
  readonly #what: string;
  readonly #budget: Budget;
  tokenStart = 0;

  constructor(bytes: Uint8Array, what: string, budget: Budget) {
    super(bytes, OPTIONS);
    this.#what = what;
    this.#budget = budget;
  }

  override next(): Token {
    this.tokenStart = this.pos();
    const token = super.next();
    const open = this.#open;
    this.#budget.spend(1);
    const parent = open.at(-1);
    if (token.type === Type.break) open.pop();
    else if (parent && parent.read++ % 2 === 0 && parent.isMap && !KEY_TYPES.includes(token.type)) {
      throw new Error('a map key is neither text nor an integer');
    }
    if (token.type === Type.tag) open.push({ items: 1, read: 0, isMap: false });
    else if (token.type === Type.array) open.push({ items: token.value, read: 0, isMap: false });
    else if (token.type === Type.map) open.push({ items: 2 * token.value, read: 0, isMap: true });
    if (open.length > LIMITS.jsonDepth) {
      throw new Web5Error('tooLarge', `${this.#what} is nested more than ${LIMITS.jsonDepth} levels deep`);
    }
    for (let last = open.at(-1); last && last.read === last.items; last = open.at(-1)) open.pop();
    return token;
  }
}

/** The first item, and the bytes after it. */
export function decodeFirstCbor(bytes: Uint8Array, what: string, budget = cborBudget(what)): [unknown, Uint8Array] {
  const tokenizer = new BoundedTokenizer(bytes, what, budget);
  const readEmbedded: TagDecoder = (readContent) => {
    const start = tokenizer.tokenStart;
    const content = readContent();
    if (!(content instanceof Uint8Array)) throw new Error('tag 24 holds no byte string');
    return new EmbeddedCbor(content, bytes.subarray(start, tokenizer.pos()));
  };
  const tags = new Proxy(
    {},
    { get: (_, tag) => (Number(tag) === EMBEDDED_TAG ? readEmbedded : Tagged.decoder(Number(tag))) },
  );
  try {
    return decodeFirst(bytes, { ...OPTIONS, tags, tokenizer });
  } catch (cause) {
    if (cause instanceof Web5Error) throw cause;
    const detail = cause instanceof Error ? cause.message.replace('CBOR decode error: ', '').slice(0, 100) : '';
    const isCut = /not enough|content missing|any content/.test(detail);
    throw malformed(isCut ? `${what} is cut short` : `${what} is not well-formed CBOR: ${detail}`, cause);
  }
}

/** Maps come as `Map`, and tags other than 24 as `Tagged`. Lengths need not be minimal, since makers write both. */
export function decodeCbor(bytes: Uint8Array, what: string, budget?: Budget): unknown {
  const [value, rest] = decodeFirstCbor(bytes, what, budget);
  if (rest.length > 0) throw malformed(`${what} has bytes after its end`);
  return value;
}

/** The head of a tag, an array or a map is that of its number or length, under another major type. */
function headOf({ major }: Type, length: number): Uint8Array {
  return encode(length).map((byte, index) => (index === 0 ? byte | (major << 5) : byte));
}

function* piecesOf(value: unknown): Generator<Uint8Array> {
  if (value instanceof EmbeddedCbor) {
    yield value.written;
  } else if (value instanceof Tagged) {
    yield headOf(Type.tag, value.tag);
    yield* piecesOf(value.value);
  } else if (Array.isArray(value)) {
    yield headOf(Type.array, value.length);
    for (const item of value) yield* piecesOf(item);
  } else if (value instanceof Map || (isJsonObject(value) && !(value instanceof Uint8Array))) {
    const entries = (value instanceof Map ? [...value] : Object.entries(value)).filter(([, one]) => one !== undefined);
    yield headOf(Type.map, entries.length);
    for (const item of entries.flat()) yield* piecesOf(item);
  } else {
    yield encode(value);
  }
}

/** Keeps the order of maps, leaves out members that are undefined, and writes embedded CBOR as it was received. */
export function encodeCbor(value: unknown): Bytes {
  const pieces = [...piecesOf(value)];
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

export function embedCbor(value: unknown): EmbeddedCbor {
  return new EmbeddedCbor(encodeCbor(value));
}

export const bytesSchema = v.instance(Uint8Array, 'must be a byte string');
export const mapSchema = v.instance(Map<unknown, unknown>, 'must be a map');
export const embeddedSchema = v.instance(EmbeddedCbor, 'must be embedded CBOR (tag 24)');

/** A map whose keys are these names, read as an object. Other members are passed over. */
export function cborObject<Entries extends v.ObjectEntries>(
  entries: Entries,
): v.GenericSchema<unknown, v.InferOutput<v.ObjectSchema<Entries, undefined>>> {
  const pick = (map: Map<unknown, unknown>): unknown =>
    Object.fromEntries(Object.keys(entries).flatMap((name) => (map.has(name) ? [[name, map.get(name)]] : [])));
  return v.pipe(mapSchema, v.transform(pick), v.object(entries));
}

import { base64url } from 'jose';
import { Web5Error } from './errors.ts';

/** Bytes that WebCrypto and `fetch` accept: not backed by shared memory. */
export type Bytes = Uint8Array<ArrayBuffer>;

const encoder = new TextEncoder();
const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function asBytes(view: Uint8Array): Bytes {
  return view.buffer instanceof ArrayBuffer ? (view as Bytes) : new Uint8Array(view);
}

export function utf8(text: string): Bytes {
  return encoder.encode(text);
}

export function fromUtf8(bytes: Uint8Array, what: string): string {
  try {
    return strictDecoder.decode(bytes);
  } catch (cause) {
    throw new Web5Error('invalidRequest', `${what} is not UTF-8 text`, { reason: 'malformed', cause });
  }
}

export function toBase64Url(data: Uint8Array | string): string {
  return base64url.encode(data);
}

export function fromBase64Url(text: string, what: string): Bytes {
  try {
    return asBytes(base64url.decode(text));
  } catch (cause) {
    throw new Web5Error('invalidRequest', `${what} is not base64url`, { reason: 'malformed', cause });
  }
}

/** Takes either alphabet, padded or not. */
export function fromAnyBase64(text: string, what: string): Bytes {
  return fromBase64Url(
    text
      .replace(/={1,2}$/, '')
      .replaceAll('+', '-')
      .replaceAll('/', '_'),
    what,
  );
}

/** Strict: no padding or spaces. For ASCII, which most tokens are, `atob` alone is the fastest way to the text. */
export function textFromBase64Url(encoded: string, what: string): string {
  let binary: string | undefined;
  try {
    binary = atob(encoded.replaceAll('-', '+').replaceAll('_', '/'));
  } catch {
    binary = undefined;
  }
  // `atob` skips spaces and padding, which shows in the length.
  const isWhole = encoded.length % 4 !== 1 && binary?.length === Math.floor((encoded.length * 3) / 4);
  if (binary === undefined || !isWhole || encoded.includes('+') || encoded.includes('/')) {
    throw new Web5Error('invalidRequest', `${what} is not base64url`, { reason: 'malformed' });
  }
  return /[\x80-\xff]/.test(binary) ? fromUtf8(fromBase64Url(encoded, what), what) : binary;
}

export function randomBytes(length: number): Bytes {
  return crypto.getRandomValues(new Uint8Array(length));
}

/** Reads a stream whole, or gives `undefined` as soon as it passes `maxBytes`. */
export async function readCapped(
  stream: ReadableStream<Uint8Array>,
  maxBytes: number,
  onPiece?: (bytes: number) => void,
): Promise<Bytes | undefined> {
  const reader = stream.getReader();
  const chunks: Uint8Array[] = [];
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    onPiece?.(next.value.length);
    length += next.value.length;
    if (length > maxBytes) {
      reader.cancel().catch(() => undefined);
      return undefined;
    }
    chunks.push(next.value);
  }
  const whole = new Uint8Array(length);
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}

import { Tagged } from 'cborg';
import { toBase64Url } from '../../common/bytes.ts';
import { EmbeddedCbor } from '../../common/cbor.ts';
import { malformed } from '../../common/errors.ts';
import type { JsonObject } from '../../common/json.ts';

/** By the bytes that a file opens with. JPEG 2000 comes in a container or bare. */
const PICTURES = new Map([
  ['\xff\xd8\xff', 'image/jpeg'],
  ['\x89PNG\r\n\x1a\n', 'image/png'],
  ['\0\0\0\x0cjP  ', 'image/jp2'],
  ['\xff\x4f\xff\x51', 'image/jp2'],
]);

const EPOCH_TIME_TAG = 1;

function bytesToText(bytes: Uint8Array): string {
  const text = toBase64Url(bytes);
  const opening = String.fromCharCode(...bytes.subarray(0, 8));
  const type = [...PICTURES].find(([signature]) => opening.startsWith(signature))?.[1];
  if (!type) return text;
  const padded = text.padEnd(4 * Math.ceil(text.length / 4), '=');
  return `data:${type};base64,${padded.replaceAll('-', '+').replaceAll('_', '/')}`;
}

export function mapToJson(map: Map<unknown, unknown>): JsonObject {
  const object = Object.fromEntries([...map].map(([key, value]) => [String(key), toJson(value)]));
  // One would hide the other from the person, and both would be sent.
  if (Object.keys(object).length < map.size) throw malformed('A map has one key both as a number and as text');
  return object;
}

/** Dates come as their text, a picture as a `data:` URL, and other bytes in base64url. */
export function toJson(value: unknown): unknown {
  if (value instanceof Map) return mapToJson(value);
  if (Array.isArray(value)) return value.map(toJson);
  if (value instanceof Uint8Array) return bytesToText(value);
  if (value instanceof EmbeddedCbor) return toBase64Url(value.content);
  if (value instanceof Tagged) {
    const isTime = value.tag === EPOCH_TIME_TAG && typeof value.value === 'number';
    return (isTime && new Date(value.value * 1000).toJSON()) || toJson(value.value);
  }
  const isBeyondJson = typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value));
  return isBeyondJson ? String(value) : (value ?? null);
}

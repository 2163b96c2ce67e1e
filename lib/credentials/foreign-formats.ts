import { hex } from '@scure/base';
import { fromBase64Url, textFromBase64Url } from '../common/bytes.ts';
import { Web5Error } from '../common/errors.ts';
import { asList, isJsonObject, type JsonObject, parseJson, parseJsonObject } from '../common/json.ts';

const JWE = 'JWE (an encrypted token)';
const COSE = 'COSE (vc+cose or CWT)';
const HEALTH_CARD = 'SMART Health Card';

function nameJsonFormat(value: JsonObject): string | undefined {
  if ('cred_def_id' in value || 'requested_proof' in value) return 'AnonCreds';
  if (typeof value.v === 'string' && value.v.startsWith('ACDC')) return 'ACDC';
  if ('ciphertext' in value && 'protected' in value) return JWE;
  if ('payload' in value && ('signatures' in value || 'signature' in value)) return 'JWS in JSON serialization';
  if (!('@context' in value)) return undefined;
  if (typeof value.id === 'string' && /^data:[^,]*cose/.test(value.id)) return COSE;
  return isJsonObject(asList(value.proof)[0]) ? undefined : 'JSON-LD without a signature';
}

/** Tells CBOR credentials by their opening bytes. */
function nameBinaryFormat(bytes: Uint8Array): string | undefined {
  const [first = 0, second = 0] = bytes;
  const opening = String.fromCharCode(...bytes.subarray(0, 64));
  // COSE_Sign1 is an array of four that opens with a byte string: bare, under tag 18, or as a CWT under tag 61.
  const isCose =
    (first === 0x84 && second >> 5 === 2) || ['\xd2\x84', '\xd8\x3d\xd2'].some((tag) => opening.startsWith(tag));
  return isCose ? COSE : undefined;
}

/** Tells the relatives of a JWT by their header. */
function nameJoseFormat(token: string): string | undefined {
  const what = 'The header';
  const header = parseJsonObject(textFromBase64Url(token.slice(0, token.indexOf('.')), what), what);
  if ('enc' in header || /^[\w-]*(\.[\w-]*){4}$/.test(token)) return JWE;
  if (header.zip === 'DEF') return HEALTH_CARD;
  return typeof header.alg === 'string' && /^(BBS|SU-|MAC-)/.test(header.alg) ? 'JSON Web Proof' : undefined;
}

function nameFormat(value: unknown): string | undefined {
  if (isJsonObject(value)) return nameJsonFormat(value);
  if (typeof value !== 'string') return undefined;
  if (value.startsWith('shc:/')) return HEALTH_CARD;
  if (value.startsWith('HC1:')) return 'EU Digital COVID Certificate';
  if (value.startsWith('VC1-')) return 'CBOR-LD';
  try {
    if (value.trimStart().startsWith('{')) return nameFormat(parseJson(value, 'The token'));
    if (/^eyJ[\w-]*\./.test(value)) return nameJoseFormat(value);
    if (/^[\da-f]{32}/i.test(value))
      return nameBinaryFormat(hex.decode(/^(?:[\da-f]{2}){1,64}/i.exec(value)?.[0] ?? ''));
    return nameBinaryFormat(fromBase64Url(value.slice(0, 88).replaceAll('+', '-').replaceAll('/', '_'), 'The token'));
  } catch {
    return undefined;
  }
}

export function unsupportedFormat(name: string): Web5Error {
  return new Web5Error('unsupported', `The format ${name} is not supported`, {
    reason: 'unsupportedFormat',
  });
}

function refuse(name: string | undefined): void {
  if (name !== undefined) throw unsupportedFormat(name);
}

/** Throws for what is recognisably a credential of a format that is not supported, and names the format. */
export function refuseForeignFormat(value: unknown): void {
  refuse(nameFormat(value));
}

export function refuseForeignBytes(bytes: Uint8Array): void {
  refuse(nameBinaryFormat(bytes));
}

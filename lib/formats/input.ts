import { toBase64Url } from '../common/bytes.ts';
import { Web5Error } from '../common/errors.ts';
import { isJsonObject, parseJson } from '../common/json.ts';
import { LIMITS } from '../common/limits.ts';
import { readAsciiFrom, readJsonInput, type TextInput } from '../common/text-input.ts';
import { toToken } from '../credentials/data-model.ts';
import { unlessRefused } from '../credentials/errors.ts';
import { refuseForeignBytes, refuseForeignFormat } from '../credentials/foreign-formats.ts';
import { decodeSignedPart, wrongKind } from '../credentials/token-kind.ts';
import { scanTokens } from '../credentials/token-scan.ts';
import { openPresentation } from './presentations.ts';
import { FORMATS, formatReading } from './table.ts';

export interface FoundToken {
  /** An SD-JWT is a presentation where it ends in a key-binding JWT. */
  kind: 'credential' | 'presentation';
  token: string;
}

const WHAT = 'The input';
const OPENS_AS_JSON = /^(\{|\[\s*["[\]{])/;
/** Under these names a value is meant as a credential, so one that cannot be read is reported and not passed over. */
const CREDENTIAL_MEMBER = /^(credentials?|verifiableCredentials?|presentations?|vp_token)$/;
const HOLDS_TOKEN = /^\s*(data:[^,]*,)?e[wy][\w\s-]+\./;
const HOLDS_DOCUMENT = /^\s*\{/;

/** A credential that is all of a text stays that text, so that exporting it gives the file back. */
function keepingText(tokens: string[], text: string): string[] {
  const [token = ''] = tokens;
  const isAll = HOLDS_DOCUMENT.test(token) && JSON.stringify(unlessRefused(() => parseJson(text, WHAT))) === token;
  return isAll ? [text] : tokens;
}

const opensAsBinaryToken = (text: string): boolean => formatReading(text).takeFrom !== undefined;

function scanAllFormats(text: string): string[] {
  const found: string[][] = [];
  let rest = text;
  for (const { takeFrom } of FORMATS) {
    const taken = takeFrom?.(rest);
    found.push(taken?.tokens ?? []);
    rest = taken?.rest ?? rest;
  }
  return [scanTokens(rest), ...found].flat();
}

function tokensInJson(value: unknown, isMeant: boolean): string[] {
  if (typeof value === 'string') {
    if (HOLDS_DOCUMENT.test(value) && value.includes('"proof"')) {
      const found = tokensInJson(
        unlessRefused(() => parseJson(value, WHAT)),
        isMeant,
      );
      if (found.length > 0) return keepingText(found, value);
    }
    if (isMeant) refuseForeignFormat(value);
    return isMeant || HOLDS_TOKEN.test(value) || opensAsBinaryToken(value) ? scanAllFormats(value) : [];
  }
  if (Array.isArray(value)) return value.flatMap((item) => tokensInJson(item, isMeant));
  if (!isJsonObject(value)) return [];
  if ('credentialSubject' in value || '@context' in value) {
    // Veramo and did-jwt-vc export a credential's JSON with its token as the proof.
    if (isJsonObject(value.proof) && typeof value.proof.jwt === 'string') return scanTokens(value.proof.jwt);
    if (value.proof && formatReading(toToken(value)).kindOf(toToken(value))) return [toToken(value)];
    // An unsigned copy is passed over.
    if ('credentialSubject' in value) return [];
  }
  return Object.entries(value).flatMap(([name, member]) => tokensInJson(member, CREDENTIAL_MEMBER.test(name)));
}

function tokensInText(text: string): string[] {
  const values = OPENS_AS_JSON.test(text) ? readJsonInput(text, WHAT) : undefined;
  // A relative of the JWT would otherwise pass for one that is damaged.
  if (/^eyJ\S+$/.test(text)) refuseForeignFormat(text);
  const tokens = values ? tokensInJson(values, true) : scanAllFormats(text);
  if (tokens.length > 0) return tokens;
  for (const value of values?.flat() ?? [text]) {
    refuseForeignFormat(isJsonObject(value) ? (value.credential ?? value) : value);
  }
  throw new Web5Error('invalidRequest', `${WHAT} holds no credential or presentation`, { reason: 'noToken' });
}

function classify(token: string): FoundToken[] {
  const kind = formatReading(token).kindOf(token);
  return kind ? [{ kind, token }] : [];
}

/** Every credential and presentation in a file or a paste, once each and not verified. Other JWTs are passed over. */
export function readTokenInput(input: TextInput): FoundToken[] {
  return readTokensAndText(input).tokens;
}

/** A file may hold a token's own bytes in place of its text. */
function asText(input: TextInput): TextInput {
  if (!(input instanceof Uint8Array || input instanceof ArrayBuffer)) return input;
  const bytes = new Uint8Array(input);
  refuseForeignBytes(bytes);
  return opensAsBinaryToken(toBase64Url(bytes.subarray(0, 48))) ? toBase64Url(bytes) : input;
}

/** Also gives the text that they were found in, whose other characters may be misread. */
export function readTokensAndText(input: TextInput): { tokens: FoundToken[]; text: string } {
  return readAsciiFrom(asText(input), WHAT, (text) => {
    const written = typeof input === 'string' ? input : new TextDecoder().decode(input);
    const all = keepingText([...new Set(tokensInText(text))], written);
    const tokens = all.flatMap(classify);
    if (tokens.length > 0) return { tokens, text };
    throw wrongKind(decodeSignedPart(all[0] ?? '', LIMITS.presentationBytes), 'credential');
  });
}

/** The credentials in a file or a paste, taken out of any presentation. */
export function readCredentialInput(input: TextInput): string[] {
  const credentials = readTokenInput(input).flatMap(({ kind, token }) =>
    kind === 'credential' ? [token] : openPresentation(token).credentials,
  );
  if (credentials.length > 0) return [...new Set(credentials)];
  throw new Web5Error('invalidRequest', 'The presentation holds no credential', { reason: 'noToken' });
}

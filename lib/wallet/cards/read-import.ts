import { toBase64Url, utf8 } from '../../common/bytes.ts';
import { parseJson } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { readTextInput, type TextInput } from '../../common/text-input.ts';
import type { Attachments } from '../../credentials/credential.ts';
import { unlessRefused } from '../../credentials/errors.ts';
import { toX25519PrivateKey } from '../../crypto/curves.ts';
import { didKeyDocument, didKeyOf } from '../../dids/methods/key.ts';
import { isKeptAsFile } from '../../formats/files/badge.ts';
import type { ExportedKey } from '../../formats/files/learner-wallet.ts';
import { readExportedKeys, readFile } from '../../formats/files/read-file.ts';
import { readCredentialInput } from '../../formats/input.ts';
import { decodeCredential, formatOf } from '../../formats/table.ts';
import type { Records } from '../../vault/records.ts';
import { MAX_LABEL_LENGTH } from '../identities/create.ts';
import type { DerivedIdentity } from '../identities/site-identity.ts';
import { attachments } from './stored.ts';

// What one file or paste brings: credentials, the keys of another wallet, and the file itself, to give back on export.

/** Among a card's attachments, with the file's extension after it. The value is its bytes in base64url. */
const ORIGINAL = 'original.';

export interface Imported {
  tokens: string[];
  identities: DerivedIdentity[];
  original: Attachments | undefined;
}

function identityOf({ key, label }: ExportedKey, createdAt: number): DerivedIdentity {
  const document = didKeyDocument(didKeyOf(key));
  const identity = { did: document.id, document, createdAt, label: label?.trim().slice(0, MAX_LABEL_LENGTH) };
  return { identity, privateKeys: [key, toX25519PrivateKey(key)] };
}

/** Only a file that is the credential and nothing else: a wrapper may hold keys, which an export must not give away. */
function extensionToKeep(content: TextInput, token: string): string | undefined {
  return unlessRefused(() => {
    if (typeof content === 'string' || toBase64Url(new Uint8Array(content)) === toBase64Url(utf8(token)))
      return undefined;
    const credential = decodeCredential(token);
    const isAll = isKeptAsFile(credential) && isSameText(readTextInput(content, 'The file'), token);
    return isAll ? formatOf(credential).fileExtension : undefined;
  });
}

/** But for its layout. */
function isSameText(text: string, token: string): boolean {
  const plain = (one: string): string =>
    JSON.stringify(unlessRefused(() => parseJson(one, 'The file')) ?? one.replace(/\s/g, ''));
  return plain(text) === plain(token);
}

/** A JSON credential's letters are signed, so one that is guessed wrongly would make a sound badge look forged. */
function assertNoLetterLost(content: TextInput, tokens: string[]): void {
  if (typeof content === 'string' || !tokens.some((token) => token.startsWith('{'))) return;
  if (unlessRefused(() => readTextInput(content, 'The file')) !== undefined) return;
  const byteForByte = unlessRefused(() => readCredentialInput(new TextDecoder('latin1').decode(content)));
  // This throws, and names the encoding as the cause.
  if (byteForByte?.some((token) => /\P{ASCII}/u.test(token))) readTextInput(content, 'The file');
}

export async function readImport(content: TextInput, now: number): Promise<Imported> {
  const { found: tokens, picture } = await readFile(content, readCredentialInput);
  if (!picture) assertNoLetterLost(content, tokens);
  const [token = ''] = tokens;
  const extension = picture?.extension ?? (tokens.length === 1 ? extensionToKeep(content, token) : undefined);
  const bytes = typeof content === 'string' ? content : new Uint8Array(content);
  return {
    tokens,
    identities: picture ? [] : readExportedKeys(content).map((key) => identityOf(key, now)),
    original:
      extension && bytes.length <= LIMITS.keptFileBytes ? { [ORIGINAL + extension]: toBase64Url(bytes) } : undefined,
  };
}

/** The file that a card came in, with its bytes in base64url. Null where its token is all that there is to it. */
export async function originalOf(records: Records, id: string): Promise<{ extension: string; bytes: string } | null> {
  const kept = Object.entries((await records.get(attachments, id)) ?? {}).filter(([name]) => name.startsWith(ORIGINAL));
  // A picture has all that the text has.
  const [name, bytes] = kept.find(([each]) => /\.(png|svg)$/.test(each)) ?? kept[0] ?? [];
  return name && bytes ? { extension: name.slice(ORIGINAL.length), bytes } : null;
}

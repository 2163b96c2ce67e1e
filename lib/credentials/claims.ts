import { fromBase64Url, fromUtf8 } from '../common/bytes.ts';
import { isJsonObject, parseJsonObject } from '../common/json.ts';
import type { ClaimPath } from './credential.ts';

export interface ClaimPlace {
  /** `subject`: about the person. `identifier`: their DID or key. `credential`: about the credential itself. */
  section: 'subject' | 'identifier' | 'credential';
  /** Its steps within the section, to be put into words: `['address', 'postal_code']`, `['languages', 0]`. */
  name: ClaimPath;
}

/** One value of a credential: a string, number, boolean, null, or an empty list or object. */
export interface Claim extends ClaimPlace {
  value: unknown;
  /** From the credential's `document`. A claim of what is wrapped around that has none. */
  path: ClaimPath | undefined;
  /** Where the data model keeps the same fact: a request for one of these is a request for this claim. */
  standsFor?: ClaimPath[] | undefined;
}

export const pathKey = (path: ClaimPath): string => JSON.stringify(path.map(String));

export function* leavesOf(value: unknown, path: ClaimPath): Generator<[ClaimPath, unknown]> {
  const children = Array.isArray(value) ? [...value.entries()] : isJsonObject(value) ? Object.entries(value) : [];
  if (children.length === 0) yield [path, value];
  for (const [step, child] of children) yield* leavesOf(child, [...path, step]);
}

export function placeInDataModel(path: ClaimPath): ClaimPlace {
  const [first, ...rest] = path;
  if (first !== 'credentialSubject') return { section: 'credential', name: path };
  return { section: rest.length === 1 && rest[0] === 'id' ? 'identifier' : 'subject', name: rest };
}

/** These say how to check the signature. Any other header parameter could be about the person. */
const SIGNATURE_PARAMETERS = ['alg', 'typ', 'cty', 'crit', 'kid', 'jwk', 'jku', 'x5c', 'x5u', 'x5t', 'x5t#S256'];

/** What the header of a compact JWS tells its reader. */
export function* headerClaimsOf(token: string): Generator<Claim> {
  const what = 'The header';
  const header = parseJsonObject(fromUtf8(fromBase64Url(token.slice(0, token.indexOf('.')), what), what), what);
  for (const [parameter, content] of Object.entries(header)) {
    if (SIGNATURE_PARAMETERS.includes(parameter)) continue;
    for (const [name, value] of leavesOf(content, ['header', parameter])) {
      yield { section: 'credential', name, value, path: undefined };
    }
  }
}

import { fromBase64Url, fromUtf8 } from '../../common/bytes.ts';
import { isJsonObject, parseJsonObject } from '../../common/json.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import { idOf, parseDateTime } from '../../credentials/data-model.ts';
import type { ClaimView } from '../view-models.ts';

export interface Claim extends ClaimView {
  /** From the credential's `document`. A claim of the JWT around it has none. */
  path: ClaimPath | undefined;
  /** Where the data model keeps the same fact: a request for one of these is a request for this claim. */
  standsFor?: ClaimPath[] | undefined;
}

/** An SD-JWT has no `credentialSubject`: all but these is about the person. */
const SD_JWT_METADATA = ['iss', 'iat', 'nbf', 'exp', 'jti', 'aud', 'vct', 'vct#integrity', 'aka_vcts', 'status'];

const DATA_MODEL_PLACES = new Map<unknown, ClaimPath[]>([
  ['iss', [['issuer']]],
  ['sub', [['credentialSubject', 'id']]],
  ['jti', [['id']]],
  ['iat', [['issuanceDate'], ['validFrom']]],
  ['nbf', [['issuanceDate'], ['validFrom']]],
  ['exp', [['expirationDate'], ['validUntil']]],
]);

/** These say how to check the signature. Any other header parameter could be about the person. */
const SIGNATURE_PARAMETERS = ['alg', 'typ', 'cty', 'crit', 'kid', 'jwk', 'jku', 'x5c', 'x5u', 'x5t', 'x5t#S256'];

export function* leavesOf(value: unknown, path: ClaimPath): Generator<[ClaimPath, unknown]> {
  const children = Array.isArray(value) ? [...value.entries()] : isJsonObject(value) ? Object.entries(value) : [];
  if (children.length === 0) yield [path, value];
  for (const [step, child] of children) yield* leavesOf(child, [...path, step]);
}

function place(path: ClaimPath, { format }: Pick<Credential, 'format'>): Pick<ClaimView, 'section' | 'name'> {
  const [first, ...rest] = path;
  if (format === 'dc+sd-jwt') {
    if (first === 'sub' || first === 'cnf') return { section: 'identifier', name: path };
    return { section: SD_JWT_METADATA.includes(String(first)) ? 'credential' : 'subject', name: path };
  }
  if (first !== 'credentialSubject') return { section: 'credential', name: path };
  return { section: rest.length === 1 && rest[0] === 'id' ? 'identifier' : 'subject', name: rest };
}

function isRepeated({ document }: Credential, member: string, content: unknown): boolean {
  const places = DATA_MODEL_PLACES.get(member) ?? [[member]];
  return places.some((path) => {
    const stated = path.reduce<unknown>((value, step) => (isJsonObject(value) ? value[step] : undefined), document);
    const seconds = Math.floor((parseDateTime(stated) ?? Number.NaN) / 1000);
    return content === stated || content === seconds || (member === 'iss' && content === idOf(stated));
  });
}

/** What leaves the wallet beside the document: the JWT's claims around `vc`, and its header. */
function* envelopeOf(credential: Credential): Generator<[ClaimPath, unknown]> {
  const { format, payload, token } = credential;
  for (const [member, content] of format === 'jwt_vc' ? Object.entries(payload) : []) {
    if (member !== 'vc' && !isRepeated(credential, member, content)) yield* leavesOf(content, [member]);
  }
  const what = 'The header';
  const header = parseJsonObject(fromUtf8(fromBase64Url(token.slice(0, token.indexOf('.')), what), what), what);
  for (const [parameter, content] of Object.entries(header)) {
    if (!SIGNATURE_PARAMETERS.includes(parameter)) yield* leavesOf(content, ['header', parameter]);
  }
}

/** Every value that a credential's reader gets, in its own order. */
export function* claimsOf(credential: Credential): Generator<Claim> {
  const isSdJwt = credential.format === 'dc+sd-jwt';
  const standsFor = ([member]: ClaimPath): Claim['standsFor'] => (isSdJwt ? undefined : DATA_MODEL_PLACES.get(member));
  // The document names the proven issuer, but what is sent is the payload as it was written.
  const { format, document, payload } = credential;
  for (const [path, value] of leavesOf(format === 'jwt_vc' ? document : payload, [])) {
    yield { ...place(path, credential), value, path, standsFor: standsFor(path) };
  }
  for (const [name, value] of envelopeOf(credential)) {
    yield { section: 'credential', name, value, path: undefined, standsFor: standsFor(name) };
  }
}

/** The claims of the section `subject`, without a walk through the rest: a search reads those of every credential. */
export function* subjectClaimsOf(credential: Credential): Generator<ClaimView> {
  for (const [member, content] of Object.entries(credential.document)) {
    if (place([member], credential).section !== 'subject') continue;
    for (const [path, value] of leavesOf(content, [member])) {
      const { section, name } = place(path, credential);
      if (section === 'subject') yield { section, name, value };
    }
  }
}

export function claimView({ section, name, value }: Claim): ClaimView {
  return { section, name, value };
}

export function claimNameOf(path: ClaimPath, credential: Credential): ClaimPath {
  return place(path, credential).name;
}

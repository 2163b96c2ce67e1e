import { isJsonObject } from '../../common/json.ts';
import { type Claim, headerClaimsOf, leavesOf, placeInDataModel } from '../../credentials/claims.ts';
import type { ClaimPath, Credential } from '../../credentials/credential.ts';
import { idOf, parseDateTime } from '../../credentials/data-model.ts';

const DATA_MODEL_PLACES = new Map<unknown, ClaimPath[]>([
  ['iss', [['issuer']]],
  ['sub', [['credentialSubject', 'id']]],
  ['jti', [['id']]],
  ['iat', [['issuanceDate'], ['validFrom']]],
  ['nbf', [['issuanceDate'], ['validFrom']]],
  ['exp', [['expirationDate'], ['validUntil']]],
]);

function isRepeated({ document }: Credential, member: string, content: unknown): boolean {
  const places = DATA_MODEL_PLACES.get(member) ?? [[member]];
  return places.some((path) => {
    const stated = path.reduce<unknown>((value, step) => (isJsonObject(value) ? value[step] : undefined), document);
    const seconds = Math.floor((parseDateTime(stated) ?? Number.NaN) / 1000);
    return content === stated || content === seconds || (member === 'iss' && content === idOf(stated));
  });
}

/** The credential, then what the JWT says around `vc`, then its header. */
export function* claimsOf(credential: Credential): Generator<Claim> {
  const { format, document, payload, token } = credential;
  const isWrapped = format === 'jwt_vc';
  // The document names the proven issuer, but what is sent is the payload as it was written.
  for (const [path, value] of leavesOf(isWrapped ? document : payload, [])) {
    yield { ...placeInDataModel(path), value, path, standsFor: DATA_MODEL_PLACES.get(path[0]) };
  }
  for (const [member, content] of isWrapped ? Object.entries(payload) : []) {
    if (member === 'vc' || isRepeated(credential, member, content)) continue;
    for (const [name, value] of leavesOf(content, [member])) {
      yield { section: 'credential', name, value, path: undefined, standsFor: DATA_MODEL_PLACES.get(member) };
    }
  }
  yield* headerClaimsOf(token);
}

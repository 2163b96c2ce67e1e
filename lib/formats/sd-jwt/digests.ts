import { fromBase64Url, fromUtf8 } from '../../common/bytes.ts';
import { parseJson } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { leavesOf } from '../../credentials/claims.ts';
import type { Credential } from '../../credentials/credential.ts';
import { decodeSignedPart } from '../../credentials/token-kind.ts';
import { splitSdJwt } from './serialization.ts';

/** Each disclosure's salt, and every digest, the decoys too. */
export function digestsOf({ token }: Credential): string[] {
  const what = 'A disclosure';
  const disclosures = splitSdJwt(token).disclosures.map((one) =>
    parseJson(fromUtf8(fromBase64Url(one, what), what), what),
  );
  const { claims } = decodeSignedPart(token, LIMITS.credentialBytes);
  return [...leavesOf({ claims, disclosures }, [])].flatMap(([path, value]) => {
    const isSalt = path.length === 3 && path[0] === 'disclosures' && path[2] === 0;
    return typeof value === 'string' && (isSalt || path.at(-2) === '_sd' || path.at(-1) === '...') ? value : [];
  });
}

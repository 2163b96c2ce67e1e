import { toBase64Url } from '../../common/bytes.ts';
import { cborBudget } from '../../common/cbor.ts';
import { asList } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import type { Credential } from '../../credentials/credential.ts';
import { invalid } from '../../credentials/errors.ts';
import { issuerOf } from '../../credentials/issuer-signature.ts';
import { algorithmNameOf, readCoseKey, x5cOf } from '../../crypto/cose.ts';
import { type IssuerSigned, readIssuerSigned } from './issuer-signed.ts';
import { mapToJson, toJson } from './json.ts';
import { decodeToken } from './token.ts';

const memberOf = (map: unknown, name: string): unknown => (map instanceof Map ? map.get(name) : undefined);

/** Before OpenID4VCI settled on IssuerSigned, issuers sent it inside a document, or a response with one document. */
const documentsIn = (value: unknown): unknown[] => asList(memberOf(value, 'documents') ?? value);

export function kindOf(token: string): 'credential' | 'presentation' {
  const documents = documentsIn(decodeToken(token, LIMITS.presentationBytes));
  return documents.some((document) => memberOf(document, 'deviceSigned')) ? 'presentation' : 'credential';
}

export function openToken(token: string, maxBytes: number = LIMITS.credentialBytes): IssuerSigned {
  const budget = cborBudget('The mdoc');
  const [document, ...others] = documentsIn(decodeToken(token, maxBytes, budget));
  if (others.length > 0 || memberOf(document, 'deviceSigned')) {
    throw invalid('wrongKind', 'The token is not a credential but a presentation (DeviceResponse)');
  }
  return readIssuerSigned(memberOf(document, 'issuerSigned') ?? document, budget);
}

export function credentialOf(token: string, mdoc: IssuerSigned): Credential {
  const { elements, issuerAuth, securityObject, securityMembers } = mdoc;
  const { docType, validityInfo, deviceKeyInfo } = securityObject;
  const x5c = x5cOf(issuerAuth);
  if (x5c.length === 0) throw invalid('malformed', "The mdoc does not carry its signer's certificate (x5chain)");
  const nameSpaces = [...elements].map(([nameSpace, all]) => [
    nameSpace,
    Object.fromEntries([...all].map(([identifier, { value }]) => [identifier, toJson(value)])),
  ]);
  return {
    format: 'mso_mdoc',
    selective: true,
    token,
    algorithm: algorithmNameOf(issuerAuth),
    ...issuerOf(undefined, { x5c }),
    holderKey: readCoseKey(deviceKeyInfo.deviceKey, 'The device key'),
    types: [docType],
    validFrom: validityInfo.validFrom,
    validUntil: validityInfo.validUntil,
    payload: mapToJson(new Map([...securityMembers].filter(([name]) => name !== 'valueDigests'))),
    document: Object.fromEntries(nameSpaces),
  };
}

export function digestsOf({ token }: Credential): string[] {
  const { elements, securityObject } = openToken(token);
  const digests = [...securityObject.valueDigests.values()].flatMap((all) => [...all.values()]);
  const salts = [...elements.values()].flatMap((all) => [...all.values()].map(({ salt }) => salt));
  return [...digests, ...salts].filter((bytes) => bytes instanceof Uint8Array).map(toBase64Url);
}

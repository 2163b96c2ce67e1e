import { isJsonObject } from '../../common/json.ts';
import { LIMITS } from '../../common/limits.ts';
import { placeInDataModel } from '../../credentials/claims.ts';
import { listedStatuses } from '../../credentials/status/check.ts';
import { tokenStatus } from '../../credentials/status/token-check.ts';
import { decodeSignedPart, kindOf } from '../../credentials/token-kind.ts';
import { type Format, SENT_WHOLE } from '../format.ts';
import { claimsOf } from './claims.ts';
import { decodeJwtVc, jwtVcChecks } from './decode.ts';
import { openPresentation, present } from './presentation.ts';

const NAMES = ['jwt_vc', 'jwt_vc_json', 'jwt_vc_json-ld', 'jwt'] as const;
const ALGORITHM_MEMBERS = ['alg_values', 'alg_values_supported', 'alg'];

/** Data model 1.1 as a JWT. */
export const jwtVc: Format<'jwt_vc'> = {
  name: 'jwt_vc',
  label: 'W3C VC 1.1 (JWT)',
  fileExtension: 'jwt',
  wire: {
    definition: NAMES,
    dcql: ['jwt_vc_json'],
    algorithms: { issuer: ALGORITHM_MEMBERS, holder: ALGORITHM_MEMBERS },
    issuance: {
      names: ['jwt_vc_json', 'jwt_vc'],
      // Its subject is a DID, so a bare key comes last.
      bindingMethods: ['did:jwk', 'did:key', 'jwk'],
      readTypes: ({ credential_definition: definition }) => definition?.type ?? [],
      writeTypes: (type, _, isDraft11) => (isDraft11 ? { types: type } : { credential_definition: { type } }),
    },
  },
  envelope: {
    names: ['jwt_vp', 'jwt_vp_json', 'jwt_vp_json-ld'],
    credentialNames: NAMES,
    credentialsPath: '$.vp.verifiableCredential',
  },

  recognises: (token) => /^e[wy][\w-]*\./.test(token),
  kindOf(token) {
    const kind = kindOf(decodeSignedPart(token, LIMITS.presentationBytes));
    return kind === 'credential' || kind === 'presentation' ? kind : undefined;
  },
  decode: decodeJwtVc,
  verify: jwtVcChecks,
  statusListsOf(credential) {
    const { status } = credential.payload;
    const hasTokenList = isJsonObject(status) && 'status_list' in status;
    return [...listedStatuses(credential), ...(hasTokenList ? [tokenStatus(credential)] : [])];
  },

  claimsOf,
  placeOf: placeInDataModel,
  reveals: () => SENT_WHOLE,
  present,
  openPresentation,
};

/** Data model 2.0 as a JWT (VC-JOSE-COSE). Only its payload tells it from the other, so one decoder reads both. */
export const vcJose: Format<'vc+jwt'> = {
  ...jwtVc,
  name: 'vc+jwt',
  label: 'W3C VC 2.0 (JWT)',
  wire: { definition: ['vc+jwt', 'jwt'], dcql: [], algorithms: jwtVc.wire.algorithms },
};

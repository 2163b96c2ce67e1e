import { type ClaimPlace, headerClaimsOf, leavesOf } from '../../credentials/claims.ts';
import type { ClaimPath } from '../../credentials/credential.ts';
import { tokenStatus } from '../../credentials/status/token-check.ts';
import type { Format } from '../format.ts';
import { decodeSdJwtVc, sdJwtChecks } from './decode.ts';
import { digestsOf } from './digests.ts';
import { disclosureOf } from './disclose.ts';
import { openPresentation, present } from './presentation.ts';
import { isSdJwt } from './serialization.ts';
import { fetchDisplay } from './type-metadata.ts';

/** It has no `credentialSubject`: all but these is about the person. */
const METADATA: unknown[] = ['iss', 'iat', 'nbf', 'exp', 'jti', 'aud', 'vct', 'vct#integrity', 'aka_vcts', 'status'];

function placeOf(name: ClaimPath): ClaimPlace {
  if (name[0] === 'sub' || name[0] === 'cnf') return { section: 'identifier', name };
  return { section: METADATA.includes(name[0]) ? 'credential' : 'subject', name };
}

/** SD-JWT VC, under either of its media types. */
export const sdJwt: Format<'dc+sd-jwt'> = {
  name: 'dc+sd-jwt',
  label: 'SD-JWT VC',
  fileExtension: 'sd-jwt',
  wire: {
    definition: ['vc+sd-jwt', 'dc+sd-jwt'],
    dcql: ['dc+sd-jwt', 'vc+sd-jwt'],
    algorithms: { issuer: ['sd-jwt_alg_values'], holder: ['kb-jwt_alg_values'] },
    issuance: {
      names: ['dc+sd-jwt', 'vc+sd-jwt'],
      bindingMethods: ['jwk', 'did:jwk', 'did:key'],
      readTypes: ({ vct }) => (vct ? [vct] : []),
      writeTypes: ([vct]) => ({ vct }),
    },
  },

  recognises: (token) => isSdJwt(token) && /^[\w-]/.test(token),
  kindOf: (token) => (token.endsWith('~') ? 'credential' : 'presentation'),
  decode: decodeSdJwtVc,
  verify: sdJwtChecks,
  statusListsOf: (credential) =>
    (credential.payload.status ?? undefined) === undefined ? [] : [tokenStatus(credential)],

  *claimsOf({ payload, token }) {
    // The document names the proven issuer, but what is sent is the payload as it was written.
    for (const [path, value] of leavesOf(payload, [])) yield { ...placeOf(path), value, path };
    yield* headerClaimsOf(token);
  },
  placeOf,
  fetchDisplay,
  reveals: disclosureOf,
  digestsOf,
  present,
  openPresentation,
};

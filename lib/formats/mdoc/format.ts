import { tokenStatus } from '../../credentials/status/token-check.ts';
import type { Format } from '../format.ts';
import { agePathsOf, nearestAge, tellsTooManyAges } from './ages.ts';
import { BY_ELEMENT, claimsOf, placeOf } from './claims.ts';
import { credentialOf, digestsOf, kindOf, openToken } from './decode.ts';
import { merge, openPresentation, present } from './device-response.ts';
import { isMdoc, takeMdocsFrom } from './token.ts';
import { mdocChecks } from './verify.ts';

const DOC_TYPE = /^[a-z]+(\.[\w-]+){2,}$/i;

/** ISO 18013-5. A credential is its IssuerSigned in base64url, and a presentation its DeviceResponse. */
export const mdoc: Format<'mso_mdoc'> = {
  name: 'mso_mdoc',
  label: 'ISO mdoc',
  fileExtension: 'mdoc',
  wire: {
    definition: ['mso_mdoc'],
    dcql: ['mso_mdoc'],
    stepsToClaim: 2,
    algorithms: { issuer: ['issuerauth_alg_values', 'alg'], holder: ['deviceauth_alg_values'] },
    // ISO 18013-7, annex B. Verifiers that do not follow it name their descriptors freely.
    typeOfDescriptor: (id) => (DOC_TYPE.test(id) ? id : undefined),
    issuance: {
      names: ['mso_mdoc'],
      bindingMethods: ['jwk'],
      keyTypes: ['P-256', 'Ed25519'],
      readTypes: ({ doctype }) => (doctype ? [doctype] : []),
      writeTypes: ([doctype]) => ({ doctype }),
    },
  },
  signsTranscript: true,

  recognises: isMdoc,
  takeFrom: takeMdocsFrom,
  kindOf,
  decode: (token) => credentialOf(token, openToken(token)),
  verify: mdocChecks,
  statusListsOf: (credential) => (credential.payload.status ? [tokenStatus(credential, 'cwt')] : []),

  claimsOf,
  placeOf,
  reveals: () => BY_ELEMENT,
  standIn: nearestAge,
  withholds: (credential, chosen) => (tellsTooManyAges(credential, chosen) ? 'tooManyAges' : undefined),
  agePathsOf,
  digestsOf,
  present,
  merge,
  openPresentation,
};

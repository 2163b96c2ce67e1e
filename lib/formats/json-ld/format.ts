import { parseJsonObject } from '../../common/json.ts';
import { placeInDataModel } from '../../credentials/claims.ts';
import { unlessRefused } from '../../credentials/errors.ts';
import { listedStatuses } from '../../credentials/status/check.ts';
import { canonicalJson } from '../../dids/digest.ts';
import type { Format } from '../format.ts';
import { claimsOf } from './claims.ts';
import { decodeJsonLd, kindOfDocument } from './decode.ts';
import { disclosureOf, seenDerived } from './disclosure.ts';
import { present, sign } from './present.ts';
import { openPresentation } from './presentation.ts';
import { hasTellingLabels } from './selective-proofs.ts';
import { SUITE_MEMBERS, suitesListedIn } from './suites.ts';
import { jsonLdChecks } from './verify.ts';

const NAMES = ['ldp_vc', 'ldp', 'di_vc', 'di'] as const;

/** Either data model, with Data Integrity proofs. The token is the JSON's text. */
export const jsonLd: Format<'ldp_vc'> = {
  name: 'ldp_vc',
  label: 'W3C VC (JSON-LD)',
  fileExtension: 'json',
  wire: {
    definition: NAMES,
    dcql: ['ldp_vc'],
    asJson: true,
    algorithms: { issuer: SUITE_MEMBERS, holder: SUITE_MEMBERS, listedIn: suitesListedIn },
    issuance: {
      names: ['ldp_vc'],
      bindingMethods: ['did:key', 'did:jwk', 'jwk'],
      readTypes: ({ credential_definition: definition }) => definition?.type ?? [],
      writeTypes: (types, contexts, isDraft11) => ({
        credential_definition: { '@context': contexts, [isDraft11 ? 'types' : 'type']: types },
      }),
    },
  },
  envelope: {
    names: ['ldp_vp', 'di_vp'],
    credentialNames: NAMES,
    credentialsPath: '$.verifiableCredential',
    authenticate: (holder, session) => sign([], holder, session),
  },

  recognises: (token) => /^\s*\{/.test(token),
  kindOf: (token) => kindOfDocument(parseJsonObject(token, 'The document')),
  canonical: (token) => unlessRefused(() => canonicalJson(parseJsonObject(token, 'The document'))) ?? token,
  decode: decodeJsonLd,
  verify: jsonLdChecks,
  statusListsOf: listedStatuses,

  claimsOf,
  placeOf: placeInDataModel,
  reveals: disclosureOf,
  seenDerived,
  provesAfresh: ({ selective, algorithm }) => selective === true && algorithm === 'bbs-2023',
  hasTellingProofs: ({ document }) => hasTellingLabels(document),
  present,
  openPresentation,
};

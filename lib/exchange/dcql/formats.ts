import type { CredentialFormat } from '../../credentials/credential.ts';

/** The format identifiers of OpenID4VP 1.0, appendix B, that this wallet can answer. */
export const DCQL_FORMATS: ReadonlyMap<string, CredentialFormat> = new Map([
  ['dc+sd-jwt', 'dc+sd-jwt'],
  ['vc+sd-jwt', 'dc+sd-jwt'],
  ['jwt_vc_json', 'jwt_vc'],
]);

import type { JsonObject } from '../../common/json.ts';

export type BindingMethod = 'jwk' | 'did:jwk' | 'did:key';

export type ReceivableFormat = 'dc+sd-jwt' | 'jwt_vc_json';

/** The members by which a configuration gives its credential's type. */
export interface TypeMembers {
  vct?: string | undefined;
  credential_definition?: { type?: string[] | undefined } | undefined;
}

interface Receivable {
  /** What issuers call it. */
  names: string[];
  /** In order of preference. */
  bindingMethods: BindingMethod[];
  readTypes(configuration: TypeMembers): string[];
  /** For the drafts in which a request names the type. */
  writeTypes(types: string[]): JsonObject;
}

/** The formats that can be received. */
export const RECEIVABLE: Record<ReceivableFormat, Receivable> = {
  'dc+sd-jwt': {
    names: ['dc+sd-jwt', 'vc+sd-jwt'],
    bindingMethods: ['jwk', 'did:jwk', 'did:key'],
    readTypes: ({ vct }) => (vct ? [vct] : []),
    writeTypes: ([vct]) => ({ vct }),
  },
  jwt_vc_json: {
    names: ['jwt_vc_json', 'jwt_vc'],
    // Its subject is a DID, so a bare key comes last.
    bindingMethods: ['did:jwk', 'did:key', 'jwk'],
    readTypes: ({ credential_definition: definition }) => definition?.type ?? [],
    writeTypes: (type) => ({ credential_definition: { type } }),
  },
};

export function receivableFormat(name: string): ReceivableFormat | undefined {
  const formats = Object.keys(RECEIVABLE) as ReceivableFormat[];
  return formats.find((format) => RECEIVABLE[format].names.includes(name));
}

import { Web5Error } from '../../common/errors.ts';
import type { Jwk } from '../../crypto/jwk.ts';
import { keyUriOf } from '../../crypto/key-manager.ts';
import {
  absoluteId,
  curveKeysOf,
  type DidDocument,
  methodsFor,
  publicKeyOf,
  RELATIONSHIPS,
} from '../../dids/document.ts';
import type { Identity } from './stored.ts';

/** By absolute id. An imported document may also list keys of a form that cannot be read: those have no value. */
export function documentKeys(document: DidDocument): Map<string, Jwk | undefined> {
  const methods = [...(document.verificationMethod ?? []), ...RELATIONSHIPS.flatMap((it) => methodsFor(document, it))];
  return new Map(
    methods.map((method) => {
      try {
        return [absoluteId(method.id, document), publicKeyOf(method)];
      } catch (error) {
        if (error instanceof Web5Error) return [absoluteId(method.id, document), undefined];
        throw error;
      }
    }),
  );
}

/** Every key that the wallet may be holding for an identity's sake. */
export async function keyUrisOf({ document, keyUris = [] }: Identity): Promise<string[]> {
  return [...keyUris, ...(await Promise.all(curveKeysOf(document).map(keyUriOf)))];
}

import { quote, Web5Error } from '../common/errors.ts';
import { isSameKey, type Jwk } from '../crypto/jwk.ts';
import type { Jwt } from '../crypto/jwt.ts';
import { type DidDocument, methodsFor, publicKeyOf } from '../dids/document.ts';
import type { Resolver } from '../dids/resolver.ts';
import { holderKeyOf } from './confirmation.ts';
import type { Credential } from './credential.ts';
import { namesDid } from './data-model.ts';
import { invalid, unlessRefused } from './errors.ts';
import { decodeCredential } from './formats.ts';
import { verifyHolderSignature } from './sd-jwt/key-binding.ts';

/** Whether presenting it proves that it is the presenter's. An SD-JWT's `sub` binds nothing, nor does a `mailto:`. */
export function isHolderBound({ format, holderKey, subject }: Credential): boolean {
  return holderKey !== undefined || (format !== 'dc+sd-jwt' && namesDid(subject));
}

/** The key, DID or DID URL that must sign. It throws where all that binds is a `cnf` that is not understood. */
export function boundTo(credential: Credential): Jwk | string | undefined {
  return isHolderBound(credential) ? (credential.holderKey ?? credential.subject) : holderKeyOf(credential.payload);
}

/** Which of a holder's keys the `cnf` of these credentials asks for, if any does. */
export function confirmedMethodId(holder: DidDocument, tokens: readonly string[]): string | undefined {
  const methods = methodsFor(holder, 'authentication');
  if (methods.length < 2) return undefined;
  const wanted = tokens.flatMap((token) => unlessRefused(() => decodeCredential(token).holderKey) ?? []);
  return methods.find((method) =>
    wanted.some((key) =>
      typeof key === 'string' ? key === method.id : unlessRefused(() => isSameKey(key, publicKeyOf(method))),
    ),
  )?.id;
}

export interface HolderOptions {
  /** Lets through a credential whose subject is no DID and that has no `cnf`. Anyone with a copy can present it. */
  allowUnboundSubject?: boolean | undefined;
}

/** That whoever signed the JWT presentation may present each credential in it. */
export async function checkHolder(
  { jwt, holder, credentials }: { jwt: Jwt; holder: string; credentials: readonly string[] },
  { allowUnboundSubject }: HolderOptions,
  resolver: Resolver,
): Promise<void> {
  for (const [index, credential] of credentials.map(decodeCredential).entries()) {
    const { format, subject, holderKey } = credential;
    const wrongHolder = (fault: string): Web5Error => invalid('wrongHolder', `Credential ${index + 1} ${fault}`);
    if (holderKey !== undefined) {
      if (format === 'dc+sd-jwt') throw wrongHolder('is bound to a key, so it needs a key-binding JWT');
      await verifyHolderSignature(jwt, holderKey, resolver).catch((error: unknown) => {
        const isMismatch = error instanceof Web5Error && error.reason === 'badSignature';
        throw isMismatch ? wrongHolder('is bound to a key that did not sign the presentation') : error;
      });
    } else if (namesDid(subject)) {
      if (subject.split('#')[0] !== holder) throw wrongHolder(`is about ${quote(subject)}, who is not the holder`);
    } else if (boundTo(credential) === undefined && subject !== undefined && !allowUnboundSubject) {
      throw wrongHolder(`is about ${quote(subject)}, which is no DID, so nothing shows that it is the holder's`);
    }
  }
}

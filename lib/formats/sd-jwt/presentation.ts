import { bindingChecks } from '../../credentials/challenge.ts';
import { type Check, settled } from '../../credentials/checks.ts';
import type { Credential, VerificationContext } from '../../credentials/credential.ts';
import { unlessRefused } from '../../credentials/errors.ts';
import { signerFor } from '../../credentials/holder.ts';
import { supportedAlgorithm } from '../../crypto/jws.ts';
import { decodeJwt } from '../../crypto/jwt.ts';
import { algorithmOf } from '../../crypto/signatures.ts';
import type { Expected, Format, OpenedPresentation } from '../format.ts';
import { decodeSdJwtVc } from './decode.ts';
import { checkKeyBindingDates, checkKeyBindingSignature, decodeKeyBinding, presentSdJwt } from './key-binding.ts';
import { joinSdJwt, splitSdJwt } from './serialization.ts';

export const present: Format['present'] = async ([{ credential, disclose }], holder, { audience, challenge, now }) => {
  const signer = holder && (await signerFor(holder, credential));
  const token = await presentSdJwt(credential, { disclose, signer, audience, nonce: challenge, now });
  return { token, algorithm: signer && algorithmOf(signer.publicKey) };
};

/** RFC 9901, section 7.3, step 5. */
export function keyBindingChecks(
  token: string,
  holderKey: Credential['holderKey'],
  expected: Expected,
  { resolver, now }: Pick<VerificationContext, 'resolver' | 'now'>,
): Check[] {
  const jwt = decodeKeyBinding(token);
  return [
    { name: 'structure', run: settled },
    { name: 'algorithm', run: () => supportedAlgorithm(jwt) },
    { name: 'signature', needs: 'algorithm', run: () => checkKeyBindingSignature(token, holderKey, resolver) },
    { name: 'dates', run: () => checkKeyBindingDates(jwt, now()) },
    ...bindingChecks(jwt, expected, 'The key-binding JWT'),
    // The signature is made with the key in `cnf` and covers `sd_hash`, which settles these two.
    { name: 'claims', needs: 'signature', run: settled },
    { name: 'holder', needs: 'signature', run: settled },
  ];
}

export function openPresentation(token: string): OpenedPresentation {
  const { issuerJwt, disclosures, keyBindingJwt } = splitSdJwt(token);
  const presented = joinSdJwt(issuerJwt, disclosures);
  // A credential that cannot be read fails its own checks, and must not hide that nothing binds it to the request.
  const holderKey = unlessRefused(() => decodeSdJwtVc(presented).holderKey);
  return {
    token,
    holder: typeof holderKey === 'string' ? holderKey.split('#')[0] : undefined,
    algorithm: keyBindingJwt ? decodeJwt(keyBindingJwt).header.alg : 'none',
    credentials: [presented],
    checks: (expected, context) =>
      !keyBindingJwt && expected.allowUnbound ? [] : keyBindingChecks(token, holderKey, expected, context),
  };
}

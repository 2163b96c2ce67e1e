import { embedCbor } from '../../common/cbor.ts';
import { invalidRequest, quote } from '../../common/errors.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import { checkChain } from '../../credentials/x509/chain.ts';
import { readSign1, verifySign1, x5cOf } from '../../crypto/cose.ts';
import type { Verifier } from '../openid4vp/request.ts';
import type { SignedParts } from './device-request.ts';
import { type ReaderSession, sessionTranscriptOf } from './session.ts';

/** Whether the signer is trusted is for `judgeVerifier` to say, once the wallet is unlocked. */
async function signerOf(
  signature: unknown,
  covered: unknown[],
  origin: string,
  { now }: Pick<VerificationContext, 'now'>,
): Promise<Verifier> {
  const message = readSign1(signature, 'readerAuth');
  const x5c = x5cOf(message);
  const { leaf, publicKey } = await checkChain(x5c, { trustedCertificates: [], now });
  if (!(await verifySign1(message, embedCbor(covered).written, publicKey))) {
    throw invalidRequest('badSignature', `The reader's signature is wrong, or was not made for ${quote(origin)}`);
  }
  return { trust: 'notOnList', kind: 'certificate', name: leaf.dnsNames[0] ?? leaf.name, x5c };
}

/**
 * Who asks: those who signed the whole request, or else the page. A reader who signed for one document does not vouch
 * for the next, and a request with any wrong signature is refused, since it may have been taken from another site.
 */
export async function authenticateReader(
  { docRequests, deviceRequestInfo, readerAuthAll }: SignedParts,
  session: ReaderSession,
  context: Pick<VerificationContext, 'now'>,
): Promise<Verifier> {
  const transcript = sessionTranscriptOf(session);
  const check = (signature: unknown, label: string, ...parts: unknown[]): Promise<Verifier> =>
    signerOf(signature, [label, transcript, ...parts], session.origin, context);

  const allItems = docRequests.map(({ itemsRequest }) => itemsRequest);
  const ofAll = await Promise.all(
    (readerAuthAll ?? []).map((one) => check(one, 'ReaderAuthenticationAll', allItems, deviceRequestInfo ?? null)),
  );
  const ofEach = await Promise.all(
    docRequests.map(({ itemsRequest, readerAuth }) =>
      readerAuth ? check(readerAuth, 'ReaderAuthentication', itemsRequest) : undefined,
    ),
  );
  const isOneSigner = new Set(ofEach.map((signer) => JSON.stringify(signer?.x5c))).size === 1;
  const [first, ...cosigners] = [...ofAll, ...(isOneSigner && ofEach[0] ? [ofEach[0]] : [])];
  return first ? { ...first, cosigners } : { trust: 'proven', kind: 'origin', name: session.origin };
}

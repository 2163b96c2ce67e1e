import { embedCbor } from '../../common/cbor.ts';
import type { Clock } from '../../common/clock.ts';
import { invalidRequest, quote, Web5Error } from '../../common/errors.ts';
import type { VerificationContext } from '../../credentials/credential.ts';
import { type CheckedChain, checkChain } from '../../credentials/x509/chain.ts';
import { readSign1, type Sign1, supportedCoseAlgorithm, verifySign1, x5cOf } from '../../crypto/cose.ts';
import type { Verifier } from '../openid4vp/request.ts';
import type { SignedParts } from './device-request.ts';
import { type ReaderSession, sessionTranscriptOf } from './session.ts';

/** Undefined for a certificate or an algorithm that proves nothing here, though it may to another wallet. */
async function usableChain(message: Sign1, x5c: string[], now: Clock): Promise<CheckedChain | undefined> {
  try {
    supportedCoseAlgorithm(message);
    return await checkChain(x5c, { trustedCertificates: [], now });
  } catch (error) {
    if (error instanceof Web5Error) return undefined;
    throw error;
  }
}

/**
 * Whether the signer is trusted is for `judgeVerifier` to say, once the wallet is unlocked. A signature that cannot be
 * checked counts as none: the page could as well have left it out.
 */
async function signerOf(
  signature: unknown,
  covered: unknown[],
  origin: string,
  { now }: Pick<VerificationContext, 'now'>,
): Promise<Verifier | undefined> {
  const message = readSign1(signature, 'readerAuth');
  const x5c = x5cOf(message);
  const chain = await usableChain(message, x5c, now);
  if (!chain) return undefined;
  const { leaf, publicKey } = chain;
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
  const check = (signature: unknown, label: string, ...parts: unknown[]): Promise<Verifier | undefined> =>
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
  const [first, ...cosigners] = [...ofAll, isOneSigner ? ofEach[0] : undefined].filter((one) => one !== undefined);
  return first ? { ...first, cosigners } : { trust: 'proven', kind: 'origin', name: session.origin };
}

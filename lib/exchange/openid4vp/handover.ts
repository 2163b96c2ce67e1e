import { sha256 } from '@noble/hashes/sha2.js';
import { fromBase64Url } from '../../common/bytes.ts';
import { encodeCbor } from '../../common/cbor.ts';
import { thumbprint } from '../../crypto/jwk.ts';
import type { Transcript } from '../../formats/format.ts';
import type { VpRequest } from './request.ts';

type Binding = Pick<VpRequest, 'version' | 'destination' | 'audience' | 'nonce'>;

const digestOf = (...parts: unknown[]): Uint8Array => sha256(encodeCbor(parts));

/** OpenID4VP 1.0, appendix B.2.6. */
async function finalHandover({ destination, audience, nonce }: Binding): Promise<unknown> {
  const { encryption } = destination;
  const key = encryption ? fromBase64Url(await thumbprint(encryption.key), 'The thumbprint') : null;
  return destination.via === 'page'
    ? ['OpenID4VPDCAPIHandover', digestOf(destination.origin, nonce, key)]
    : ['OpenID4VPHandover', digestOf(audience, nonce, key, destination.url)];
}

/** Draft 24, appendix B.3.4.1, for a page. For a link all drafts refer to ISO 18013-7, annex B. */
function draftHandover({ destination, audience, nonce }: Binding, walletNonce: string): unknown {
  return destination.via === 'page'
    ? ['OpenID4VPDCAPIHandover', digestOf(destination.origin, audience, nonce)]
    : [digestOf(audience, walletNonce), digestOf(destination.url, walletNonce), nonce];
}

/** The verifier learns the wallet's nonce from `apu`, so an answer that is not encrypted has an empty one. */
export function takesWalletNonce({ version, destination }: Binding): boolean {
  return version !== '1.0' && destination.via === 'post' && destination.encryption !== undefined;
}

export async function transcriptOf(request: Binding, walletNonce = ''): Promise<Transcript> {
  return [null, null, request.version === '1.0' ? await finalHandover(request) : draftHandover(request, walletNonce)];
}

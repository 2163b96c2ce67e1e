import { resolveDIDFromLog } from 'didwebvh-ts';
import { Resolver } from '../../../lib/api/index.ts';
import { asBytes, toBase64Url } from '../../../lib/common/bytes.ts';
import { sample } from './sample.ts';

export interface Hosted {
  did: string;
  log: string;
}

/** didwebvh-ts leaves signatures to its caller. It gets the fastest way: WebCrypto, with each key imported once. */
function nativeVerifier(): { verify(signature: Uint8Array, message: Uint8Array, key: Uint8Array): Promise<boolean> } {
  const keys = new Map<string, CryptoKey>();
  return {
    async verify(signature, message, raw) {
      const name = toBase64Url(raw);
      const key = keys.get(name) ?? (await crypto.subtle.importKey('raw', asBytes(raw), 'Ed25519', false, ['verify']));
      keys.set(name, key);
      return crypto.subtle.verify('Ed25519', key, asBytes(signature), asBytes(message));
    },
  };
}

export const resolvers = {
  lanyard({ did, log }: Hosted) {
    const served = new Response(log);
    return sample(
      () => new Resolver({ fetch: async () => served }).resolve({ did }),
      ({ didDocument, didDocumentMetadata }) => [didDocumentMetadata.versionId, didDocument?.service?.[0]],
    );
  },

  'didwebvh-ts': ({ log }: Hosted) =>
    sample(
      () => {
        const lines = log.trim().split('\n');
        return resolveDIDFromLog(
          lines.map((line) => JSON.parse(line)),
          { verifier: nativeVerifier() },
        );
      },
      ({ doc, meta }) => [meta.versionId, doc.service?.[0]],
    ),
};

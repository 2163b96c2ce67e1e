import { sha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import { toBase64Url } from '../common/bytes.ts';

const STRONGEST_FIRST = Object.entries({ sha512, sha384, sha256 });

/**
 * W3C Subresource Integrity: one digest of the strongest algorithm named must match. A browser lets through what has
 * only digests that it cannot check, but this does not.
 */
export function matchesIntegrity(bytes: Uint8Array, integrity: unknown): boolean {
  if (typeof integrity !== 'string') return false;
  const digests = integrity.split(/\s+/).map((entry) => /^(\w+)-([\w+/-]+)/.exec(entry) ?? []);
  const strongest = STRONGEST_FIRST.find(([name]) => digests.some(([, algorithm]) => algorithm === name));
  if (!strongest) return false;
  const [name, hash] = strongest;
  const actual = toBase64Url(hash(bytes));
  return digests.some(
    ([, algorithm, digest]) => algorithm === name && digest?.replaceAll('+', '-').replaceAll('/', '_') === actual,
  );
}

import { toBase64Url } from '../../lib/common/bytes.ts';
import { Web5Error } from '../../lib/common/errors.ts';
import { describeBytes } from '../../lib/common/limits.ts';
import type { FileOrPaste } from '../../lib/wallet/cards/file-or-paste.ts';

/** Room for the export of some 20,000 credentials, and less than a browser lets one message carry. */
const MAX_BROUGHT_BYTES = 32 * 1024 * 1024;

async function readSource(source: string | File): Promise<FileOrPaste> {
  if (typeof source === 'string') return { text: source };
  const content = await source.arrayBuffer().catch((cause: unknown) => {
    const message = `${source.name} cannot be opened. It may be a folder, or may have been moved`;
    throw new Web5Error('invalidRequest', message, { reason: 'notText', cause });
  });
  return { fileName: source.name, bytes: toBase64Url(new Uint8Array(content)) };
}

/** Pastes and files, in the form in which they travel to the background. */
export async function readSources(sources: readonly (string | File)[]): Promise<FileOrPaste[]> {
  const size = sources.reduce((sum, source) => sum + (typeof source === 'string' ? source.length : source.size), 0);
  if (size > MAX_BROUGHT_BYTES) {
    throw new Web5Error('tooLarge', `The input is larger than ${describeBytes(MAX_BROUGHT_BYTES)}`);
  }
  return Promise.all(sources.map(readSource));
}

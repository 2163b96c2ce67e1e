import { asBytes, type Bytes } from '../../common/bytes.ts';
import { Web5Error } from '../../common/errors.ts';
import { type Compression, inflate } from '../../common/inflate.ts';
import { describeBytes, LIMITS } from '../../common/limits.ts';
import { Serial } from '../../common/serial.ts';

export async function compressList(list: Uint8Array, format: Compression): Promise<Bytes> {
  const stream = new Blob([asBytes(list)]).stream().pipeThrough(new CompressionStream(format));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function inflateUpTo(compressed: Uint8Array, format: Compression, maxBytes: number): Promise<Bytes | undefined> {
  return inflate(compressed, format, maxBytes).catch((cause: unknown) => {
    throw new Web5Error('invalidCredential', `The status list is not ${format} data`, { reason: 'malformed', cause });
  });
}

// One call can name hundreds of lists, so they take turns. The large ones wait apart, and hold up no ordinary one.
const ORDINARY_BYTES = 512 * 1024;
const [ordinaryTurns, largeTurns] = [new Serial(), new Serial()];

export async function inflateList(compressed: Uint8Array, format: Compression): Promise<Bytes> {
  const list =
    (await ordinaryTurns.run(() => inflateUpTo(compressed, format, ORDINARY_BYTES))) ??
    (await largeTurns.run(() => inflateUpTo(compressed, format, LIMITS.statusListBytes)));
  if (list) return list;
  throw new Web5Error('tooLarge', `The status list inflates to more than ${describeBytes(LIMITS.statusListBytes)}`);
}

import { asBytes, type Bytes, readCapped } from '../../common/bytes.ts';
import { Web5Error } from '../../common/errors.ts';
import { describeBytes, LIMITS } from '../../common/limits.ts';
import { Serial } from '../../common/serial.ts';

/** `deflate` is the Compression Standard's name for zlib. */
type ListCompression = 'gzip' | 'deflate';

/** A browser inflates each piece whole before the cap can act, and a piece can grow a thousandfold. */
const PIECE_BYTES = 1024;

function inPieces(bytes: Bytes): ReadableStream<BufferSource> {
  let offset = 0;
  return new ReadableStream({
    pull(controller): void {
      if (offset >= bytes.length) controller.close();
      else controller.enqueue(bytes.subarray(offset, offset + PIECE_BYTES));
      offset += PIECE_BYTES;
    },
  });
}

export async function compressList(list: Uint8Array, format: ListCompression): Promise<Bytes> {
  const stream = new Blob([asBytes(list)]).stream().pipeThrough(new CompressionStream(format));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function inflate(compressed: Uint8Array, format: ListCompression, maxBytes: number): Promise<Bytes | undefined> {
  const stream = inPieces(asBytes(compressed)).pipeThrough(new DecompressionStream(format));
  return readCapped(stream, maxBytes).catch((cause: unknown) => {
    throw new Web5Error('invalidCredential', `The status list is not ${format} data`, { reason: 'malformed', cause });
  });
}

// One call can name hundreds of lists, so they take turns. The large ones wait apart, and hold up no ordinary one.
const ORDINARY_BYTES = 512 * 1024;
const [ordinaryTurns, largeTurns] = [new Serial(), new Serial()];

export async function inflateList(compressed: Uint8Array, format: ListCompression): Promise<Bytes> {
  const list =
    (await ordinaryTurns.run(() => inflate(compressed, format, ORDINARY_BYTES))) ??
    (await largeTurns.run(() => inflate(compressed, format, LIMITS.statusListBytes)));
  if (list) return list;
  throw new Web5Error('tooLarge', `The status list inflates to more than ${describeBytes(LIMITS.statusListBytes)}`);
}

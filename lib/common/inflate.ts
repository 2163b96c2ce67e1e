import { asBytes, type Bytes, readCapped } from './bytes.ts';

/** `deflate` is the Compression Standard's name for zlib. */
export type Compression = 'gzip' | 'deflate';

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

/** Undefined where it grows past `maxBytes`. It rejects with the platform's own error for data that is not sound. */
export function inflate(compressed: Uint8Array, format: Compression, maxBytes: number): Promise<Bytes | undefined> {
  return readCapped(inPieces(asBytes(compressed)).pipeThrough(new DecompressionStream(format)), maxBytes);
}

import { fromAnyBase64, toBase64Url } from '../../common/bytes.ts';
import { quote } from '../../common/errors.ts';
import { invalid } from '../errors.ts';
import { compressList, inflateList } from './compression.ts';

// W3C lists count from the highest bit of the first byte (Bitstring Status List, section 2.2).

function assertWithin(bits: Uint8Array, index: number): void {
  if (Number.isInteger(index) && index >= 0 && index < bits.length * 8) return;
  throw invalid(
    'outOfRange',
    `The index ${quote(index)} is outside the status list, which has ${bits.length * 8} entries`,
  );
}

export function isBitSet(bits: Uint8Array, index: number): boolean {
  assertWithin(bits, index);
  return ((bits[index >> 3] ?? 0) & (0x80 >> (index & 7))) !== 0;
}

export function setBit(bits: Uint8Array, index: number, value: boolean): void {
  if (isBitSet(bits, index) !== value) bits[index >> 3] = (bits[index >> 3] ?? 0) ^ (0x80 >> (index & 7));
}

export async function encodeBitstring(bits: Uint8Array): Promise<string> {
  return toBase64Url(await compressList(bits, 'gzip'));
}

/** gzip always opens with `H4sI`, so a `u` can only be the multibase prefix. */
export async function decodeBitstring(encodedList: string): Promise<Uint8Array> {
  return inflateList(fromAnyBase64(encodedList.replace(/^u/, ''), 'encodedList'), 'gzip');
}

import { type Answer, AUTHORITATIVE_ANSWER, decode, txt } from '@dnsquery/dns-packet';
import { concatBytes } from '@noble/hashes/utils.js';
import { fromUtf8, utf8 } from '../../../common/bytes.ts';
import { Web5Error } from '../../../common/errors.ts';
import { asList } from '../../../common/json.ts';

/** Names are without their last dot, and a TXT record's strings are joined. */
export interface DnsRecord {
  name: string;
  type: 'TXT' | 'NS';
  data: string;
}

const TYPE_CODES = { NS: 2, TXT: 16 };
const CLASS_INTERNET = 1;
const TTL_SECONDS = 7200;
const RESPONSE = 0x8000;
const POINTER = 0xc000;
const MAX_STRING_BYTES = 255;

const words = (...values: number[]): number[] => values.flatMap((value) => [value >> 8, value & 0xff]);

/** Cuts between characters, since some readers decode each string alone. */
function toStrings(text: string): Uint8Array[] {
  const strings: Uint8Array[] = [];
  let rest = utf8(text);
  do {
    let end = Math.min(rest.length, MAX_STRING_BYTES);
    while (((rest[end] ?? 0) & 0xc0) === 0x80) end--;
    strings.push(rest.subarray(0, end));
    rest = rest.subarray(end);
  } while (rest.length > 0);
  return strings;
}

/** Ends in a pointer where the rest was written before (RFC 1035, section 4.1.4). */
function encodeName(name: string, offset: number, written: Map<string, number>): number[] {
  const bytes: number[] = [];
  const labels = name.split('.');
  for (const [index, label] of labels.entries()) {
    const rest = labels.slice(index).join('.');
    const earlier = written.get(rest);
    if (earlier !== undefined) return [...bytes, ...words(POINTER | earlier)];
    written.set(rest, offset + bytes.length);
    bytes.push(label.length, ...utf8(label));
  }
  return [...bytes, 0];
}

/** did:dht demands compressed names, which the library reads but does not write. Names must be ASCII. */
export function encodeDnsPacket(records: readonly DnsRecord[]): Uint8Array {
  const written = new Map<string, number>();
  const bytes = words(0, RESPONSE | AUTHORITATIVE_ANSWER, 0, records.length, 0, 0);
  for (const { name, type, data } of records) {
    bytes.push(...encodeName(name, bytes.length, written), ...words(TYPE_CODES[type], CLASS_INTERNET, 0, TTL_SECONDS));
    if (type === 'NS') {
      const host = encodeName(data, bytes.length + 2, written);
      bytes.push(...words(host.length), ...host);
    } else {
      for (const byte of txt.encode(toStrings(data))) bytes.push(byte);
    }
  }
  return Uint8Array.from(bytes);
}

function toRecord(answer: Answer): DnsRecord[] {
  if (answer.type === 'NS') return [{ name: answer.name, type: 'NS', data: answer.data }];
  if (answer.type !== 'TXT') return [];
  const strings = asList(answer.data).map((part) => (typeof part === 'string' ? utf8(part) : part));
  try {
    return [{ name: answer.name, type: 'TXT', data: fromUtf8(concatBytes(...strings), 'A DNS record') }];
  } catch (error) {
    // A TXT record may hold any bytes (RFC 1035, section 3.3.14). Only those of the DID have to be text.
    if (answer.name.toLowerCase().split('.').includes('_did')) throw error;
    return [];
  }
}

/** A Pkarr packet may hold other records too, which are left out. */
export function decodeDnsPacket(packet: Uint8Array): DnsRecord[] {
  try {
    return (decode(packet).answers ?? []).flatMap(toRecord);
  } catch (cause) {
    throw new Web5Error('invalidRequest', 'The record is not a readable DNS packet', { reason: 'malformed', cause });
  }
}

import { createHash, createPublicKey, verify } from 'node:crypto';
import { decode } from '@dnsquery/dns-packet';

// A Pkarr relay, optionally with the extras of a did:dht gateway. It shares no code with what it tests.

const ALPHABET = 'ybndrfg8ejkmcpqxot1uwisza345h769';
const BLOCK_HASH = '000000000000000000022be0c55caae4152d023dd57e8d63dc1a55c1f6de46e7';
const EXPIRY = 2_000_000_000;

const status = (code: number) => new Response(null, { status: code });
const sequenceOf = (payload: Buffer) => payload.readBigUInt64BE(64);

function isSigned(suffix: string, payload: Buffer) {
  const bits = [...suffix].map((character) => ALPHABET.indexOf(character).toString(2).padStart(5, '0')).join('');
  const x = Buffer.from(bits.match(/.{8}/g).map((byte) => Number.parseInt(byte, 2))).toString('base64url');
  const packet = payload.subarray(72);
  const signed = Buffer.concat([Buffer.from(`3:seqi${sequenceOf(payload)}e1:v${packet.length}:`), packet]);
  const key = createPublicKey({ key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' });
  return verify(null, signed, key, payload.subarray(0, 64));
}

function typesOf(payload: Buffer) {
  const record = decode(payload.subarray(72)).answers.find(({ name }) => name === '_typ._did');
  return record ? Buffer.concat(record.data).toString().slice('id='.length).split(',') : [];
}

/** `gateway` is the path at which it gives a retention challenge. Without it, it is a plain relay. */
export function createRelay({
  gateway,
  difficulty = 8,
}: {
  gateway?: 'challenge' | 'difficulty';
  difficulty?: number;
} = {}) {
  /** By the DID's suffix. A test may change or delete one. */
  const payloads = new Map<string, Buffer>();
  const retained = new Set<string>();

  function put(suffix: string, payload: Buffer) {
    if (payload.length > 1072) return 413;
    if (payload.length < 72 || !isSigned(suffix, payload)) return 400;
    const known = payloads.get(suffix);
    if (known && sequenceOf(known) >= sequenceOf(payload) && !known.equals(payload)) return 409;
    payloads.set(suffix, payload);
    return 204;
  }

  async function register(request: Request) {
    const { did, sig, seq, v, retention_solution: solution = '', retention_proof: proof } = await request.json();
    const [digest, nonce] = gateway === 'challenge' ? solution.split(':') : [proof];
    // The early form sends no nonce, so only its zeros can be checked.
    const matches =
      gateway !== 'challenge' ||
      digest ===
        createHash('sha256')
          .update(did + BLOCK_HASH + nonce)
          .digest('hex');
    if (!digest || !matches || BigInt(`0x${digest}`) >> BigInt(256 - difficulty) !== 0n) return status(400);
    const counter = Buffer.alloc(8);
    counter.writeBigUInt64BE(BigInt(seq));
    const code = put(
      did.split(':')[2],
      Buffer.concat([Buffer.from(sig, 'base64url'), counter, Buffer.from(v, 'base64url')]),
    );
    if (code !== 204) return status(code === 400 ? 401 : code);
    retained.add(did);
    return gateway === 'challenge' ? Response.json({ expiry: EXPIRY }, { status: 202 }) : status(200);
  }

  function handleGateway(request: Request, { pathname, searchParams }: URL) {
    if (request.method === 'PUT') {
      return (gateway === 'challenge' ? pathname.startsWith('/did/did:') : pathname === '/did')
        ? register(request)
        : status(404);
    }
    if (pathname === `/${gateway}`) {
      return Response.json({ [gateway === 'challenge' ? 'hash' : 'block_hash']: BLOCK_HASH, difficulty });
    }
    const [, type] = /^\/did\/types\/(\d+)$/.exec(pathname) ?? [];
    if (!type) return status(404);
    const dids = [...payloads]
      .filter(([, payload]) => typesOf(payload).includes(type))
      .map(([suffix]) => `did:dht:${suffix}`);
    return Response.json(
      dids.slice(Number(searchParams.get('offset'))).slice(0, Number(searchParams.get('limit') ?? 100)),
    );
  }

  async function handle(request: Request): Promise<Response> {
    const url = new URL(request.url);
    const suffix = url.pathname.slice(1);
    if (!new RegExp(`^[${ALPHABET}]{52}$`).test(suffix)) return gateway ? handleGateway(request, url) : status(400);
    if (request.method === 'PUT') return status(put(suffix, Buffer.from(await request.arrayBuffer())));
    return payloads.has(suffix) ? new Response(payloads.get(suffix)) : status(404);
  }

  return { handle, payloads, retained };
}

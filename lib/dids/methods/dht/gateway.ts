import * as v from 'valibot';
import { fromBase64Url, toBase64Url } from '../../../common/bytes.ts';
import { quote, Web5Error } from '../../../common/errors.ts';
import { parseJson } from '../../../common/json.ts';
import { LIMITS } from '../../../common/limits.ts';
import { validate } from '../../../common/validate.ts';
import { type Http, type HttpResponse, responseText } from '../../../http/guarded-fetch.ts';
import { urlAt } from '../../method.ts';
import { isDid } from '../../syntax.ts';
import { identityKeyOf } from './identifier.ts';
import { refusal } from './relays.ts';
import type { RetentionSolution } from './retention.ts';
import { openPacket } from './signed-packet.ts';

export interface RetentionChallenge {
  /** The path that gave it: `challenge` today, `difficulty` in earlier drafts. The proof is sent in the same form. */
  form: 'challenge' | 'difficulty';
  hash: string;
  difficulty: number;
}

/** A plain Pkarr relay takes any path for a key, and so answers 400. */
const NOT_OFFERED = [400, 404, 405, 501];

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const challengeSchema = v.object({ hash: v.string(), difficulty: count });
const difficultySchema = v.union([challengeSchema, v.object({ block_hash: v.string(), difficulty: count })]);
const didsSchema = v.array(v.custom<string>(isDid, 'must be a DID'));
// The specification calls the expiry a string here and an integer everywhere else.
const receiptSchema = v.object({
  expiry: v.nullish(v.union([count, v.pipe(v.string(), v.digits(), v.transform(Number))])),
});

/** What a did:dht gateway offers beyond a relay. Each reader gives `undefined` where the server lacks the feature. */
export class DhtGateway {
  readonly #url: string;
  readonly #http: Http;

  constructor({ url, http }: { url: string; http: Http }) {
    this.#url = url;
    this.#http = http;
  }

  async findByType(type: number, { offset = 0, limit = 100 } = {}): Promise<string[] | undefined> {
    validate(v.object({ type: count, offset: count, limit: count }), { type, offset, limit }, 'query');
    return this.#get(`did/types/${type}?offset=${offset}&limit=${limit}`, didsSchema);
  }

  async getChallenge(): Promise<RetentionChallenge | undefined> {
    const current = await this.#get('challenge', challengeSchema);
    if (current) return { form: 'challenge', ...current };
    const early = await this.#get('difficulty', difficultySchema);
    if (!early) return undefined;
    return { form: 'difficulty', hash: 'hash' in early ? early.hash : early.block_hash, difficulty: early.difficulty };
  }

  /** Asks the gateway to keep republishing `payload`, the signed packet in base64url. `expiry` is in Unix seconds. */
  async retain(request: {
    did: string;
    payload: string;
    challenge: RetentionChallenge;
    solution: RetentionSolution;
  }): Promise<{ expiry: number | undefined }> {
    const { did, payload, challenge, solution } = request;
    const { signature, sequence, packet } = await openPacket(fromBase64Url(payload, 'The packet'), identityKeyOf(did));
    const [path, proof] =
      challenge.form === 'challenge'
        ? [`did/${did}`, { retention_solution: `${solution.digest}:${solution.nonce}` }]
        : ['did', { retention_proof: solution.digest }];
    const response = await this.#http(urlAt(this.#url, path), {
      method: 'PUT',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ did, sig: toBase64Url(signature), seq: sequence, v: toBase64Url(packet), ...proof }),
      maxBytes: LIMITS.didDocumentBytes,
    });
    if (response.status === 400) {
      const message = `${quote(this.#url)} refused the retention proof: its challenge may have changed`;
      throw new Web5Error('invalidRequest', message, { reason: 'proofRefused' });
    }
    if (!response.ok) throw refusal(this.#url, response.status);
    const hasReceipt = responseText(response).trimStart().startsWith('{');
    return { expiry: hasReceipt ? (readAnswer(response, receiptSchema).expiry ?? undefined) : undefined };
  }

  async #get<Answer>(path: string, schema: v.GenericSchema<unknown, Answer>): Promise<Answer | undefined> {
    const response = await this.#http(urlAt(this.#url, path), { maxBytes: LIMITS.didDocumentBytes });
    if (NOT_OFFERED.includes(response.status)) return undefined;
    if (!response.ok) throw refusal(this.#url, response.status);
    return readAnswer(response, schema);
  }
}

function readAnswer<Answer>(response: HttpResponse, schema: v.GenericSchema<unknown, Answer>): Answer {
  const what = "The gateway's answer";
  return validate(schema, parseJson(responseText(response), what), what, 'unavailable');
}

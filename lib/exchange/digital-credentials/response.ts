import * as v from 'valibot';
import { fromUtf8, toBase64Url } from '../../common/bytes.ts';
import { quote, Web5Error } from '../../common/errors.ts';
import { asList, assertJsonDepth, type JsonObject, parseJsonObject } from '../../common/json.ts';
import { describeBytes, LIMITS } from '../../common/limits.ts';
import { jsonObject, nonEmptyString, validate } from '../../common/validate.ts';
import { invalid } from '../../credentials/errors.ts';
import { decryptJwe } from '../../crypto/jwe.ts';
import type { PrivateJwk } from '../../crypto/jwk.ts';
import type { Format, Session } from '../../formats/format.ts';
import { mdoc } from '../../formats/mdoc/format.ts';
import { DCQL_FORMATS } from '../dcql/formats.ts';
import type { CredentialQuery } from '../dcql/query.ts';
import { decryptResponse, ISO_MDOC, sessionTranscriptOf } from '../iso-18013-7/session.ts';
import { transcriptOf } from '../openid4vp/handover.ts';
import { DIGITAL_PROTOCOLS, type DigitalProtocol, type RequestState, readerSessionOf } from './request.ts';

export interface Submission {
  token: string;
  format: Format;
  /** What it may answer. OpenID4VP says which query. `org-iso-mdoc` does not. */
  queries: CredentialQuery[];
}

/** Decrypted, but not verified. */
export interface OpenedResponse {
  protocol: DigitalProtocol;
  submissions: Submission[];
  /** What each presentation must have been made for. */
  session: Pick<Session, 'audience' | 'challenge' | 'transcript'>;
}

type Opener = (
  encrypted: string,
  key: PrivateJwk,
  state: RequestState,
  queries: CredentialQuery[],
) => Promise<Omit<OpenedResponse, 'protocol'>>;

function assertNoError({ error }: JsonObject): void {
  if (error === undefined) return;
  const code = error === 'access_denied' ? 'denied' : 'invalidRequest';
  throw new Web5Error(code, `The wallet answered with the error ${quote(error)}`, { reason: 'walletError' });
}

const presentationsSchema = v.pipe(
  v.array(v.union([nonEmptyString, jsonObject])),
  v.maxLength(LIMITS.credentialsPerCall),
);

const openVpToken: Opener = async (encrypted, key, { origin, nonce }, queries) => {
  const plaintext = await decryptJwe(encrypted, key, { maxInflatedBytes: LIMITS.requestBytes });
  const parameters = parseJsonObject(fromUtf8(plaintext, 'The answer'), 'The answer');
  assertNoError(parameters);
  const submissions = Object.entries(validate(jsonObject, parameters.vp_token, 'vp_token')).flatMap(([id, value]) => {
    const query = queries.find((one) => one.id === id);
    const format = query && DCQL_FORMATS.get(query.format);
    if (!query || !format) throw invalid('notRequested', `The answer has ${quote(id)}, which was not asked for`);
    return validate(presentationsSchema, asList(value), `vp_token.${id}`).map((one) => ({
      token: typeof one === 'string' ? one : JSON.stringify(one),
      format,
      queries: [query],
    }));
  });
  const audience = `origin:${origin}`;
  const destination = { via: 'page', origin, encryption: { key, enc: 'A128GCM' } } as const;
  const transcript = await transcriptOf({ version: '1.0', destination, audience, nonce });
  return { submissions, session: { audience, challenge: nonce, transcript } };
};

const openDeviceResponse: Opener = async (encrypted, key, state, queries) => {
  const session = readerSessionOf(state, key);
  const token = toBase64Url(await decryptResponse(encrypted, session, key));
  return {
    submissions: [{ token, format: mdoc, queries: queries.filter(({ format }) => DCQL_FORMATS.get(format) === mdoc) }],
    session: { audience: state.origin, challenge: state.nonce, transcript: sessionTranscriptOf(session) },
  };
};

const responseSchema = v.object({ protocol: v.string(), data: v.union([v.string(), jsonObject]) });

/** `response` is the `DigitalCredential` as JSON. Early browsers gave its `data` as text. */
export async function openResponse(
  response: unknown,
  state: RequestState,
  queries: CredentialQuery[],
): Promise<OpenedResponse> {
  const { protocol: named, data } = validate(responseSchema, response, 'response');
  const protocol = DIGITAL_PROTOCOLS.find((one) => one === named);
  const key = protocol && state.keys[protocol];
  if (!protocol || !key) throw invalid('notRequested', `The protocol ${quote(named)} was not offered`);
  const members = typeof data === 'string' ? parseJsonObject(data, 'response.data') : data;
  assertJsonDepth(members.error, 'response.data');
  assertNoError(members);
  const encrypted = members.response;
  if (typeof encrypted !== 'string')
    throw invalid('notEncrypted', 'The answer is not encrypted, as it was asked to be');
  if (encrypted.length > LIMITS.requestBytes) {
    throw new Web5Error('tooLarge', `The answer is larger than ${describeBytes(LIMITS.requestBytes)}`);
  }
  const open = protocol === ISO_MDOC ? openDeviceResponse : openVpToken;
  return { protocol, ...(await open(encrypted, key, state, queries)) };
}
